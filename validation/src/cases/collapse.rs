//! A magnetised cloud's collapse to a sink.

use anyhow::Result;

use super::TestCase;
use crate::film::Film;
use crate::lab::{Engine, Lab, Outcome};
use crate::numbers::{checked, largest, mean};
use crate::plot::{Plot, Style};

const FREE_FALL: f64 = 8.886;
/// Few particles reach only a low density, so the quick test cases have a larger, earlier sink.
const SMALL: &str = "n=10 sink_density=3e-15 sink_radius=200";

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "collapse",
            "Collapse to a protostar",
            collapse,
            "With 31,000 particles in the cloud and the thesis's sink, to 1.03 free-fall times. The thesis, with a million, found the \
             error 10 times lower with cleaning and the momentum drift 100 times. The sink comes later with more particles: at 0.973 t_ff \
             for n = 22, and 1.00 for n = 48. The CPU has n = 39, and the GPU 26. With fewer particles cleaning does not lower the \
             error: on the CPU the ratio is 0.96 at n = 22, 0.97 at 24, and 1.09 at 26 and 28.",
        ),
        TestCase::tested(
            "collapse-precision",
            "Single precision through sink formation",
            precision,
            "Each engine in single precision against the CPU in double, to soon after the sink forms. Gravity is summed \
             directly, as the engines' trees differ.",
        ).too_slow_for_gpu_tests()
        .picturing_the_gpu(),
        TestCase::tested("sharp-collapse", "The collapse in the sharp scheme", sharp, include_str!("sharp-collapse.md"))
            .too_slow_for_gpu_tests()
            .in_its_own_scheme(),
        TestCase::experiment(
            "collapse-far",
            "Single precision, far from the origin",
            far_from_the_origin,
            "A small collapse, moved away from the origin, against double precision. Its least h is 0.004. The engine counts from the box, \
             so even 2.5 million h from the origin the runs differ by only a particle or so in the sink, as they do at the origin. \
             With a million particles and the thesis's sink the least h is 0.0003, so the whole box lies within 50,000 h.",
        ).in_its_own_scheme(),
        TestCase::experiment(
            "collapse-speed",
            "What individual steps save in the collapse",
            speed,
            "Wall time to the sink at the default resolution, on one thread. Until late the whole \
             cloud shares one short step, and only its thin surroundings can take longer ones.",
        ),
        TestCase::experiment("collapse-long", "After the protostar forms", long, include_str!("collapse-long.md")).in_its_own_scheme(),
    ]
}

/// The first sample with a sink, in free-fall times.
fn birth(run: &Outcome) -> f64 {
    run.curve("sinks").into_iter().find(|(_, sinks)| *sinks > 0.0).map_or(f64::NAN, |(t, _)| t / FREE_FALL)
}

/// The sharp scheme keeps more of the field, which holds the cloud up for longer.
fn soon_after_birth(lab: &Lab, usual: f64) -> f64 {
    if lab.is_sharp { 9.4 } else { usual }
}

fn compare_cleaning(lab: &mut Lab, clean: &Outcome, dirty: &Outcome) {
    let late_error = |run: &Outcome| run.mean_from("error_mean", 0.9 * FREE_FALL);
    lab.report("Error after 0.9 t_ff, uncleaned over cleaned", late_error(dirty) / late_error(clean));
    let drift = dirty.drift("momentum") / clean.drift("momentum");
    lab.report("Momentum drift, uncleaned over cleaned", drift);
}

fn collapse(lab: &mut Lab) -> Result<()> {
    let case = format!(
        "collapse {}",
        lab.pick(
            format!("n={} t_end={}", lab.by_engine(39, 26), soon_after_birth(lab, 9.15)),
            format!("{SMALL} t_end=9.3")
        )
    );
    let (clean, dirty) = (lab.run(&case)?, lab.risking(|lab| lab.run(&format!("{case} cleaning=none")))?);
    lab.report("The sink forms, in t_ff", birth(&clean));
    lab.report("Change in total mass", clean.drift("mass") / clean.first("mass"));
    compare_cleaning(lab, &clean, &dirty);
    Ok(())
}

fn precision(lab: &mut Lab) -> Result<()> {
    let case = format!(
        "collapse {}",
        lab.pick(format!("n=16 t_end={} opening_angle=0", soon_after_birth(lab, 8.65)), format!("{SMALL} t_end=9.3"))
    );
    let (single, double) = (lab.run(&case)?, lab.on_the_cpu(|lab| lab.run(&format!("{case} precision=64")))?);
    lab.report("Difference in the sink's birth, in t_ff", (birth(&single) - birth(&double)).abs());
    for column in ["sink_mass", "potential", "magnetic"] {
        let difference = (single.last(column) / double.last(column) - 1.0).abs();
        lab.report(&format!("Relative difference in `{column}`"), difference);
    }
    let density = |run: &Outcome| run.curve("rho_max").into_iter().map(|(t, rho)| (t / FREE_FALL, rho));
    let plot = Plot::new("t/t_ff", "greatest density").log_y().with(
        &format!("{}, single", lab.engine),
        Style::Dots,
        density(&single),
    );
    lab.plot(plot.with("cpu, double", Style::Line, density(&double)));
    Ok(())
}

fn sharp(lab: &mut Lab) -> Result<()> {
    let is_full = !lab.is_quick && lab.engine == Engine::Cpu;
    let (size, end) = lab.pick(lab.by_engine(("n=32 threads=1", 10.84), ("n=28", 9.6)), (SMALL, 9.6));
    let views = ["follow=0 zoom=3.3 range=0.06:10", "show=vz view=slice scale=diverging range=-1:1 follow=0 zoom=3"];
    let shots: Vec<_> = views.into_iter().filter(|_| is_full).map(|view| (end, view)).collect();
    let Film { run, frames, .. } = lab.film("", &format!("collapse scheme=sharp {size} t_end={end}"), &shots)?;
    lab.record.pictures = frames;
    lab.report("The sink forms, in t_ff", birth(&run));
    let ([x, y, z, vx, vy, vz, m], r) =
        (["x", "y", "z", "vx", "vy", "vz", "m"].map(|name| run.values(name)), run.radii());
    let medium = (0..r.len()).filter(|a| r[*a] > 5.0).map(|a| vx[a] * vx[a] + vy[a] * vy[a] + vz[a] * vz[a]);
    lab.report("Rms speed beyond r = 5", mean(medium).sqrt());
    if !is_full {
        return Ok(());
    }
    let outwards = |a: usize| (x[a] * vx[a] + y[a] * vy[a] + z[a] * vz[a]) / r[a];
    let leaving: Vec<usize> = (0..r.len()).filter(|a| r[*a] < 2.5 && outwards(*a) > 0.4).collect();
    let mass_towards = |side: f64| leaving.iter().filter(|a| z[**a] * side > 0.0).map(|a| m[*a]).sum::<f64>();
    let (above, below) = (mass_towards(1.0), mass_towards(-1.0));
    lab.report("Outflow: solar masses", above + below);
    lab.report("Outflow: above the disc over below", above / below);
    lab.report("Outflow: greatest speed", largest(leaving.iter().map(|a| outwards(*a))));
    let mut angles: Vec<f64> = leaving.iter().map(|a| (z[*a].abs() / r[*a]).acos().to_degrees()).collect();
    angles.sort_by(f64::total_cmp);
    lab.report("Outflow: median degrees from the axis", angles[angles.len() / 2]);
    lab.report("Greatest mean error", largest(run.series("error_mean")));
    lab.report("Momentum drift", run.drift("momentum"));
    lab.report("Change in total angular momentum", run.growth("angular_momentum") - 1.0);
    lab.report("Minutes spent stepping", run.seconds / 60.0);
    Ok(())
}

fn far_from_the_origin(lab: &mut Lab) -> Result<()> {
    let mut run = |offset: &str, precision: &str| {
        let settings = format!("n=14 alpha_b=1 t_end=8.7 offset={offset} precision={precision}");
        lab.run_file(include_str!("far-cloud.toml"), &settings)
    };
    let double = run("0", "64")?;
    for (offset, single) in ["0", "100", "1000", "10000"].map(|offset| (offset, run(offset, "32"))) {
        let single = single?;
        let difference = (single.last("potential") / double.last("potential") - 1.0).abs();
        lab.report(&format!("At z = {offset}: relative difference in `potential`"), difference);
        lab.report(
            &format!("At z = {offset}: the sink's mass over the true one"),
            single.last("sink_mass") / double.last("sink_mass"),
        );
    }
    Ok(())
}

fn speed(lab: &mut Lab) -> Result<()> {
    let mut seconds = |steps: &str| -> Result<f64> {
        let (_, mut simulation) = lab.start(&format!("collapse n=32 threads=1 timesteps={steps}"))?;
        while largest(checked("sinks", simulation.history()?.column("sinks"))) == 0.0 {
            simulation.run_steps(if steps == "global" { 8 } else { 1 })?;
        }
        Ok(simulation.status()?.seconds)
    };
    let (global, individual) = (seconds("global")?, seconds("individual")?);
    lab.report("Seconds with individual steps", individual);
    lab.report("Global over individual", global / individual);
    Ok(())
}

/// The mass that moves away from the middle plane at twice the sound speed, within 45° of the axis.
fn outflow(run: &Outcome) -> f64 {
    let [x, y, z, vz, m] = ["x", "y", "z", "vz", "m"].map(|name| run.values(name));
    let is_leaving =
        |a: &usize| vz[*a] * z[*a].signum() > 0.38 && x[*a].hypot(y[*a]) < z[*a].abs() && z[*a].abs() < 2.0;
    (0..m.len()).filter(is_leaving).map(|a| m[a]).sum()
}

fn long(lab: &mut Lab) -> Result<()> {
    let mut runs = Vec::new();
    for (name, settings, may_blow_up) in
        [("cleaned", "n=48", false), ("uncleaned", "n=48 cleaning=none", true), ("at α_B = 1", "n=22 alpha_b=1", false)]
    {
        let (settings, shots) = (format!("collapse {settings} t_end=9.78"), [(9.15, ""), (9.78, "")]);
        let film = |lab: &mut Lab| lab.film(name, &settings, &shots);
        let Film { run, frames, .. } = if may_blow_up { lab.risking(film) } else { film(lab) }?;
        lab.record.pictures.extend(frames);
        for (label, value) in [
            ("the sink forms, in t_ff", birth(&run)),
            ("the run ends, in t_ff", run.last("t") / FREE_FALL),
            ("mass in sinks", run.last("sink_mass")),
            ("greatest mean error", largest(run.series("error_mean"))),
            ("momentum drift", run.drift("momentum")),
            ("mass in a polar outflow", outflow(&run)),
            ("minutes spent stepping", run.seconds / 60.0),
        ] {
            lab.report(&format!("Run {name}: {label}"), value);
        }
        runs.push((name, run));
    }
    compare_cleaning(lab, &runs[0].1, &runs[1].1);
    for column in ["error_mean", "momentum"] {
        lab.plot(runs.iter().fold(Plot::new("t/t_ff", column).log_y(), |plot, (name, run)| {
            let late = run.curve(column).into_iter().map(|(t, value)| (t / FREE_FALL, value)).filter(|(t, _)| *t > 0.7);
            plot.with(name, Style::Line, late)
        }));
    }
    Ok(())
}
