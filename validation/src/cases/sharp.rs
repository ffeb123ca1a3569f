//! The sharp scheme's own tolerances.

use std::f64::consts::TAU;

use anyhow::Result;
use psiwave::unstable::TRUE_ENOUGH;

use super::TestCase;
use super::mri::growth_rate;
use super::tubes::field_error;
use super::waves::report_wave;
use crate::athena::Table;
use crate::lab::{Engine, Lab, Outcome};
use crate::numbers::mean;
use crate::plot::{Plot, Style};

const VORTEX: &str = "orszag-tang-t0.5.csv";

pub fn cases() -> Vec<TestCase> {
    let cases = [
        TestCase::tested(
            "sharp-vortex",
            "The sharp scheme on the vortex",
            vortex,
            "At t = 0.5, where Athena++'s magnetic energy is 0.0615. The |B| error is of the field in the plane.",
        ),
        TestCase::tested(
            "sharp-flows",
            "The sharp scheme on smooth flows",
            flows,
            "The Kelvin–Helmholtz mode converges to 0.148. Gresho's vortex, the loop and the Alfvén wave, of amplitude 0.1, should not \
             change. The magnetorotational mode, with the cubic kernel, should grow at 0.75.",
        ).too_slow_for_gpu_tests(),
        TestCase::tested(
            "sharp-shocks",
            "The sharp scheme on shocks",
            shocks,
            "All with the cubic kernel. Tube 2A's error falls with n, which it does not in the thesis's scheme. It falls \
             slowly and unevenly, though: the lattice still rearranges itself, and that leaves B_y a quarter of a per cent low at n = 400. \
             The turbulence's error is a mean over 3 to 5 crossing times.",
        ),
        TestCase::tested(
            "error-for-time",
            "What a second buys",
            error_for_time,
            "The vortex's |B| error at t = 0.5 against the seconds spent stepping, on one thread. The first two runs are those that \
             `psiwave bench` times.",
        ).too_slow_for_gpu_tests(),
        TestCase::experiment(
            "b-over-rho",
            "Evolving B/ρ in place of B",
            b_over_rho,
            "Each figure is the error against Athena++ with `evolve=b_over_rho`, over that with `evolve=b`. It is in |B| for a map, and \
             in B_y for a tube.",
        ),
    ];
    cases.map(TestCase::in_its_own_scheme).into()
}

fn vortex(lab: &mut Lab) -> Result<()> {
    let map = Table::read(VORTEX)?;
    let full = ["n=64", "n=64 timesteps=individual", "n=128"];
    for settings in lab.pick(&full[..], &["n=32"]) {
        let run = lab.run(&format!("orszag-tang scheme=sharp t_end=0.5 {settings}"))?;

        lab.report(&format!("`{settings}`: density error"), map.density_map_error(&run, 0.0));
        lab.report(&format!("`{settings}`: |B| error"), map.field_map_error(&run, 0.0));
        lab.report(&format!("`{settings}`: magnetic energy"), run.last("magnetic"));
        lab.report(&format!("`{settings}`: change in total energy"), (run.growth("total") - 1.0).abs());
    }
    Ok(())
}

/// McNally, Lyra & Passy's (2012) measure of the ripple.
fn ripple(run: &Outcome) -> f64 {
    let [x, y, vy, m, rho] = ["x", "y", "vy", "m", "density"].map(|name| run.values(name));
    let weight = |a: usize| m[a] / rho[a] * (-2.0 * TAU * ((y[a] - 0.5).abs() - 0.25).abs()).exp();
    let part = |wave: fn(f64) -> f64| mean((0..x.len()).map(|a| weight(a) * vy[a] * wave(2.0 * TAU * x[a])));
    2.0 * part(f64::sin).hypot(part(f64::cos)) / mean((0..x.len()).map(weight))
}

fn whirl_error(run: &Outcome) -> f64 {
    let ([x, y, vx, vy], r) = (["x", "y", "vx", "vy"].map(|name| run.values(name)), run.radii());
    let exact = |r: f64| (5.0 * r).min(2.0 - 5.0 * r).max(0.0);
    mean((0..x.len()).map(|a| ((x[a] * vy[a] - y[a] * vx[a]) / r[a] - exact(r[a])).abs()))
}

fn flows(lab: &mut Lab) -> Result<()> {
    let curls = lab.run(&format!("kelvin-helmholtz-smooth n={}", lab.pick(64, 32)))?;
    lab.report("Kelvin–Helmholtz: the mode at t = 1.5", ripple(&curls));
    let whirl = lab.run(&format!("gresho n={}", lab.pick(48, 24)))?;
    lab.report("Gresho: mean error in v_φ", whirl_error(&whirl));
    let ring = lab.run(&format!("field-loop n={}", lab.pick(48, 20)))?;
    lab.report("Field loop: magnetic energy kept", ring.growth("magnetic"));
    let rate = growth_rate(lab, &format!("scheme=sharp kernel=cubic n={}", lab.pick(32, 16)))?;
    lab.report("Magnetorotational growth rate", rate);
    let mut wave = lab.run("alfven-wave scheme=sharp n=16 t_end=3")?;
    report_wave(lab, "Alfvén wave", &mut wave);
    Ok(())
}

fn shocks(lab: &mut Lab) -> Result<()> {
    for (problem, file, n) in
        [("blast", "blast-t0.03.csv", lab.pick(64, 32)), ("rotor", "rotor-t0.15.csv", lab.pick(96, 32))]
    {
        let run = lab.run(&format!("{problem} scheme=sharp n={n}"))?;
        let map = Table::read(file)?;
        lab.report(&format!("`{problem}`: density error"), map.density_map_error(&run, -0.5));
    }
    for tube in &["shock-5a", "shock-1b"][..lab.pick(2, 1)] {
        let error = field_error(lab, tube, &format!("scheme=sharp n={}", lab.pick(200, 50)))?;
        lab.report(&format!("`{tube}`: B_y error"), error);
    }
    if lab.is_quick {
        return Ok(());
    }
    for n in [50, 100, 200, 400].into_iter().take(lab.by_engine(4, 2)) {
        let error = field_error(lab, "shock-2a", &format!("scheme=sharp kernel=cubic n={n}"))?;
        lab.report(&format!("`shock-2a`, n = {n}: B_y error"), error);
    }
    let stirred = lab.run("turbulence scheme=sharp n=16 t_end=0.25")?;
    lab.report("`turbulence`, n = 16: error", stirred.mean_from("error_mean", 0.15));
    Ok(())
}

fn error_for_time(lab: &mut Lab) -> Result<()> {
    let map = Table::read(VORTEX)?;
    let mut plot = Plot::new("seconds", "|B| error").log_x().log_y();
    let threads = lab.by_engine("threads=1", "");
    let vortex = |lab: &mut Lab, settings: &str| lab.run(&format!("orszag-tang {settings} t_end=0.5 {threads}"));
    for settings in TRUE_ENOUGH.map(|settings| settings.replace('&', " ")) {
        let error = map.field_map_error(&vortex(lab, &settings)?, 0.0);
        lab.report(&format!("`{settings}`: |B| error"), error);
    }
    // A software adapter's times mean nothing.
    if lab.is_quick || lab.engine == Engine::Gpu {
        return Ok(());
    }
    for (name, setting, sizes) in [
        ("thesis", "scheme=thesis", [32, 48, 64, 96, 128, 192]),
        ("sharp", "scheme=sharp", [24, 32, 48, 64, 96, 128]),
        ("grid", "solver=grid", [24, 32, 48, 64, 96, 128]),
    ] {
        let mut points = Vec::new();
        for n in sizes {
            let run = vortex(lab, &format!("{setting} n={n}"))?;
            points.push((run.seconds, map.field_map_error(&run, 0.0)));
            if [48, 192].contains(&n) {
                lab.report(&format!("`{name}`, n = {n}: seconds"), run.seconds);
                lab.report(&format!("`{name}`, n = {n}: |B| error"), map.field_map_error(&run, 0.0));
            }
        }
        plot = plot.with(name, Style::Marked, points);
    }
    lab.plot(plot);
    Ok(())
}

fn b_over_rho(lab: &mut Lab) -> Result<()> {
    for scheme in ["thesis", "sharp"] {
        for (words, file, low) in [
            ("orszag-tang t_end=0.5", VORTEX, 0.0),
            ("blast", "blast-t0.03.csv", -0.5),
            ("rotor", "rotor-t0.15.csv", -0.5),
        ] {
            let map = Table::read(file)?;
            let mut error = |evolve: &str| -> Result<f64> {
                Ok(map.field_map_error(&lab.run(&format!("{words} n=64 scheme={scheme} evolve={evolve}"))?, low))
            };
            let ratio = error("b_over_rho")? / error("b")?;
            lab.report(&format!("`{scheme}`: `{words}`"), ratio);
        }
        for tube in ["shock-5a", "shock-1b"] {
            let mut error = |evolve: &str| field_error(lab, tube, &format!("n=100 scheme={scheme} evolve={evolve}"));
            let ratio = error("b_over_rho")? / error("b")?;
            lab.report(&format!("`{scheme}`: `{tube}`"), ratio);
        }
    }
    Ok(())
}
