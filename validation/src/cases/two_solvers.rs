//! The thesis's chapter 5: particles beside a grid, under the same stirring.

use anyhow::Result;
use psiwave::unstable::{Average, NUMBERS, Statistics};

use super::TestCase;
use super::turbulence::{CROSSING, dex_a_crossing, in_crossings};
use crate::film::{Film, Shot};
use crate::lab::Lab;
use crate::plot::{Plot, Style};

const GRID: &str = "solver=grid";
const PARTICLES: &str = "timesteps=individual";
const SHARP: &str = "scheme=sharp timesteps=individual";
/// The crossing time from which a run with a strong first field counts as saturated.
const SATURATED: usize = 12;
/// With no net flux, a field that no dynamo keeps up dies away.
const WITHOUT_NET_FLUX: &str = "extends = 'turbulence'\nfields.bz = 'b0*sin(2*pi*x)'";

pub fn cases() -> Vec<TestCase> {
    [
        TestCase::experiment("two-solvers", "Particles beside a grid", growing, include_str!("two-solvers.md")),
        TestCase::experiment("grid-dynamo", "The dynamo on 128³ cells", finest, include_str!("grid-dynamo.md")),
        TestCase::experiment("saturation", "The saturated dynamo", saturated, include_str!("saturation.md")),
        TestCase::experiment(
            "physical-dynamo",
            "The dynamo with physical ν and η",
            physical,
            include_str!("physical-dynamo.md"),
        ),
        TestCase::experiment(
            "physical-dynamo-mach-2",
            "The same at Mach 2",
            physical_at_mach_2,
            include_str!("physical-dynamo-mach-2.md"),
        ),
    ]
    .map(TestCase::in_its_own_scheme)
    .into()
}

/// A run of turbulence, with its statistics at each whole crossing time, from the first.
struct Watched {
    film: Film,
    samples: Vec<Statistics>,
}

fn name_of(solver: &str, n: u32) -> String {
    let kind = ["grid", "sharp"].into_iter().find(|kind| solver.contains(kind));
    format!("{}, {n}³", kind.unwrap_or("particles"))
}

fn watch(lab: &mut Lab, (solver, n): (&str, u32), more: &str, crossings: u32, shots: &[Shot]) -> Result<Watched> {
    let times: Vec<_> = (1..=crossings).map(|crossing| f64::from(crossing) / 20.0).collect();
    let (settings, mut samples) =
        (format!("turbulence n={n} t_end={} {solver} {more}", f64::from(crossings) / 20.0), Vec::new());
    let film = lab.film_while(&name_of(solver, n), &settings, shots, &times, |simulation, case| {
        samples.push(simulation.statistics(case)?);
        Ok(())
    })?;
    Ok(Watched { film, samples })
}

impl Watched {
    fn mean_from(&self, crossing: usize) -> Statistics {
        let mut average = Average::default();
        self.samples.iter().zip(1..).skip(crossing - 1).for_each(|(sample, time)| average.add(f64::from(time), sample));
        average.mean
    }

    fn against_time(&self, pick: impl Fn(&Statistics) -> f64) -> Vec<(f64, f64)> {
        (1..).map(f64::from).zip(self.samples.iter().map(pick)).collect()
    }

    fn report_growth(&self, lab: &mut Lab) {
        let Film { name, run, .. } = &self.film;
        lab.report(&format!("{name}: growth, dex a crossing time"), dex_a_crossing(run));
        lab.report(&format!("{name}: mean error"), run.mean_from("error_mean", 2.0 * CROSSING));
        lab.report(&format!("{name}: seconds a crossing time"), run.seconds / self.samples.len() as f64);
    }
}

fn number(statistics: &Statistics, name: &str) -> f64 {
    statistics.numbers[NUMBERS.iter().position(|known| *known == name).unwrap_or_else(|| panic!("there is no {name}"))]
}

/// Up to the shell beyond which a grid has only its corners.
fn shells(energies: &[f64]) -> Vec<(f64, f64)> {
    (0..).map(f64::from).zip(energies.iter().copied()).take((energies.len() as f64 / 3f64.sqrt()) as usize).collect()
}

fn visible(pdf: &[[f64; 2]]) -> Vec<(f64, f64)> {
    pdf.iter().map(|[x, y]| (*x, *y)).filter(|(_, y)| *y > 1e-5).collect()
}

/// The middle of the bin in which a PDF's running sum reaches this share.
fn quantile(pdf: &[[f64; 2]], share: f64) -> f64 {
    let mut left = share * pdf.iter().map(|[_, y]| y).sum::<f64>();
    for [x, y] in pdf {
        left -= y;
        if left <= 0.0 {
            return *x;
        }
    }
    f64::NAN
}

/// One line for each run and each of its `curves`, which have names of their own to follow the run's.
fn plot_of<'a>(
    blank: Plot,
    runs: impl IntoIterator<Item = &'a Watched>,
    curves: impl Fn(&Watched) -> Vec<(String, Vec<(f64, f64)>)>,
) -> Plot {
    let all = runs
        .into_iter()
        .flat_map(|run| curves(run).into_iter().map(|(label, points)| (format!("{}{label}", run.film.name), points)));
    all.fold(blank, |plot, (label, points)| plot.with(&label, Style::Line, points))
}

fn magnetic_energy<'a>(runs: impl IntoIterator<Item = &'a Watched>) -> Plot {
    let blank = Plot::new("crossing times", "magnetic energy").log_y();
    plot_of(blank, runs, |own| vec![(String::new(), in_crossings(&own.film.run, "magnetic").collect())])
}

/// The field's spectrum and PDF at three times, and three bands of k.
fn plot_growth(lab: &mut Lab, runs: &[&Watched], times: [usize; 3], bands: [usize; 3]) {
    let at_times = |own: &Watched, points: fn(&Statistics) -> Vec<(f64, f64)>| {
        times.map(|time| (format!(", t = {time}"), points(&own.samples[time - 1]))).into()
    };
    let blank = Plot::new("waves a box", "magnetic energy in the shell").log_x().log_y();
    lab.plot(plot_of(blank, runs.iter().copied(), |own| at_times(own, |now| shells(&now.magnetic))));
    lab.plot(plot_of(
        Plot::new("crossing times", "magnetic energy in the shell").log_y(),
        runs.iter().copied(),
        |own| bands.map(|k| (format!(", k = {k}"), own.against_time(|now| now.magnetic[k]))).into(),
    ));
    let blank = Plot::new("log₁₀ B²", "PDF").log_y();
    lab.plot(plot_of(blank, runs.iter().copied(), |own| at_times(own, |now| visible(&now.field_pdf))));
}

/// Slices of ρ and |B| after one crossing time, then columns of each at 2, 4, 6 and 8.
fn views() -> Vec<Shot<'static>> {
    let slices = ["view=slice show=density range=0.01:30", "view=slice show=b range=1e-6:1e-3"];
    let columns = ["show=density range=0.1:6", "show=b range=1e-5:0.03"];
    let later = [0.1, 0.2, 0.3, 0.4].into_iter().flat_map(|time| columns.map(|view| (time, view)));
    slices.map(|view| (CROSSING, view)).into_iter().chain(later).collect()
}

/// The slices, the columns of density and those of the field, each as a picture with a row for each run.
fn show_views(lab: &mut Lab, runs: &[&Watched]) -> Result<()> {
    let pictures = [&[0, 1][..], &[2, 4, 6, 8], &[3, 5, 7, 9]];
    pictures.into_iter().try_for_each(|shots| lab.show_in_rows(runs.iter().map(|own| &own.film), shots))
}

fn growing(lab: &mut Lab) -> Result<()> {
    let mut runs = Vec::new();
    for size in [(GRID, 32), (GRID, 64), (PARTICLES, 16), (PARTICLES, 24), (PARTICLES, 32), (SHARP, 32)] {
        runs.push(watch(lab, size, "", 8, &views())?);
    }
    runs.iter().for_each(|run| run.report_growth(lab));
    let parabolic = lab.run("turbulence n=32 t_end=0.4 solver=grid cleaning=parabolic")?;
    lab.report("grid, 32³, `cleaning=parabolic`: growth", dex_a_crossing(&parabolic));
    let finest = [&runs[1], &runs[4]];
    for Film { name, run, .. } in finest.map(|own| &own.film) {
        lab.report(&format!("{name}: mean kinetic energy"), run.mean_from("kinetic", 2.0 * CROSSING));
    }
    lab.plot(magnetic_energy(&runs));
    plot_growth(lab, &finest, [2, 5, 8], [2, 6, 15]);
    let blank = Plot::new("ln ρ/ρ₀", "PDF").log_y();
    lab.plot(plot_of(blank, &runs, |own| vec![(String::new(), visible(&own.mean_from(2).density_pdf))]));
    show_views(lab, &[&runs[1], &runs[4], &runs[5]])
}

fn finest(lab: &mut Lab) -> Result<()> {
    let own = watch(lab, (GRID, 128), "", 12, &views())?;
    own.report_growth(lab);
    lab.report("Mean kinetic energy", own.film.run.mean_from("kinetic", 2.0 * CROSSING));
    lab.report("Steps", own.film.run.last("step"));
    lab.plot(magnetic_energy([&own]));
    plot_growth(lab, &[&own], [4, 8, 12], [5, 20, 40]);
    show_views(lab, &[&own])
}

/// Runs from a strong first field, and reports the means once it has saturated.
fn saturate(lab: &mut Lab, size: (&str, u32)) -> Result<Watched> {
    let own = watch(lab, size, "b0=0.2", 24, &[])?;
    let (name, run, from) = (&own.film.name, &own.film.run, SATURATED as f64 * CROSSING);
    let [kinetic, magnetic] = ["kinetic", "magnetic"].map(|column| run.mean_from(column, from));
    lab.report(&format!("{name}: magnetic energy"), magnetic);
    lab.report(&format!("{name}: over kinetic"), magnetic / kinetic);
    lab.report(
        &format!("{name}: growth, dex a crossing time"),
        run.rate_from("magnetic", from) * CROSSING / 10f64.ln(),
    );
    lab.report(&format!("{name}: rms Alfvén speed"), number(&own.mean_from(SATURATED), "alfven_speed"));
    lab.report(&format!("{name}: rms Alfvénic Mach number"), number(&own.mean_from(SATURATED), "alfven_mach"));
    lab.report(&format!("{name}: mean error"), run.mean_from("error_mean", from));
    Ok(own)
}

fn saturated(lab: &mut Lab) -> Result<()> {
    let sizes = [(GRID, 32), (PARTICLES, 20), (SHARP, 20)];
    let runs = sizes.into_iter().map(|size| saturate(lab, size)).collect::<Result<Vec<_>>>()?;
    lab.plot(magnetic_energy(&runs));
    lab.plot(plot_of(Plot::new("crossing times", "rms").log_y(), &runs, |own| {
        [(", v_A", "alfven_speed"), (", M_A", "alfven_mach")]
            .map(|(label, name)| (label.into(), own.against_time(|now| number(now, name))))
            .into()
    }));
    lab.plot(plot_of(Plot::new("waves a box", "energy in the shell").log_x().log_y(), &runs, |own| {
        let mean = own.mean_from(SATURATED);
        vec![(", v".into(), shells(&mean.kinetic)), (", B".into(), shells(&mean.magnetic))]
    }));
    lab.plot(plot_of(Plot::new("log₁₀ B²", "PDF"), &runs, |own| {
        vec![(String::new(), visible(&own.mean_from(SATURATED).field_pdf))]
    }));
    lab.plot(plot_of(Plot::new("ln ρ/ρ₀", "PDF"), &runs, |own| {
        vec![(String::new(), visible(&own.mean_from(SATURATED).density_pdf))]
    }));
    let mut tails = Plot::new("ln ρ/ρ₀", "PDF").log_y();
    for (size, saturated) in sizes.into_iter().zip(&runs).take(2) {
        for (state, own) in [("no field", &watch(lab, size, "b0=0", 24, &[])?), ("saturated", saturated)] {
            let (name, pdf) = (format!("{}, {state}", own.film.name), own.mean_from(SATURATED).density_pdf);
            lab.report(&format!("{name}: ln ρ of the thinnest 1%"), quantile(&pdf, 0.01));
            lab.report(&format!("{name}: ln ρ of the densest 1%"), quantile(&pdf, 0.99));
            tails = tails.with(&name, Style::Line, visible(&pdf));
        }
    }
    lab.plot(tails);
    Ok(())
}

fn physical(lab: &mut Lab) -> Result<()> {
    let particles = format!("{SHARP} resistivity=none");
    let fine = [(GRID, 32), (GRID, 48), (GRID, 64), (&particles, 12), (&particles, 16), (&particles, 24)];
    for (ohmic, sizes) in [(0.02, &fine[..]), (0.1, &[fine[0], fine[4]])] {
        let mut plot = Plot::new("crossing times", "magnetic energy").log_y();
        for (solver, n) in sizes {
            let run =
                lab.run_file(WITHOUT_NET_FLUX, &format!("n={n} t_end=0.3 {solver} ohmic={ohmic} shear_viscosity=0.1"))?;
            let name = name_of(solver, *n);
            lab.report(&format!("η = {ohmic}, {name}: growth, dex a crossing time"), dex_a_crossing(&run));
            plot = plot.with(&name, Style::Line, in_crossings(&run, "magnetic"));
        }
        lab.plot(plot);
    }
    Ok(())
}

/// The same Reynolds numbers, with crossing times five times as long.
fn physical_at_mach_2(lab: &mut Lab) -> Result<()> {
    let (particles, mut plot) = ("scheme=sharp resistivity=none", Plot::new("t", "magnetic energy").log_y());
    for (solver, n) in [(GRID, 32), (GRID, 48), (particles, 16), (particles, 24)] {
        let settings = format!("n={n} mach=2 t_end=1.5 {solver} ohmic=0.004 shear_viscosity=0.02");
        let (run, name) = (lab.run_file(WITHOUT_NET_FLUX, &settings)?, name_of(solver, n));
        let growth = run.rate_from("magnetic", 10.0 * CROSSING) * 5.0 * CROSSING / 10f64.ln();
        lab.report(&format!("{name}: growth, dex a crossing time"), growth);
        plot = plot.with(&name, Style::Line, run.curve("magnetic"));
    }
    lab.plot(plot);
    Ok(())
}
