//! Gas in balance stays at rest, on every start that we choose.

use crate::ENGINES;
use crate::gas::{Gas, assert_near, unit_box};

/// With a faint seed for any instability. The sound speed is 1.
fn still_gas(sides: &[f64], edges: &str, region: &str, field: f64) -> String {
    let seeds: String =
        ["x", "y", "z"].iter().zip(1..).map(|(axis, lot)| format!("v{axis} = '1e-5*random({lot})'\n")).collect();
    format!(
        "dimensions = {}\n[box]\nmin = {:?}\nmax = {sides:?}\n{edges}\n[[region]]\n{region}\n\
         [fields]\nrho = 1\np = 0.6\nbx = {field}\n{seeds}",
        sides.len(),
        vec![0; sides.len()],
    )
}

fn greatest_speed(gas: &Gas) -> f64 {
    (2.0 * gas.history("kinetic").into_iter().fold(0.0, f64::max) / gas.ends("mass")[0]).sqrt()
}

#[test]
fn the_lattice_that_we_choose_stays_still_with_about_the_number_asked_for() {
    let boxes: [(&[f64], u32, f64); 6] = [
        (&[1.0, 1.0, 1.0], 8, 0.0),
        (&[1.0, 1.0, 1.0], 7, 5.0),
        (&[1.0, 0.37, 0.6], 14, 1.0),
        (&[1.0, 1.0], 16, 0.0),
        (&[1.0, 0.37], 30, 0.0),
        (&[0.53, 1.0], 11, 3.0),
    ];
    for ((sides, n, field), scheme) in boxes.into_iter().flat_map(|own| [(own, "sharp"), (own, "thesis")]) {
        let fast = f64::hypot(1.0, field);
        let settings = format!("n={n} t_end={} scheme={scheme} engine=cpu", 10.0 / fast);
        let gas = Gas::after(&still_gas(sides, "", "", field), &settings);
        let asked: f64 = sides.iter().map(|side| side / sides[0] * f64::from(n)).product();
        assert_near(gas.parcels.len() as f64 / asked, 1.0, 0.27, &format!("particles in {sides:?}"));
        assert_near(greatest_speed(&gas) / fast, 0.0, 1e-4, &format!("{sides:?} {settings}"));
    }
    let cubic = Gas::after(&still_gas(&[1.0; 3], "", "", 0.0), "n=8 t_end=10 lattice=square engine=cpu");
    assert!(cubic.parcels.len() == 512 && greatest_speed(&cubic) > 0.01);
}

#[test]
fn it_settles_beside_walls_and_so_does_a_glass() {
    let glass = "equal_masses = true";
    for (sides, edges, region, n, most) in [
        (&[1.0; 3][..], "walls = [false, false, true]", "", 8, 0.002),
        (&[1.0; 3], "walls = [true, true, true]", "", 8, 0.002),
        (&[1.0; 3], "", glass, 9, 0.005),
        (&[1.0; 2], "", glass, 24, 0.005),
    ] {
        let gas = Gas::after(&still_gas(sides, edges, region, 0.0), &format!("n={n} t_end=4 engine=cpu"));
        assert_near(greatest_speed(&gas), 0.0, most, &format!("{sides:?} {edges} {region}"));
    }
}

#[test]
fn a_body_of_heavier_or_lighter_particles_rests() {
    let bodies = [
        (2, 16, 100.0, 1.0, "max(abs(x - 0.5), abs(y - 0.5)) < 0.25"),
        (2, 16, 1e-3, 0.0, "hypot(x - 0.4, y - 0.5) < 0.3"),
        (1, 40, 1e4, 1.2, "x < 0.3"),
        (3, 9, 30.0, 0.0, "(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.1"),
    ];
    for ((dimensions, n, rho, b, within), engine) in bodies.into_iter().zip(ENGINES.into_iter().cycle()) {
        let fields = format!(
            "[define]\nwithin = '{within}'\n[fields]\nrho = 'if(within, {rho}, 1)'\np = '1 - within*{b}^2/2'\nbz = '{b}*within'"
        );
        let end = f64::sqrt(rho).min(1.0);
        let gas = Gas::after(&unit_box(dimensions, &fields), &format!("n={n} t_end={end} {engine}"));
        assert_near(gas.largest(|own| own.v.length()) * end, 0.0, 0.03, &format!("{within}, {engine}"));
        assert_near(gas.gain("total"), 1.0, 1e-4, within);
    }
}

/// There the masses jump and the density does not, so each must count by its mass.
#[test]
fn masses_are_summed_across_a_change_of_resolution() {
    let file =
        unit_box(1, "max = [0.5]\ncount = [16]\n[[region]]\nmin = [0.5]\ncount = [64]\n[fields]\nrho = 1\np = 1");
    let [ours, by_mass] =
        ["sharp", "thesis"].map(|scheme| Gas::after(&file, &format!("t_end=0 scheme={scheme} engine=cpu")));
    ours.parcels.iter().zip(by_mass.parcels).for_each(|(own, other)| assert_near(own.rho, other.rho, 1e-5, "ρ"));
}

/// Evenly spaced particles come to lie five times closer on one side of its contact than on the other.
#[test]
fn a_tube_of_unequal_masses_has_an_even_pressure_at_its_contact() {
    let file = "dimensions = 1\nbox = { min = [-1], max = [1] }\nphysics.gamma = 1.4\n\
                fields = { rho = 'if(x < 0, 1, 0.125)', p = 'if(x < 0, 1, 0.1)' }\n[[region]]";
    let mut gas = Gas::after(file, "n=400 t_end=0.2 engine=cpu");
    gas.parcels.retain(|own| (0.05..0.3).contains(&own.x.x));
    let on_the_plateau = gas.parcels.iter().filter(|own| (own.p - 0.3031).abs() < 0.003).count();
    assert!(3 * on_the_plateau > 2 * gas.parcels.len(), "{on_the_plateau} of {}", gas.parcels.len());
    assert_near(gas.largest(|own| own.p - 0.3031), 0.0, 0.13, "the blip");
}
