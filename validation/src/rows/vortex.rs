//! The Orszag–Tang vortex. Quick versions run at n = 24 or 32, where the gains are smaller.

use anyhow::Result;

use super::Row;
use crate::athena::Table;
use crate::film::Film;
use crate::lab::{Engine, Lab, Mark, Outcome};
use crate::plot::{Plot, Style};

pub fn rows() -> Vec<Row> {
    vec![
        Row::marked("vortex", "Orszag–Tang vortex against Athena++", against_athena,
            "Athena++ has a magnetic energy of 0.0615 at t = 0.5. At n = 128 the `gradient` switch diffuses the field more than that grid does, \
             and `shear` resistivity hardly more."),
        Row::marked("vortex-switches", "The new resistivity switch against the old", switches,
            "The thesis also found that the new switch keeps more of the field, at n = 512 and beyond.").too_slow_for_gpu_tests().in_its_own_scheme(),
        Row::marked("vortex-cleaning", "Cleaning the vortex, with no resistivity", cleaning,
            "The gain grows with resolution: see `vortex-fine`.").too_slow_for_gpu_tests(),
        Row::marked("vortex-faster", "Over-cleaning and sub-cycling", faster,
            "The thesis found an error 3 times lower from either, with sub-cycling costing 3.4 times the plain run. \
             Costs are from the best of five timings, taken in turn, and are measured only on the CPU engine.").too_slow_for_gpu_tests(),
        Row::marked("vortex-frozen", "Cleaning a frozen vortex for a long time", frozen,
            "The thesis went on until the error reached 1e-15. The CPU has n = 64 and double precision, and the GPU n = 32 and single.").too_slow_for_gpu_tests(),
    ]
}

fn vortex(lab: &mut Lab, n: u32, settings: &str) -> Result<Outcome> {
    lab.run(&format!("orszag-tang n={n} {settings}"))
}

fn against_athena(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(128, 32);
    let (gradient, shear) = (vortex(lab, n, "t_end=0.5")?, vortex(lab, n, "t_end=0.5 resistivity=shear")?);
    lab.figure(
        "Magnetic energy at t = 0.5",
        gradient.last("magnetic"),
        lab.pick(Mark::Between(0.043, 0.052), Mark::Between(0.012, 0.022)),
    );
    lab.figure("Change in total energy", (gradient.growth("total") - 1.0).abs(), Mark::AtMost(0.005));
    let around_athena = Mark::Between(0.95 * 0.0615, 1.05 * 0.0615);
    lab.figure(
        "`shear`: magnetic energy",
        shear.last("magnetic"),
        lab.pick(around_athena, Mark::Between(0.035, 0.0615)),
    );
    let mut plot = Plot::new("t", "magnetic energy").with("gradient", Style::Line, gradient.curve("magnetic")).with(
        "shear",
        Style::Line,
        shear.curve("magnetic"),
    );
    if let (Some(map), Some(energy)) =
        (Table::read(lab, "orszag-tang-t0.5.csv")?, Table::read(lab, "orszag-tang-energy.csv")?)
    {
        lab.figure("Density map error", map.density_map_error(&gradient, 0.0), Mark::AtMost(lab.pick(0.11, 0.22)));
        lab.figure("`shear`: density map error", map.density_map_error(&shear, 0.0), Mark::AtMost(lab.pick(0.08, 0.2)));
        plot = plot.with(
            "Athena++",
            Style::Line,
            energy.column("t").into_iter().zip(energy.column("magnetic")).filter(|(t, _)| *t <= 0.5),
        );
    }
    lab.plot(plot);
    Ok(())
}

fn switches(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(64, 24);
    let (new, old) = (vortex(lab, n, "")?, vortex(lab, n, "resistivity=pm05")?);
    lab.report("`gradient`: magnetic energy at t = 1", new.last("magnetic"));
    lab.report("`pm05`: magnetic energy at t = 1", old.last("magnetic"));
    lab.figure(
        "Their ratio",
        new.last("magnetic") / old.last("magnetic"),
        lab.pick(Mark::AtLeast(1.25), Mark::Above(1.0)),
    );
    Ok(())
}

fn cleaning(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("t", "mean divergence error").log_y();
    let after_start = |run: &Outcome| run.curve("error_mean").into_iter().filter(|(t, _)| *t > 0.02);
    let sizes: &[(u32, f64)] = lab.pick(&[(64, 3.5), (128, 5.0)], &[(32, 2.0)]);
    for &(n, gain) in sizes {
        let (dirty, clean) = (vortex(lab, n, "resistivity=none cleaning=none")?, vortex(lab, n, "resistivity=none")?);
        lab.figure(
            &format!("n = {n}: error at t = 1, uncleaned over cleaned"),
            dirty.last("error_mean") / clean.last("error_mean"),
            Mark::AtLeast(gain),
        );
        plot = plot.with(&format!("n = {n}, uncleaned"), Style::Line, after_start(&dirty)).with(
            &format!("n = {n}, cleaned"),
            Style::Line,
            after_start(&clean),
        );
        if n == sizes[0].0 {
            let euler = vortex(lab, n, "field=euler")?;
            lab.figure(
                &format!("n = {n}: error at t = 1, uncleaned over `field=euler`"),
                dirty.last("error_mean") / euler.last("error_mean"),
                Mark::Above(1.0),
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
    lab.figure(
        "`overclean=10`: fall in error",
        plain.last("error_mean") / over.last("error_mean"),
        Mark::AtLeast(lab.pick(2.3, 1.5)),
    );
    lab.figure(
        "`subcycles=10`: fall in error",
        plain.last("error_mean") / cycled.last("error_mean"),
        Mark::AtLeast(lab.pick(2.0, 1.5)),
    );
    if is_timed {
        lab.figure("`subcycles=10`: cost over the plain run's", cycled.seconds / plain.seconds, Mark::AtMost(3.4));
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
    lab.figure(
        &format!("Fall in error over {steps} frozen steps from t = 1"),
        run.at("error_mean", 1.0) / run.last("error_mean"),
        Mark::AtLeast(1e5),
    );
    lab.figure("Magnetic energy kept", run.last("magnetic") / run.at("magnetic", 1.0), Mark::Between(0.95, 1.0));
    lab.plot(Plot::new("frozen steps", "mean divergence error").log_y().with(&name, Style::Line, errors));
    Ok(())
}
