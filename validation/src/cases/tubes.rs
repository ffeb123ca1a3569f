//! Shock tubes.

use anyhow::{Context, Result};

use super::TestCase;
use crate::athena::Table;
use crate::lab::{Engine, Lab, Outcome};
use crate::numbers::{largest, mean};
use crate::plot::{Plot, Style};

const INNER: f64 = 0.45;

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::tested(
            "shock-5a",
            "Tube 5A (Brio–Wu)",
            |lab| tube(lab, "shock-5a", lab.pick(&[400, 800], &[64])).map(drop),
            "The thesis gives 4.2e-3 at n = 800, in a norm that it does not state.",
        ),
        TestCase::tested(
            "shock-1b",
            "Tube 1B",
            |lab| tube(lab, "shock-1b", lab.pick(&[400, 800], &[64])).map(drop),
            "The thesis gives 8.9e-3 at n = 800.",
        ).too_slow_for_gpu_tests(),
        TestCase::tested(
            "shock-2a",
            "Tube 2A, in three dimensions",
            shock_2a,
            "This tube uses the quintic kernel. With the cubic one it does not converge: \
             the close-packed lattice rearranges itself behind the shocks, and that noise is the same at any n. \
             The thesis gives 3.1e-3 at n = 800. The GPU runs only n = 100. A wave's place is where the particles pass half-way between the states on its two sides.",
        ).too_slow_for_gpu_tests(),
        TestCase::tested("sod", "Sod's tube", sod, "The set-up and resolution are the thesis's. It gives no error."),
    ]
}

fn tube_error(x: &[f64], ours: &[f64], theirs: &[f64]) -> f64 {
    let inner = || (0..x.len()).filter(|index| x[*index].abs() < INNER);
    mean(inner().map(|index| (ours[index] - theirs[index]).abs())) / largest(inner().map(|index| theirs[index].abs()))
}

/// Records a tube's error in one quantity, and plots the profile against `theirs`.
fn compare(lab: &mut Lab, run: &Outcome, (quantity, axis): (&str, &'static str), theirs: Vec<f64>, label: &str) {
    let (x, ours) = (run.values("x"), run.values(quantity));
    lab.report(label, tube_error(&x, &ours, &theirs));
    let inner = |values: Vec<f64>| x.iter().copied().zip(values).filter(|(x, _)| x.abs() < 0.5);
    lab.plot(Plot::new("x", axis).with("particles", Style::Dots, inner(ours)).with(
        "reference",
        Style::Line,
        inner(theirs),
    ));
}

fn run_tube(lab: &mut Lab, problem: &str, settings: &str) -> Result<Outcome> {
    lab.run(&format!("{problem} {settings}{}", if lab.engine == Engine::Gpu { " rows=4" } else { "" }))
}

/// A magnetised tube's errors in these quantities, each with its name in Athena++'s table.
pub fn errors_of(lab: &mut Lab, problem: &str, settings: &str, quantities: &[(&str, &str)]) -> Result<Vec<f64>> {
    let (table, run) = (Table::read(&format!("{problem}.csv"))?, run_tube(lab, problem, settings)?);
    let x = run.values("x");
    let error = |(quantity, column): &(&str, &str)| tube_error(&x, &run.values(quantity), &table.along(column, &x));
    Ok(quantities.iter().map(error).collect())
}

/// A tube's error against the solution that its problem brings.
pub fn own_error(run: &mut Outcome, quantity: &str) -> f64 {
    tube_error(&run.values("x"), &run.values(quantity), &run.reference(quantity))
}

/// A tube's error in B_y.
pub fn field_error(lab: &mut Lab, problem: &str, settings: &str) -> Result<f64> {
    Ok(errors_of(lab, problem, settings, &[("by", "By")])?[0])
}

fn tube(lab: &mut Lab, problem: &str, sizes: &[u32]) -> Result<(Outcome, Table)> {
    let table = Table::read(&format!("{problem}.csv"))?;
    let mut finest = None;
    for n in sizes {
        let run = run_tube(lab, problem, &format!("n={n}"))?;
        compare(lab, &run, ("by", "B_y"), table.along("By", &run.values("x")), &format!("n = {n}: B_y error"));
        finest = Some(run);
    }
    Ok((finest.context("a tube has at least one size")?, table))
}

fn shock_2a(lab: &mut Lab) -> Result<()> {
    // Points in the eight uniform states at t = 0.2. The second and sixth waves only turn the field.
    const STATES: [f64; 8] = [-0.25, -0.08, 0.04, 0.085, 0.15, 0.193, 0.33, 0.475];
    const FINEST: u32 = 400;
    let is_full = !lab.is_quick && lab.engine == Engine::Cpu;
    let sizes: &[u32] = if is_full { &[100, FINEST] } else { lab.pick(&[100], &[24]) };
    let (run, table) = tube(lab, "shock-2a", sizes)?;
    if !is_full {
        return Ok(());
    }
    for n in [50, 100, 200, FINEST] {
        let error = field_error(lab, "shock-2a", &format!("n={n} kernel=cubic"))?;
        lab.report(&format!("n = {n}, cubic kernel: B_y error"), error);
    }
    let theirs = |column| table.along(column, &run.values("x"));
    let angle = |y: Vec<f64>, z: Vec<f64>| y.iter().zip(z).map(|(y, z)| z.atan2(*y)).collect::<Vec<_>>();
    let expected = [theirs("rho"), angle(theirs("By"), theirs("Bz"))];
    let (x, found) = (run.values("x"), [run.values("density"), angle(run.values("by"), run.values("bz"))]);
    let offset = |(wave, ends): (usize, &[f64])| {
        let kind = usize::from(wave == 1 || wave == 5);
        let mut inside: Vec<usize> = (0..x.len()).filter(|index| (ends[0]..ends[1]).contains(&x[*index])).collect();
        inside.sort_by(|a, b| x[*a].total_cmp(&x[*b]));
        let [left, right] = [inside[0], inside[inside.len() - 1]].map(|index| expected[kind][index]);
        let place = |values: &[f64]| {
            let nearer_left =
                inside.iter().filter(|index| (values[**index] - left).abs() < (values[**index] - right).abs()).count();
            x[inside[nearer_left.min(inside.len() - 1)]]
        };
        (place(&found[kind]) - place(&expected[kind])).abs() / (0.5 / f64::from(FINEST))
    };
    lab.report(
        "The worst placed of the seven waves, in particle spacings",
        largest(STATES.windows(2).enumerate().map(offset)),
    );
    Ok(())
}

fn sod(lab: &mut Lab) -> Result<()> {
    let mut run = lab.run(lab.pick("sod n=1000", "sod n=400"))?;
    let exact = run.reference("density");
    compare(lab, &run, ("density", "density"), exact, "Density error against the exact solution");
    Ok(())
}
