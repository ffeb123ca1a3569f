//! The circularly polarised Alfvén wave, judged by every component.

use std::f64::consts::TAU;

use anyhow::Result;

use super::TestCase;
use super::flows::mode;
use crate::lab::{Lab, Outcome};
use crate::numbers::mean;
use crate::plot::{Plot, Style};

const AMPLITUDE: f64 = 0.1;
const COMPONENTS: [(&str, &[&str]); 5] = [
    ("B_z", &["bz"]),
    ("v_z", &["vz"]),
    ("B in the plane", &["bx", "by"]),
    ("v in the plane", &["vx", "vy"]),
    ("density", &["density"]),
];

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "alfven-wave",
            "Alfvén wave after six periods",
            six_periods,
            "The wave starts with an amplitude of 0.1, in the plane and out of it. The thesis found 0.09, and under 0.06 with the old \
             switch, at this resolution.",
        )
        .too_slow_for_gpu_tests(),
        TestCase::experiment(
            "alfven-convergence",
            "Convergence on the Alfvén wave",
            convergence,
            "The errors are after one period. The plots have the cubic kernel, and then the quintic. The thesis has no such study.",
        ),
        TestCase::tested("grid-alfven", "The grid's order on the Alfvén wave", on_the_grid, "The errors are after one period.")
            .in_its_own_scheme()
            .too_slow_for_gpu_tests(),
    ]
}

/// Each particle's phase in the wave, and its field across the wave.
fn profile(run: &Outcome) -> (Vec<f64>, Vec<f64>) {
    let (cos, sin) = (0.75f64.sqrt(), 0.5);
    let combine = |first: &str, a: f64, second: &str, b: f64| {
        run.values(first).iter().zip(run.values(second)).map(|(x, y)| a * x + b * y).collect::<Vec<_>>()
    };
    (combine("x", TAU * cos, "y", TAU * sin), combine("bx", -sin, "by", cos))
}

/// That of the field in the plane.
pub fn alfven_amplitude(run: &Outcome) -> f64 {
    let (phases, across) = profile(run);
    mode(&phases, &across)
}

/// Each component's mean distance from the exact wave, over the amplitude.
fn errors(run: &mut Outcome) -> [f64; 5] {
    COMPONENTS.map(|(_, columns)| {
        let pairs: Vec<_> = columns.iter().map(|name| (run.values(name), run.reference(name))).collect();
        let distance = |a: usize| pairs.iter().map(|(ours, exact)| ours[a] - exact[a]).fold(0.0, f64::hypot);
        mean((0..pairs[0].0.len()).map(distance)) / AMPLITUDE
    })
}

fn report_each(lab: &mut Lab, label: &str, values: [f64; 5]) {
    for ((component, _), value) in COMPONENTS.iter().zip(values) {
        lab.report(&format!("{label}, {component}"), value);
    }
}

pub fn report_wave(lab: &mut Lab, name: &str, run: &mut Outcome) {
    lab.report(&format!("{name}: amplitude in the plane"), alfven_amplitude(run));
    lab.report(&format!("{name}: amplitude out of it"), mode(&profile(run).0, &run.values("bz")));
    report_each(lab, &format!("{name}: error"), errors(run));
}

fn six_periods(lab: &mut Lab) -> Result<()> {
    let mut plot = Plot::new("position along the wave", "B across the wave");
    for switch in ["gradient", "pm05"] {
        let mut run = lab.run(&format!("alfven-wave n=29 resistivity={switch}"))?;
        report_wave(lab, &format!("`{switch}`"), &mut run);
        let (phases, across) = profile(&run);
        plot = plot.with(switch, Style::Dots, phases.iter().map(|phase| (phase / TAU).rem_euclid(1.0)).zip(across));
    }
    lab.plot(plot.with(
        "exact",
        Style::Line,
        (0..=100).map(|index| f64::from(index) / 100.0).map(|x| (x, AMPLITUDE * (TAU * x).sin())),
    ));
    Ok(())
}

/// Runs one period at each size, which is twice the one before. Reports the orders between them, and the last errors.
fn refine(lab: &mut Lab, name: &str, settings: &str, sizes: &[u32]) -> Result<()> {
    let at_size = |n| Ok(errors(&mut lab.run(&format!("alfven-wave n={n} t_end=1 {settings}"))?));
    let found = sizes.iter().map(at_size).collect::<Result<Vec<_>>>()?;
    for (n, two) in sizes.iter().zip(found.windows(2)) {
        let orders = std::array::from_fn(|part| (two[0][part] / two[1][part]).log2());
        report_each(lab, &format!("{name}: order from n = {n} to {}", 2 * n), orders);
    }
    report_each(lab, &format!("{name}: error at n = {}", sizes[sizes.len() - 1]), found[found.len() - 1]);
    lab.plot(COMPONENTS.iter().zip(0..).fold(Plot::new("n", "error").log_x().log_y(), |plot, ((label, _), part)| {
        plot.with(label, Style::Marked, sizes.iter().zip(&found).map(|(n, errors)| (f64::from(*n), errors[part])))
    }));
    Ok(())
}

fn convergence(lab: &mut Lab) -> Result<()> {
    let kernels = ["cubic", "quintic"];
    kernels.into_iter().try_for_each(|kernel| refine(lab, kernel, &format!("kernel={kernel}"), &[16, 32, 64, 128]))
}

fn on_the_grid(lab: &mut Lab) -> Result<()> {
    refine(lab, "grid", "solver=grid", &[16, 32, 64, 128][..lab.pick(4, 2)])
}
