//! Walls, and physical diffusion.

use std::f64::consts::TAU;

use anyhow::Result;

use super::TestCase;
use crate::lab::{Lab, Outcome};
use crate::numbers::{largest, mean};
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "walls",
            "Shocks off walls",
            walls,
            "Cold gas runs into a wall, and into its own mirror image: the exact density behind the shock is 3.9. Woodward and \
             Colella's two blast waves then cross and recross a closed tube.",
        ),
        TestCase::tested(
            "diffusion",
            "Ohmic diffusion and shear viscosity",
            diffusion,
            "Each is the rate at which a faint sine wave decays, over the exact one, with no artificial dissipation. The gas is \
             cold, so that pressure does not stiffen the lattice. The glass is from `equal_masses`.",
        ),
    ]
}

fn walls(lab: &mut Lab) -> Result<()> {
    let n = lab.pick(200, 60);
    let mut stream = |low: i32, n: i32| {
        let file = format!(
            "dimensions = 1\nbox = {{ min = [{low}], max = [1], walls = [true] }}\nregion = [{{}}]\n\
             fields = {{ rho = 1, p = 0.01, vx = \"-sign(x)\" }}"
        );
        lab.run_file(&file, &format!("n={n} t_end=0.3"))
    };
    let (walled, mirrored) = (stream(0, n)?, stream(-1, 2 * n)?);
    let (ours, theirs) = (walled.values("density"), mirrored.values("density"));
    let apart = largest(ours.iter().zip(&theirs[n as usize..]).map(|(ours, theirs)| (ours / theirs - 1.0).abs()));
    lab.report("Largest difference in density from the mirrored problem", apart);
    let shocked = walled.values("x").into_iter().zip(ours).filter(|(x, _)| (0.03..0.08).contains(x));
    lab.report("Density behind the shock", mean(shocked.map(|(_, rho)| rho)));

    let file = "dimensions = 1\nphysics.gamma = 1.4\nbox = { min = [0], max = [1], walls = [true] }\nregion = [{}]\n\
                fields = { rho = 1, p = \"if(x < 0.1, 1000, if(x > 0.9, 100, 0.01))\" }";
    let n = lab.unless_quick_on_the_gpu(lab.pick(400, 100), 30);
    let blasts = lab.run_file(file, &format!("n={n} t_end=0.038"))?;
    lab.report("Blast waves: change in total energy", blasts.drift("total") / blasts.first("total"));
    lab.plot(Plot::new("x", "density").with(
        "t = 0.038",
        Style::Dots,
        blasts.values("x").into_iter().zip(blasts.values("density")),
    ));
    Ok(())
}

fn diffusion(lab: &mut Lab) -> Result<()> {
    let (n, time) = lab.pick((48, 1.0), (24, 0.5));
    for (place, is_glass) in [("a lattice", false), ("a glass", true)] {
        let file = format!(
            "dimensions = 2\nbox = {{ min = [0, 0], max = [1, 1] }}\nregion = [{{ equal_masses = {is_glass} }}]\n\
             fields = {{ rho = 1, p = 1e-10, by = \"1e-5*sin(2*pi*x)\", vx = \"1e-5*sin(2*pi*y)\" }}"
        );
        let settings = format!("n={n} t_end={time} ohmic=0.02 shear_viscosity=0.01 viscosity=none resistivity=none");
        let run = lab.run_file(&file, &settings)?;
        let rate = |run: &Outcome, energy: &str, diffusivity: f64| {
            -run.growth(energy).ln() / (2.0 * diffusivity * TAU * TAU * time)
        };
        lab.report(&format!("Field on {place}"), rate(&run, "magnetic", 0.02));
        lab.report(&format!("Shear on {place}"), rate(&run, "kinetic", 0.01));
        lab.report(&format!("Change in total energy on {place}"), run.drift("total") / run.first("total"));
    }
    Ok(())
}
