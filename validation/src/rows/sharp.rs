//! The sharp scheme's own marks.

use std::f64::consts::TAU;

use anyhow::Result;
use psiwave::unstable::TRUE_ENOUGH;

use super::Row;
use super::flows::alfven_amplitude;
use super::mri::growth_rate;
use super::tubes::field_error;
use crate::athena::Table;
use crate::lab::{Engine, Lab, Mark, Outcome, mean};
use crate::plot::{Plot, Style};

const VORTEX: &str = "orszag-tang-t0.5.csv";

pub fn rows() -> Vec<Row> {
    let rows = [
        Row::marked(
            "sharp-vortex",
            "The sharp scheme on the vortex",
            vortex,
            "At t = 0.5, where Athena++'s magnetic energy is 0.0615. The |B| error is of the field in the plane.",
        ),
        Row::marked(
            "sharp-flows",
            "The sharp scheme on smooth flows",
            flows,
            "The Kelvin–Helmholtz mode converges to 0.148. Gresho's vortex, the loop and the Alfvén wave, of amplitude 0.1, should not \
             change. The magnetorotational mode, with the cubic kernel, should grow at 0.75.",
        ).too_slow_for_gpu_tests(),
        Row::marked(
            "sharp-shocks",
            "The sharp scheme on shocks",
            shocks,
            "All with the cubic kernel. Tube 2A's mark is its error at the n before, which the thesis's scheme does not meet. The error falls \
             slowly, though: the lattice still rearranges itself, and that leaves B_y a quarter of a per cent low at n = 400. \
             The turbulence's error is a mean over 3 to 5 crossing times.",
        ),
        Row::marked(
            "error-for-time",
            "What a second buys",
            error_for_time,
            "The vortex's |B| error at t = 0.5 against the seconds spent stepping, on one thread. The marked runs are those that \
             `psiwave bench` times.",
        ).too_slow_for_gpu_tests(),
        Row::experiment(
            "b-over-rho",
            "Evolving B/ρ in place of B",
            b_over_rho,
            "Each figure is the error against Athena++ with `evolve=b_over_rho`, over that with `evolve=b`. It is in |B| for a map, and \
             in B_y for a tube.",
        ),
    ];
    rows.map(Row::in_its_own_scheme).into()
}

fn vortex(lab: &mut Lab) -> Result<()> {
    let map = Table::read(lab, VORTEX)?;
    let full = [("n=64", 0.07, 0.11), ("n=64 timesteps=individual", 0.07, 0.11), ("n=128", 0.04, 0.066)];
    for &(settings, density, field) in lab.pick(&full[..], &[("n=32", 0.12, 0.19)]) {
        let run = lab.run(&format!("orszag-tang scheme=sharp t_end=0.5 {settings}"))?;
        if let Some(map) = &map {
            lab.figure(
                &format!("`{settings}`: density error"),
                map.density_map_error(&run, 0.0),
                Mark::AtMost(density),
            );
            lab.figure(&format!("`{settings}`: |B| error"), map.field_map_error(&run, 0.0), Mark::AtMost(field));
        }
        lab.figure(
            &format!("`{settings}`: magnetic energy"),
            run.last("magnetic"),
            Mark::AtLeast(lab.pick(0.056, 0.045)),
        );
        lab.figure(
            &format!("`{settings}`: change in total energy"),
            (run.growth("total") - 1.0).abs(),
            Mark::AtMost(0.005),
        );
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
    lab.figure("Kelvin–Helmholtz: the mode at t = 1.5", ripple(&curls), Mark::Between(lab.pick(0.125, 0.06), 0.165));
    let whirl = lab.run(&format!("gresho n={}", lab.pick(48, 24)))?;
    lab.figure("Gresho: mean error in v_φ", whirl_error(&whirl), Mark::AtMost(lab.pick(0.052, 0.09)));
    let ring = lab.run(&format!("field-loop n={}", lab.pick(48, 20)))?;
    lab.figure("Field loop: magnetic energy kept", ring.growth("magnetic"), Mark::Between(lab.pick(0.98, 0.95), 1.0));
    let rate = growth_rate(lab, &format!("scheme=sharp kernel=cubic n={}", lab.pick(32, 16)))?;
    lab.figure("Magnetorotational growth rate", rate, Mark::Between(lab.pick(0.69, 0.65), 0.78));
    let wave = lab.run("alfven-wave scheme=sharp n=16 t_end=3")?;
    lab.figure("Alfvén wave: amplitude", alfven_amplitude(&wave), Mark::Between(0.097, 0.102));
    Ok(())
}

fn shocks(lab: &mut Lab) -> Result<()> {
    for (problem, file, (n, mark)) in [
        ("blast", "blast-t0.03.csv", lab.pick((64, 0.125), (32, 0.19))),
        ("rotor", "rotor-t0.15.csv", lab.pick((96, 0.1), (32, 0.25))),
    ] {
        let run = lab.run(&format!("{problem} scheme=sharp n={n}"))?;
        if let Some(map) = Table::read(lab, file)? {
            lab.figure(&format!("`{problem}`: density error"), map.density_map_error(&run, -0.5), Mark::AtMost(mark));
        }
    }
    let tubes = [("shock-5a", 0.0125), ("shock-1b", 0.011)];
    for (tube, mark) in lab.pick(&tubes[..], &[("shock-5a", 0.04)]) {
        let error = field_error(lab, tube, &format!("scheme=sharp n={}", lab.pick(200, 50)))?;
        lab.figure(&format!("`{tube}`: B_y error"), error, Mark::AtMost(*mark));
    }
    if lab.is_quick {
        return Ok(());
    }
    let mut errors = Vec::new();
    for n in [50, 100, 200, 400].into_iter().take(lab.by_engine(4, 2)) {
        let error = field_error(lab, "shock-2a", &format!("scheme=sharp kernel=cubic n={n}"))?;
        let mark = errors.last().map_or(Mark::Reported, |coarser| Mark::AtMost(*coarser));
        lab.figure(&format!("`shock-2a`, n = {n}: B_y error"), error, mark);
        errors.push(error);
    }
    let stirred = lab.run("turbulence scheme=sharp n=16 t_end=0.25")?;
    lab.figure("`turbulence`, n = 16: error", stirred.mean_from("error_mean", 0.15), Mark::AtMost(0.05));
    Ok(())
}

fn error_for_time(lab: &mut Lab) -> Result<()> {
    let Some(map) = Table::read(lab, VORTEX)? else { return Ok(()) };
    let mut plot = Plot::new("seconds", "|B| error").log_x().log_y();
    let threads = lab.by_engine("threads=1", "");
    let vortex = |lab: &mut Lab, settings: &str| lab.run(&format!("orszag-tang {settings} t_end=0.5 {threads}"));
    for settings in TRUE_ENOUGH.map(|settings| settings.replace('&', " ")) {
        let error = map.field_map_error(&vortex(lab, &settings)?, 0.0);
        lab.figure(&format!("`{settings}`: |B| error"), error, Mark::AtMost(0.12));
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
            let Some(map) = Table::read(lab, file)? else { continue };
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
