//! Self-gravity: the cold sphere, Evrard's sphere, Jeans's ripple, and what the tree costs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use anyhow::Result;

use super::TestCase;
use crate::lab::{Lab, Outcome};
use crate::numbers::{largest, least, mean};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "cold-sphere",
            "Free fall of a cold sphere",
            cold_sphere,
            "The radius that holds half the mass, against the exact fall, up to 0.9 free-fall times.",
        ),
        TestCase::tested(
            "evrard",
            "Evrard's collapse",
            evrard,
            "Energies through the bounce, to t = 3. The CPU has n = 28, and the GPU 18.",
        )
        .too_slow_for_gpu_tests(),
        TestCase::tested(
            "jeans",
            "Jeans's dispersion relation",
            jeans,
            "A ripple of 0.5% fills a periodic box of several Jeans lengths. Each figure is its frequency or its rate of growth, over \
             that from ω² = c²k² − 4πGρ. The CPU has n = 16, and the GPU 12.",
        )
        .in_its_own_scheme()
        .too_slow_for_gpu_tests(),
        TestCase::experiment(
            "gravity-cost",
            "What ten times the particles cost with gravity",
            cost,
            "The best of three whole steps of the cold sphere, on one thread.",
        ),
    ]
}

fn half_mass_radius(run: &Outcome) -> f64 {
    let mut radii = run.radii();
    radii.sort_by(f64::total_cmp);
    // The mean of the middle fifth, as a lattice's radii come in steps.
    mean(radii[2 * radii.len() / 5..3 * radii.len() / 5].iter().copied())
}

fn cold_sphere(lab: &mut Lab) -> Result<()> {
    let free_fall = FRAC_PI_2 / 2f64.sqrt();
    let (_, simulation) = lab.start(&format!("cold-sphere n={} t_end=1", lab.pick(40, 14)))?;
    let mut run = lab.outcome(simulation)?;
    let (first, mut exact, mut ours) = (half_mass_radius(&run), Vec::new(), Vec::new());
    // r/r₀ = cos²β at t/t_ff = (β + sin β cos β)/(π/2), which reaches 0.9 at β = 0.9336.
    for angle in (0..=10).map(|step| 0.09336 * f64::from(step)) {
        let time = (angle + angle.sin() * angle.cos()) / FRAC_PI_2;
        lab.advance(&mut run.simulation, time * free_fall)?;
        run = lab.outcome(run.simulation)?;
        exact.push((time, angle.cos().powi(2)));
        ours.push((time, half_mass_radius(&run) / first));
    }
    let error = largest(ours.iter().zip(&exact).map(|(ours, exact)| (ours.1 / exact.1 - 1.0).abs()));
    lab.report("Largest error in the radius", error);
    lab.plot(Plot::new("t/t_ff", "r/r₀").with("ours", Style::Marked, ours).with("exact", Style::Line, exact));
    Ok(())
}

fn evrard(lab: &mut Lab) -> Result<()> {
    let run = lab.run(&format!("evrard n={}", lab.pick(lab.by_engine(28, 18), 10)))?;
    lab.report("Largest change in total energy", run.drift("total") / -run.first("total"));
    lab.report("Peak thermal energy", largest(run.series("thermal")));
    let energies = ["kinetic", "thermal", "potential", "total"].into_iter();
    lab.plot(energies.fold(Plot::new("t", "energy"), |plot, name| plot.with(name, Style::Line, run.curve(name))));
    Ok(())
}

/// The ripple's size, from where the mass lies, so that no kernel smooths it.
fn ripple(run: &Outcome) -> f64 {
    mean(run.values("x").iter().zip(run.values("m")).map(|(x, m)| m * (TAU * x).cos()))
}

fn jeans(lab: &mut Lab) -> Result<()> {
    let (full, small) = ((16, &[0.5, 0.7, 1.5, 2.0][..]), (12, &[0.7, 1.5][..]));
    let (n, sizes) = lab.pick(lab.by_engine(full, small), small);
    // With G = ρ = 1, in a box of this many Jeans lengths.
    let exact = |lengths: f64| 4.0 * PI * (lengths.powi(-2) - 1.0);
    let mut plot = Plot::new("box, in Jeans lengths", "ω²");
    for scheme in ["thesis", "sharp"] {
        let mut found = Vec::new();
        for &lengths in sizes {
            // A wave is judged after a quarter of its period, where its size says most about its phase.
            let (is_stable, end) = (exact(lengths) > 0.0, FRAC_PI_2 / exact(lengths).abs().sqrt());
            let settings = format!("jeans scheme={scheme} n={n} jeans_lengths={lengths} ripple=0.005 t_end={end:.3}");
            let (case, simulation) = lab.start(&settings)?;
            let start = lab.outcome(simulation)?;
            let first = ripple(&start);
            let share = ripple(&lab.finish(&case, start.simulation)?) / first;
            let (what, phase) = if is_stable { ("frequency", share.acos()) } else { ("growth", share.ln()) };
            let ratio = phase / case.t_end() / exact(lengths).abs().sqrt();
            lab.report(&format!("`{scheme}`, {lengths} Jeans lengths: {what}"), ratio);
            found.push((lengths, exact(lengths) * ratio * ratio));
        }
        plot = plot.with(scheme, Style::Dots, found);
    }
    let theory = (48..=205).map(|step| f64::from(step) / 100.0).map(|lengths| (lengths, exact(lengths)));
    lab.plot(plot.with("exact", Style::Line, theory));
    Ok(())
}

fn cost(lab: &mut Lab) -> Result<()> {
    let mut step = |n: u32| -> Result<(f64, f64)> {
        let (_, mut simulation) = lab.start(&format!("cold-sphere n={n} threads=1"))?;
        let mut times = vec![0.0];
        for _ in 0..3 {
            simulation.run_steps(1)?;
            times.push(simulation.status()?.seconds);
        }
        Ok((simulation.status()?.particles as f64, least(times.windows(2).map(|two| two[1] - two[0]))))
    };
    let (small, large) = (step(39)?, step(84)?);
    lab.report("Ratio of particles", large.0 / small.0);
    lab.report("Ratio of times", large.1 / small.1);
    Ok(())
}
