//! The Orszag–Tang vortex. Quick versions run at n = 24 or 32, where the gains are smaller.

use anyhow::Result;

use super::TestCase;
use crate::athena::Table;
use crate::film::Film;
use crate::lab::{Engine, Lab, Outcome};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested("vortex", "Orszag–Tang vortex against Athena++", against_athena,
            "Athena++ has a magnetic energy of 0.0615 at t = 0.5. At n = 128 the `gradient` switch diffuses the field more than that grid does, \
             and `shear` resistivity hardly more."),
        TestCase::tested("vortex-switches", "The new resistivity switch against the old", switches,
            "The thesis also found that the new switch keeps more of the field, at n = 512 and beyond.").too_slow_for_gpu_tests().in_its_own_scheme(),
        TestCase::tested("vortex-cleaning", "Cleaning the vortex, with no resistivity", cleaning,
            "The gain grows with resolution: see `vortex-fine`.").too_slow_for_gpu_tests(),
        TestCase::tested("vortex-faster", "Over-cleaning and sub-cycling", faster,
            "The thesis found an error 3 times lower from either, with sub-cycling costing 3.4 times the plain run. \
             Costs are from the best of five timings, taken in turn, and are measured only on the CPU engine.").too_slow_for_gpu_tests(),
        TestCase::tested("vortex-frozen", "Cleaning a frozen vortex for a long time", frozen,
            "The thesis went on until the error reached 1e-15. The CPU has n = 64 and double precision, and the GPU n = 32 and single.").too_slow_for_gpu_tests(),
    ]
}

fn vortex(lab: &mut Lab, n: u32, settings: &str) -> Result<Outcome> {
    lab.run(&format!("orszag-tang n={n} {settings}"))
}

fn against_athena(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(128, 32);
    let (gradient, shear) = (vortex(lab, n, "t_end=0.5")?, vortex(lab, n, "t_end=0.5 resistivity=shear")?);
    lab.report("Magnetic energy at t = 0.5", gradient.last("magnetic"));
    lab.report("Change in total energy", (gradient.growth("total") - 1.0).abs());
    lab.report("`shear`: magnetic energy", shear.last("magnetic"));
    let (map, energy) = (Table::read("orszag-tang-t0.5.csv")?, Table::read("orszag-tang-energy.csv")?);
    lab.report("Density map error", map.density_map_error(&gradient, 0.0));
    lab.report("`shear`: density map error", map.density_map_error(&shear, 0.0));
    let athena = energy.column("t").into_iter().zip(energy.column("magnetic")).filter(|(t, _)| *t <= 0.5);
    let plot = Plot::new("t", "magnetic energy").with("gradient", Style::Line, gradient.curve("magnetic"));
    lab.plot(plot.with("shear", Style::Line, shear.curve("magnetic")).with("Athena++", Style::Line, athena));
    Ok(())
}

fn switches(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(64, 24);
    let (new, old) = (vortex(lab, n, "")?, vortex(lab, n, "resistivity=pm05")?);
    lab.report("`gradient`: magnetic energy at t = 1", new.last("magnetic"));
    lab.report("`pm05`: magnetic energy at t = 1", old.last("magnetic"));
    lab.report("Their ratio", new.last("magnetic") / old.last("magnetic"));
    Ok(())
}

fn cleaning(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("t", "mean divergence error").log_y();
    let after_start = |run: &Outcome| run.curve("error_mean").into_iter().filter(|(t, _)| *t > 0.02);
    let sizes: &[u32] = lab.pick(&[64, 128], &[32]);
    for &n in sizes {
        let (dirty, clean) = (vortex(lab, n, "resistivity=none cleaning=none")?, vortex(lab, n, "resistivity=none")?);
        lab.report(
            &format!("n = {n}: error at t = 1, uncleaned over cleaned"),
            dirty.last("error_mean") / clean.last("error_mean"),
        );
        plot = plot.with(&format!("n = {n}, uncleaned"), Style::Line, after_start(&dirty)).with(
            &format!("n = {n}, cleaned"),
            Style::Line,
            after_start(&clean),
        );
        if n == sizes[0] {
            let euler = vortex(lab, n, "field=euler")?;
            lab.report(
                &format!("n = {n}: error at t = 1, uncleaned over `field=euler`"),
                dirty.last("error_mean") / euler.last("error_mean"),
            );
            plot = plot.with(&format!("n = {n}, Euler"), Style::Line, after_start(&euler));
        }
    }
    lab.plot(plot);
    Ok(())
}

fn faster(lab: &mut Lab) -> Result<()> {
    let (n, end) = lab.pick((64, 0.5), (24, 0.3));
    // Tests time nothing, and a software adapter's times mean nothing.
    let is_timed = !lab.is_quick && lab.engine == Engine::Cpu;
    let settings = ["", "overclean=10", "subcycles=10"].map(|more| format!("orszag-tang n={n} t_end={end} {more}"));
    let mut runs = [lab.run(&settings[0])?, lab.run(&settings[1])?, lab.run(&settings[2])?];
    if is_timed {
        lab.time_again(&mut runs, settings.each_ref().map(String::as_str))?;
    }
    let [plain, over, cycled] = runs;
    lab.report("`overclean=10`: fall in error", plain.last("error_mean") / over.last("error_mean"));
    lab.report("`subcycles=10`: fall in error", plain.last("error_mean") / cycled.last("error_mean"));
    if is_timed {
        lab.report("`subcycles=10`: cost over the plain run's", cycled.seconds / plain.seconds);
        lab.report("`overclean=10`: cost over the plain run's", over.seconds / plain.seconds);
    }
    Ok(())
}

/// The vortex at t = 1, then held still and cleaned for some steps. Its error comes too, against those steps.
pub fn cleaned_while_frozen(lab: &mut Lab, n: u32, sigma: f64, steps: u32) -> Result<(Film, Vec<(f64, f64)>)> {
    let settings = format!("orszag-tang n={n} precision={} then=t1:frozen:1:sigma:{sigma}", lab.by_engine(64, 32));
    let mut film = lab.film(&format!("σ = {sigma}"), &settings, &[])?;
    let first = film.run.last("step");
    film.run.simulation.run_steps(steps)?;
    let run = lab.outcome(film.run.simulation)?;
    if let Some(link) = lab.record.links.last_mut() {
        *link += &format!("&t_end={:.3}", run.last("t"));
    }
    let errors = run.series("step").into_iter().map(|step| step - first).zip(run.series("error_mean"));
    let errors = errors.filter(|(step, _)| *step >= 0.0).collect();
    Ok((Film { run, ..film }, errors))
}

fn frozen(lab: &mut Lab) -> Result<()> {
    let (n, steps) = (lab.pick(lab.by_engine(64, 32), 24), 8000);
    let (Film { name, run, .. }, errors) = cleaned_while_frozen(lab, n, 0.03, steps)?;
    lab.report(
        &format!("Fall in error over {steps} frozen steps from t = 1"),
        run.at("error_mean", 1.0) / run.last("error_mean"),
    );
    lab.report("Magnetic energy kept", run.last("magnetic") / run.at("magnetic", 1.0));
    lab.plot(Plot::new("frozen steps", "mean divergence error").log_y().with(&name, Style::Line, errors));
    Ok(())
}
