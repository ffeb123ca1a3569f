//! What the page is told of units, and analyses of numbers that are far from 1.

use super::*;
use crate::analysis::profile::Profile;
use crate::analysis::statistics::{Average, Statistics};
use crate::case::units::Measure;
use crate::physics::quantity::Quantity;
use crate::simulation::history;
use crate::snapshot::Snapshot;

#[test]
fn the_collapse_is_shown_in_one_set_of_units_and_keeps_those_of_its_keys() {
    let mut run = start("collapse n=6 engine=cpu t_end=2 follow=0 center=1:2 average_from=1");
    let (snapshot, case) = (block_on(run.snapshot()).unwrap(), &run.case);
    assert_eq!((case.t_end(), case.values.average_from, case.view().centre), (2.0, 1.0, Some([1.0, 2.0].into())));
    let shown = case.written().shown();
    assert_eq!([shown.say(2.0, Measure::Time), shown.say_place(DVec3::X * 4.9, 2)], ["5500 years", "(3280, 0) au"]);
    let names = ["total", "rho_max", "divv_max"].map(|column| {
        history::units(shown)[history::COLUMNS.iter().position(|own| *own == column).unwrap()].name.clone()
    });
    assert_eq!(names, ["M☉ (km/s)²", "g/cm³", "1/year"]);
    // The furthest gas is nearly in the corner of a box that is 10,700 au across.
    let [_, furthest] = Profile::of(case, &snapshot, Quantity::Density, None).unwrap().span;
    assert!((6000.0..9300.0).contains(&furthest), "{furthest}");

    let described = serde_json::to_value(case.describe(case, &[])).unwrap();
    let end = described["controls"].as_array().unwrap().iter().find(|own| own["key"] == "t_end").unwrap();
    assert!(end["unit"]["name"] == "years" && end["unit"] == described["units"]["time"]);
}

#[test]
fn a_files_view_and_times_are_in_its_units() {
    let file = "dimensions = 2\nbox = { min = [0, 0], max = [1, 1] }\nunits = { length = 'cm', time = 's' }\n\
                physics = { length_unit = 1e17, mass_unit = 1e33, time_unit = 3e12 }";
    let case = Case::from_problem_file(file).unwrap().with(pairs("center=2.5e16:5e16 cut=0:0:1e17:5e16")).unwrap();
    for case in [&case, &Case::from_link(&case.link()).unwrap()] {
        assert_eq!(case.view().centre, Some([0.25, 0.5].into()));
        assert_eq!(case.values.cut, Some([0.0, 0.0, 1.0, 0.5]));
    }
    for time in (1..1000).map(|step| f64::from(step).sqrt()) {
        let back = case.written().exact_time(time) / 3e12;
        assert!(back <= time && back >= time.next_down().next_down());
    }
    let earlier = case.with(pairs("center=0.25:0.5 cut=auto compare=ohmic:0,ohmic:3 sweep=ohmic:0:3 t_end=3")).unwrap();
    let upgraded = Case::from_link(&earlier.link().replace("&units=file", "")).unwrap();
    assert_eq!(["center", "t_end"].map(|key| upgraded.value(key)), ["2.5e16:5e16", "3"]);
    for variant in [&upgraded.comparison().unwrap()[1].1, &upgraded.sweeps().unwrap().unwrap().1[0].1[1].1] {
        let ohmic: f64 = variant.value("ohmic").parse().unwrap();
        assert!((ohmic / 1e22 - 1.0).abs() < 1e-14 && (variant.method.constants.ohmic - 3.0).abs() < 1e-14);
    }
}

#[test]
fn statistics_hold_for_a_gas_of_any_density_and_field() {
    let case = cube(2, "rho = 1\np = 1\nvx = 'sin(2*pi*y)'\nbx = '2 + sin(2*pi*y)'", "precision=64");
    let snapshot = block_on(block_on(Run::start(&case)).unwrap().snapshot()).unwrap();
    let of = |snapshot: &Snapshot| Statistics::of(&case, snapshot).unwrap();
    let middle = |of: &Statistics| of.field_pdf.iter().map(|[decade, pdf]| 0.25 * decade * pdf).sum::<f64>();
    let plain = of(&snapshot);
    for density in [1e-30, 1e24] {
        let mut scaled = block_on(block_on(Run::start(&case)).unwrap().snapshot()).unwrap();
        for a in &mut scaled.particles {
            (a.m, a.rho, a.b) = (a.m * density, a.rho * density, a.b * f64::sqrt(density));
        }
        let own = of(&scaled);
        assert!((own.kinetic[1] / plain.kinetic[1] / density - 1.0).abs() < 1e-4, "{density:e}");
        assert!((middle(&own) - middle(&plain) - density.log10()).abs() < 1e-6, "{density:e}");
    }

    // The bins move between these two times.
    let mut average = Average::default();
    let mut later = plain.clone();
    later.field_pdf.iter_mut().for_each(|[decade, _]| *decade += 8.0);
    average.add(0.0, &plain);
    average.add(1.0, &later);
    assert!((middle(&average.mean) - middle(&plain) - 4.0).abs() < 1e-6);
}
