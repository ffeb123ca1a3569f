//! Colliding streams and explosions, and individual time steps in them.

use anyhow::Result;

use super::TestCase;
use crate::lab::{Lab, Outcome};
use crate::numbers::{largest, mean};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "colliding-streams",
            "Streams colliding at Mach 20 and 50",
            colliding_streams,
            "Both run to their end. A strong shock compresses the gas and its field fourfold; means are over 0.08 < |x| < 0.2.",
        )
        .too_slow_for_gpu_tests(),
        TestCase::tested(
            "individual-steps",
            "Individual time steps against global ones",
            individual_steps,
            "A difference is the mean over particles of |individual − global|, over the mean. Sedov's shock is \
             placed by the gas that is at least nine tenths as dense as the densest. The CPU has n = 128 and 40, and the GPU 96 and 22.",
        ),
    ]
}

fn colliding_streams(lab: &mut Lab) -> Result<()> {
    for mach in lab.pick(&[20, 50][..], &[50]) {
        let run = lab.run(&format!("colliding-streams n={} rows=4 mach={mach}", lab.pick(100, 40)))?;
        for (name, ahead) in [("density", 1.0), ("by", 0.1)] {
            let behind =
                run.values("x").into_iter().zip(run.values(name)).filter(|(x, _)| (0.08..0.2).contains(&x.abs()));
            let jump = mean(behind.map(|(_, value)| value)) / ahead;
            lab.report(&format!("Mach {mach}: jump in `{name}`"), jump);
        }
    }
    Ok(())
}

fn individual_steps(lab: &mut Lab) -> Result<()> {
    let (blast, sedov) = lab.pick(lab.by_engine((128, 40), (96, 22)), (40, 14));
    for (name, case) in
        [("Blast", format!("blast n={blast} cleaning_speed=local")), ("Sedov", format!("sedov n={sedov}"))]
    {
        let global = lab.run(&format!("{case} timesteps=global"))?;
        let individual = lab.run(&format!("{case} timesteps=individual"))?;
        let (ours, theirs) = (individual.values("density"), global.values("density"));
        let difference = mean(ours.iter().zip(&theirs).map(|(a, b)| (a - b).abs())) / mean(theirs);
        lab.report(&format!("{name}: difference in density"), difference);
        // Particles that all took one step would differ by nothing.
        lab.report(&format!("{name}: most parts of a whole step"), largest(individual.series("substeps")));
        let energy = (individual.last("total") / global.last("total") - 1.0).abs();
        lab.report(&format!("{name}: difference in total energy"), energy);
        if name == "Sedov" {
            let profile = |run: &Outcome| run.radii().into_iter().zip(run.values("density")).collect::<Vec<_>>();
            let peak = 0.9 * individual.last("rho_max");
            let shock = mean(profile(&individual).into_iter().filter(|(_, rho)| *rho > peak).map(|(r, _)| r));
            lab.report("Sedov: the shell's radius", shock);
            let plot = Plot::new("r", "density").with("global", Style::Dots, profile(&global));
            lab.plot(plot.with("individual", Style::Dots, profile(&individual)));
        }
    }
    Ok(())
}
