//! Cleaning on its own: a planted blob of divergence.

use anyhow::Result;

use super::TestCase;
use crate::film::best;
use crate::lab::{Lab, Outcome};
use crate::numbers::largest;
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "advection",
            "Divergence advection",
            advection,
            "As in the thesis, at its resolution: without cleaning the blob is carried unchanged, undamped waves spread it, and damping removes it.",
        ),
        TestCase::tested(
            "best-sigma",
            "The best σ in two and three dimensions",
            best_sigma,
            "The blob is one smoothing length in radius, and the best σ is the one that leaves the least mean |∇·B| at t = 0.5. \
             It depends on that time: see `sigma-against-time`.",
        ).too_slow_for_gpu_tests(),
        TestCase::tested(
            "frozen",
            "Density jump and free boundary",
            frozen,
            "As in the thesis, at its resolution: constrained cleaning is stable at both edges, and unconstrained cleaning is not. \
             A run is stopped as unstable when its total energy, most of it thermal, has doubled.",
        ),
    ]
}

fn advection(lab: &mut Lab) -> Result<()> {
    let n = lab.unless_quick_on_the_gpu(50, 28);
    let none = lab.run(&format!("advection n={n} cleaning=none"))?;
    lab.report("No cleaning: mean |∇·B| at t = 1 over its start", none.growth("divb_mean"));
    let undamped = lab.run(&format!("advection n={n} sigma=0 t_end=0.5"))?;
    lab.report("σ = 0: largest |∇·B| at t = 0.5 over its start", undamped.growth("divb_max"));
    lab.report("σ = 0: mean |∇·B| at t = 0.5 over its start", undamped.growth("divb_mean"));
    let damped = lab.run("advection n=50 sigma=0.3")?;
    lab.report("σ = 0.3: fall in mean |∇·B| by t = 1", damped.growth("divb_mean").recip());
    let runs = [("no cleaning", none), ("σ = 0", undamped), ("σ = 0.3", damped)];
    lab.plot(runs.iter().fold(Plot::new("t", "mean |∇·B|").log_y(), |plot, (label, run)| {
        plot.with(label, Style::Line, run.curve("divb_mean"))
    }));
    Ok(())
}

fn best_sigma(lab: &mut Lab) -> Result<()> {
    let sigmas: &[f64] = lab.pick(&[0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2, 1.6], &[0.3, 1.0]);
    let (mut plot, mut bests) = (Plot::new("σ", "mean |∇·B| over its start").log_y(), Vec::new());
    for (name, case) in [("2D", "advection n=50 r0=h t_end=0.5"), ("3D", "advection-3d n=16 t_end=0.5")] {
        let (films, left) = (lab.sweep_sigma(case, sigmas)?, |run: &Outcome| run.growth("divb_mean"));
        let sigma = best(sigmas, &films, left);
        lab.report(&format!("Best σ in {name}"), sigma);
        plot = plot.with(name, Style::Marked, sigmas.iter().copied().zip(films.iter().map(|film| left(&film.run))));
        bests.push(sigma);
    }
    lab.report("Best σ in 3D over that in 2D", bests[1] / bests[0]);
    lab.plot(plot);
    Ok(())
}

fn frozen(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("t", "magnetic + ψ energy over its start").log_y();
    for problem in ["density-jump", "free-boundary"] {
        let (n, end) = (lab.unless_quick_on_the_gpu(50, 32), lab.pick(5, 1));
        let runs = [
            lab.run(&format!("{problem} n={n} t_end={end}"))?,
            lab.risking(|lab| lab.run(&format!("{problem} n=50 cleaning=unconstrained")))?,
        ];
        let [kept, grown] = runs.each_ref().map(|run| {
            let energies: Vec<f64> = run
                .series("magnetic")
                .iter()
                .zip(run.series("psi_energy"))
                .map(|(magnetic, psi)| magnetic + psi)
                .collect();
            energies.iter().map(|energy| energy / energies[0]).collect::<Vec<_>>()
        });
        lab.report(
            &format!("{problem}: largest change in magnetic + ψ energy"),
            largest(kept.iter().map(|ratio| (ratio - 1.0).abs())),
        );
        // With no waves at all the sum would be kept too.
        let shares = runs[0].series("psi_energy").into_iter().map(|psi| psi / runs[0].first("magnetic"));
        lab.report(&format!("{problem}: ψ's greatest share of that energy"), largest(shares));
        let blows_up = runs[1].has_stopped || largest(grown.clone()) >= 1000.0;
        lab.report(&format!("{problem}, unconstrained: grows 1000× or stops as unstable (1 is yes)"), blows_up.into());
        lab.report(&format!("{problem}, unconstrained: time of the last good state"), runs[1].last("t"));
        plot = plot.with(problem, Style::Line, runs[0].series("t").into_iter().zip(kept).filter(|(t, _)| *t <= 1.0));
        plot = plot.with("…unconstrained", Style::Line, runs[1].series("t").into_iter().zip(grown));
    }
    lab.plot(plot);
    Ok(())
}
