//! Mach 10 turbulence and its dynamo.

use std::f64::consts::LN_10;

use anyhow::Result;
use psiwave::unstable::{Average, NUMBERS};

use super::TestCase;
use crate::lab::{Lab, Outcome};
use crate::plot::{Plot, Style};

pub const CROSSING: f64 = 0.05;

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "turbulence",
            "Mach 10 turbulence",
            turbulence,
            "Means are over 2 to 6 crossing times, or at 2 for `pm05`. The pictures are column maps of |B| after two crossing times, with \
             `fixed`, `pm05` and `gradient`. The old switch sleeps through every shock, as the field is too weak to wake it. \
             The CPU has n = 32, and the GPU 16.",
        )
        .too_slow_for_gpu_tests(),
        TestCase::experiment("dynamo", "The small-scale dynamo", dynamo, include_str!("dynamo.md")),
        TestCase::experiment(
            "dynamo-error",
            "How much of the dynamo is error",
            dynamo_error,
            "Growth is fitted from 2 to 5 crossing times. Harder cleaning lowers the error and the growth together. In the sharp \
             scheme the error is already small, and cleaning harder hardly slows the growth.",
        ),
    ]
}

pub fn in_crossings(run: &Outcome, column: &str) -> impl Iterator<Item = (f64, f64)> {
    run.curve(column).into_iter().map(|(t, value)| (t / CROSSING, value))
}

pub fn dex_a_crossing(run: &Outcome) -> f64 {
    run.rate_from("magnetic", 2.0 * CROSSING) * CROSSING / LN_10
}

fn turbulence(lab: &mut Lab) -> Result<()> {
    let (n, end) = lab.pick((lab.by_engine(32, 16), 0.3), (9, 0.12));
    for switch in lab.pick(&["fixed", "pm05", "gradient"][..], &["pm05", "gradient"]) {
        let end = if *switch == "gradient" { end } else { 2.0 * CROSSING };
        let (case, mut simulation) =
            lab.start(&format!("turbulence n={n} t_end={end} timesteps=individual resistivity={switch} show=b"))?;
        let first = simulation.snapshot()?;
        lab.advance(&mut simulation, 2.0 * CROSSING)?;
        lab.record.pictures.push(simulation.picture(&case, &first)?);
        let early = lab.outcome(simulation)?;
        if *switch == "pm05" {
            lab.report("`pm05`: mean α_B", early.last("alpha_b_mean"));
        } else if *switch == "gradient" {
            let gain = early.growth("magnetic");
            lab.report("Magnetic energy's gain in two crossing times", gain);
            let run = lab.finish(&case, early.simulation)?;
            let mean = |column: &str| run.mean_from(column, 2.0 * CROSSING);
            lab.report("`gradient`: mean α_B", mean("alpha_b_mean"));
            lab.report("Rms Mach number", mean("mach"));
            lab.report("Error", mean("error_mean"));
        }
    }
    Ok(())
}

fn dynamo(lab: &mut Lab) -> Result<()> {
    const CROSSINGS: u32 = 12;
    let end = f64::from(CROSSINGS) / 20.0;
    let (case, mut simulation) = lab.start(&format!("turbulence n=48 t_end={end} timesteps=individual"))?;
    let (mut average, mut spectra) =
        (Average::default(), Plot::new("waves a box", "energy in the shell").log_x().log_y());
    // Beyond this shell the particles resolve nothing.
    let shells = |energies: &[f64]| (0..=48).map(f64::from).zip(energies.to_vec());
    let mut fields = Plot::new("log₁₀ B²", "PDF").log_y();
    let visible = |pdf: &[[f64; 2]]| pdf.iter().map(|[x, y]| (*x, *y)).filter(|(_, y)| *y > 1e-6).collect::<Vec<_>>();
    for half in 4..=2 * CROSSINGS {
        let time = f64::from(half) / 40.0;
        lab.advance(&mut simulation, time)?;
        let now = simulation.statistics(&case)?;
        average.add(time, &now);
        if half % 8 == 0 {
            spectra = spectra.with(&format!("magnetic, {} t_c", half / 2), Style::Line, shells(&now.magnetic));
            fields = fields.with(&format!("{} t_c", half / 2), Style::Line, visible(&now.field_pdf));
        }
    }
    let run = lab.finish(&case, simulation)?;
    lab.report("Growth, dex a crossing time", dex_a_crossing(&run));
    lab.report("Mean kinetic energy", run.mean_from("kinetic", 2.0 * CROSSING));
    lab.report("Last magnetic energy", run.last("magnetic"));
    lab.report("Mean error", run.mean_from("error_mean", 2.0 * CROSSING));
    // The sharp scheme has no α_B, and so no Rm or Pm.
    let left_out = &["alfven_mach", "alfven_speed", "magnetic_reynolds", "prandtl"][..if lab.is_sharp { 4 } else { 2 }];
    for (name, value) in NUMBERS.iter().zip(&average.mean.numbers).filter(|(name, _)| !left_out.contains(name)) {
        lab.report(&format!("Mean `{name}`"), *value);
    }
    lab.report("Minutes spent stepping", run.seconds / 60.0);
    let history = Plot::new("crossing times", "energy, and error").log_y();
    lab.plot(["kinetic", "magnetic", "error_mean"].into_iter().fold(history, |plot, column| {
        plot.with(column, Style::Line, in_crossings(&run, column).filter(|(_, value)| *value > 1e-11))
    }));
    lab.plot(spectra.with("kinetic, mean", Style::Line, shells(&average.mean.kinetic)));
    lab.plot(Plot::new("ln ρ/ρ₀", "PDF").log_y().with("mean", Style::Line, visible(&average.mean.density_pdf)));
    lab.plot(fields);
    Ok(())
}

fn dynamo_error(lab: &mut Lab) -> Result<()> {
    for overclean in [1, 10] {
        let run = lab.run(&format!("turbulence n=20 t_end=0.25 overclean={overclean}"))?;
        lab.report(&format!("`overclean={overclean}`: mean error"), run.mean_from("error_mean", 2.0 * CROSSING));
        lab.report(&format!("`overclean={overclean}`: growth, dex a crossing time"), dex_a_crossing(&run));
    }
    Ok(())
}
