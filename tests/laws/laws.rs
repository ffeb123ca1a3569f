//! The laws. Each makes a problem that it applies to, and says how that broke it, if it did.

use std::process::Command;

use glam::DVec3;

use crate::gas::{Gas, Parcel, case};
use crate::setup::{Dice, Edge, Force, Observer, Setup};

type Verdict = Result<(), String>;
type Law = fn(&mut Dice, &str) -> Verdict;

pub const LAWS: [(&str, Law); 12] = [
    ("moving the box changes nothing", moving),
    ("units change nothing", units),
    ("a mirror changes nothing", mirroring),
    ("swapping axes changes nothing", swapping),
    ("a uniform velocity changes nothing", boosting),
    ("a quarter of the step changes little", shorter_steps),
    ("double precision changes little", double_precision),
    ("a uniform state stays", uniform),
    ("an atmosphere rests", atmosphere),
    ("a closed system keeps its mass, momentum and energy", conservation),
    ("both solvers converge on one answer", convergence),
    ("a resumed, swept or reopened run is the plain one", going_on),
];

/// What rounding may cost, as a share of what is going on. `precision=auto` promises about half of this.
const ROUNDING: f64 = 0.02;
/// What other steps may change. A ripple has as few as six particles or cells, and a step's error is not much less than theirs.
const OTHER_STEPS: f64 = 0.15;

fn run(setup: &Setup, seen: &Observer, engine: &str, more: &str) -> Result<Gas, String> {
    let (file, settings) = (setup.file(seen), format!("{} {more}", setup.settings(engine)));
    let case = case(&file, &settings).map_err(|error| format!("{error}\n{setup:?}\n{file}"))?;
    Gas::of(&case).map_err(|error| format!("{error}\n{setup:?}\n{}", case.link()))
}

fn at_most(what: &str, found: f64, limit: f64, setup: &Setup, gas: &Gas) -> Verdict {
    if found <= limit { Ok(()) } else { Err(format!("{what} {found:.2e} > {limit:.1e}\n{setup:?}\n{}", gas.link)) }
}

/// The mean difference in whichever quantity differs most, as a share of how much that varies.
fn apart(setup: &Setup, ours: &[Parcel], theirs: &[Parcel]) -> f64 {
    assert_eq!(ours.len(), theirs.len());
    let of = |value: fn(&Parcel) -> DVec3, least: f64| {
        let count = ours.len() as f64;
        let mean = ours.iter().map(value).sum::<DVec3>() / count;
        let spread = ours.iter().map(|own| value(own).distance(mean)).sum::<f64>() / count;
        ours.iter().zip(theirs).map(|(a, b)| value(a).distance(value(b))).sum::<f64>() / count / spread.max(least)
    };
    let (ripple, field) = (0.5 * setup.ripple(), setup.field.length().max(1e-100));
    // Where the speed changes by many times that of sound from cell to cell, a grid's heat is mostly error.
    let unresolved = if setup.is_grid() { (6.0 * setup.mach / f64::from(setup.n)).powi(2) } else { 0.0 };
    // An isothermal shock squeezes by the square of its Mach number, so there it is the factor that counts.
    let of_gas = match setup.gamma {
        1.0 => of(|own| DVec3::X * own.rho.ln(), ripple),
        _ => of(|own| DVec3::X * own.rho, ripple).max(of(|own| DVec3::X * own.p, ripple + unresolved)),
    };
    let shares = [of(|own| own.v, 0.5 * setup.mach), of(|own| own.b, ripple * field), of_gas];
    shares.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

/// Two runs may also part as far as chaos takes them. A nudge to the start, in double precision, measures that.
fn alike(setup: &Setup, found: f64, limit: f64, gas: &Gas) -> Verdict {
    let mut chaos = 0.0;
    if found > limit {
        let nudged = Setup { phases: setup.phases.map(|phase| phase + 1e-6), ..setup.clone() };
        let [plain, nudged] = [setup, &nudged].map(|own| run(own, &Observer::PLAIN, "cpu", "precision=64"));
        chaos = apart(setup, &plain?.parcels, &nudged?.parcels);
    }
    at_most("apart by", found, limit + 2.0 * chaos, setup, gas)
}

/// Holds what an observer sees to the plain run. `number_of` finds the observer's parcel for each of ours.
fn looks_the_same(
    setup: &Setup,
    seen: &Observer,
    engine: &str,
    limit: f64,
    number_of: impl Fn(usize) -> usize,
) -> Verdict {
    let (ours, theirs) = (run(setup, &Observer::PLAIN, engine, "")?, run(setup, seen, engine, "")?);
    let back: Vec<_> = (0..ours.parcels.len()).map(|ours| seen.our_parcel(&theirs.parcels[number_of(ours)])).collect();
    alike(setup, apart(setup, &ours.parcels, &back), limit, &theirs)
}

fn any_that(dice: &mut Dice, suits: impl Fn(&Setup) -> bool) -> Setup {
    std::iter::repeat_with(|| Setup::any(dice)).find(suits).unwrap()
}

fn moving(dice: &mut Dice, engine: &str) -> Verdict {
    let setup = any_that(dice, |setup| setup.force != Force::Spring);
    let origin = DVec3::from([0; 3].map(|_| dice.pick(&[-1.0, 1.0]) * dice.size(0.1, 1e5)));
    looks_the_same(&setup, &Observer { origin, ..Observer::PLAIN }, engine, ROUNDING, |own| own)
}

fn units(dice: &mut Dice, engine: &str) -> Verdict {
    let (setup, length, speed) = (Setup::any(dice), dice.size(1e-9, 1e24), dice.size(1e-6, 1e10));
    let density = if setup.force == Force::Gravity { (speed / length).powi(2) } else { dice.size(1e-30, 1e18) };
    // The steps round a push end at other times in other units.
    let limit = if [Force::Pulse, Force::Shake].contains(&setup.force) { OTHER_STEPS } else { ROUNDING };
    looks_the_same(&setup, &Observer { length, speed, density, ..Observer::PLAIN }, engine, limit, |own| own)
}

/// The spring and the orbit each single out a direction.
fn has_no_handedness(setup: &Setup) -> bool {
    ![Force::Spring, Force::Orbit].contains(&setup.force) && !setup.has_slabs
}

/// Only a square lattice is its own image.
fn squared(setup: Setup) -> Setup {
    Setup { lattice: "square", ..setup }
}

fn mirroring(dice: &mut Dice, engine: &str) -> Verdict {
    let (setup, seen) = (squared(any_that(dice, has_no_handedness)), Observer { mirrors: true, ..Observer::PLAIN });
    looks_the_same(&setup, &seen, engine, ROUNDING, |own| seen.number_of(own, setup.n))
}

fn swapping(dice: &mut Dice, engine: &str) -> Verdict {
    let setup = squared(any_that(dice, |setup| has_no_handedness(setup) && setup.dimensions > 1));
    let seen = Observer { swaps: true, ..Observer::PLAIN };
    looks_the_same(&setup, &seen, engine, ROUNDING, |own| seen.number_of(own, setup.n))
}

fn boosting(dice: &mut Dice, engine: &str) -> Verdict {
    let setup = any_that(dice, |setup| {
        let may_slide = setup.edges[0] == Edge::Periodic || (setup.edges[0] == Edge::Free && !setup.is_grid());
        may_slide
            && ![Force::Spring, Force::Orbit, Force::Wavy].contains(&setup.force)
            && (!setup.is_grid() || is_smooth(setup))
    });
    if !setup.is_grid() {
        let boost = DVec3::X * dice.size(0.01, 100.0) * setup.fast_speed();
        return looks_the_same(&setup, &Observer { boost, ..Observer::PLAIN }, engine, ROUNDING, |own| own);
    }
    // Gas that slides over a grid is smeared, by an error that falls with the cells' size. Some show that only once finer,
    // as when a strong field's small error heats a cold gas.
    let moved = dice.pick(&[1, 2, 3]);
    let slide = |times: usize| {
        let (n, cells) = (times * setup.n as usize, times * moved);
        let seen = Observer { boost: DVec3::X * cells as f64 / n as f64 / setup.t_end(), ..Observer::PLAIN };
        let setup = Setup { n: n as u32, ..setup.clone() };
        looks_the_same(&setup, &seen, engine, 3.0 / n as f64, |own| own - own % n + (own + cells) % n)
    };
    slide(1).or_else(|_| slide(2)).or_else(|_| slide(4))
}

fn stays_near(setup: &Setup, engine: &str, other: (&str, &str), limit: f64) -> Verdict {
    let (ours, theirs) = (run(setup, &Observer::PLAIN, engine, "")?, run(setup, &Observer::PLAIN, other.0, other.1)?);
    alike(setup, apart(setup, &theirs.parcels, &ours.parcels), limit, &ours)
}

fn shorter_steps(dice: &mut Dice, engine: &str) -> Verdict {
    let setup = Setup::any(dice);
    let courant = match setup.method {
        "solver=grid" => "courant=0.2",
        // Its cleaning would otherwise be four times as fast.
        "scheme=sharp" => "courant=0.075 overclean=0.25",
        _ => "courant=0.05",
    };
    let verdict = stays_near(&setup, engine, (engine, courant), OTHER_STEPS);
    if verdict.is_ok() || !setup.is_grid() {
        return verdict;
    }
    // How two or three cells share a shocked layer is chance. There, over three grids that cut it differently, the
    // shorter step must not be much nearer the truth.
    let finer = Setup { n: 4 * setup.n, ..setup.clone() };
    let fine = run(&finer, &Observer::PLAIN, engine, "")?;
    let error_with = |settings: &str| {
        let error_at = |n: u32| {
            let gas = run(&Setup { n, ..setup.clone() }, &Observer::PLAIN, engine, settings)?;
            let truth: Vec<_> = gas.parcels.iter().map(|own| interpolated(&fine, &finer, own.x)).collect();
            Ok(apart(&setup, &truth, &gas.parcels) / 3.0)
        };
        (setup.n..setup.n + 3).map(error_at).sum::<Result<f64, String>>()
    };
    at_most("its error is", error_with("")?, 1.5 * error_with(courant)?, &setup, &fine)
}

fn double_precision(dice: &mut Dice, engine: &str) -> Verdict {
    let mut setup = Setup::any(dice);
    // Rounding grows with the resolution and with time. Only a line of gas that stays smooth is cheap enough to show it.
    if setup.dimensions == 1 && setup.mach < 0.03 && !setup.has_slabs {
        let finest = if setup.diffusion > 0.0 { 5 } else { 16 };
        let (finer, longer) = dice.pick(&[(1, 1.0), (finest, 1.0), (1, 30.0), (4, 8.0)]);
        (setup.n, setup.duration) = (finer * setup.n, longer * setup.duration);
    }
    stays_near(&setup, engine, ("cpu", "precision=64"), ROUNDING)
}

fn is_closed(setup: &Setup) -> bool {
    !setup.edges.contains(&Edge::Free) && !setup.has_slabs
}

fn uniform(dice: &mut Dice, engine: &str) -> Verdict {
    let mut setup = any_that(dice, |setup| is_closed(setup) && [Force::None, Force::Gravity].contains(&setup.force));
    let heading = setup.edges.map(|edge| f64::from(edge == Edge::Periodic) * dice.pick(&[0.0, 1.0, -0.4]));
    (setup.has_ripples, setup.wind, setup.duration) = (false, DVec3::from(heading) * setup.mach, 1.0);
    // Beside a wall the thesis's sums are even only on a square lattice.
    if setup.method == "scheme=thesis" && setup.edges != [Edge::Periodic; 3] {
        setup = squared(setup);
    }
    let gas = run(&setup, &Observer::PLAIN, engine, "")?;
    let stray = gas.largest(|own| {
        let of_field = own.b.distance(setup.field) / setup.field.length().max(1e-100);
        own.v.distance(setup.wind) / setup.fast_speed() + (own.rho / gas.parcels[0].rho - 1.0).abs() + of_field
    });
    at_most("strays by", stray, 1e-3, &setup, &gas)
}

/// An isothermal layer along the last axis, in part held up by a field that lies across it.
fn atmosphere(dice: &mut Dice, engine: &str) -> Verdict {
    let setup = Setup::any(dice);
    let (heights, support) = (dice.between(0.2, 5.0), dice.pick(&[0.0, 0.0, 0.1, 1.0]));
    let (up, rows, gamma) = (crate::setup::AXES[setup.dimensions - 1], 48, setup.gamma);
    let list = |across: &str, along: &str| format!("[{}{along}]", format!("{across}, ").repeat(setup.dimensions - 1));
    let gas = if gamma == 1.0 { "eos = \"isothermal\", sound_speed = 1".into() } else { format!("gamma = {gamma}") };
    let file = format!(
        "dimensions = {}\ndefaults = {{ n = {}, t_end = 0.5 }}\nbox = {{ min = {}, max = {}, walls = {} }}\n\
         physics = {{ {gas}, acceleration = {} }}\n[[region]]\n[fields]\n\
         rho = \"exp(-{heights}*{up})\"\np = \"rho\"\n{} = \"sqrt(2*{support}*rho)\"",
        setup.dimensions,
        if setup.dimensions == 1 { rows } else { 4 },
        list("0", "0"),
        list(&format!("\"4/{rows}\""), "1"),
        list("false", "true"),
        list("0", &format!("{}", -heights * (1.0 + support))),
        if setup.dimensions == 3 { "bx" } else { "bz" },
    );
    let gas = case(&file, &setup.settings(engine))
        .and_then(|case| Gas::of(&case))
        .map_err(|error| format!("{error}\n{file}"))?;
    // The thesis's gradient of a steep pressure has an error of second order in the kernel's radius.
    let radius = if setup.options == "kernel=quintic" { 3.0 } else { 2.0 };
    let of_gradient = f64::from(setup.method == "scheme=thesis") * 0.4 * (radius * heights / f64::from(rows)).powi(2);
    let limit = of_gradient.max(0.02);
    at_most("moves at Mach", gas.largest(|own| own.v.length()) / (gamma + 2.0 * support).sqrt(), limit, &setup, &gas)
}

fn conservation(dice: &mut Dice, engine: &str) -> Verdict {
    // An orbit draws on the shear, and a spring's energy jumps at a periodic edge.
    let has_potential = |setup: &Setup| match setup.force {
        Force::Spring => !setup.edges[..setup.dimensions].contains(&Edge::Periodic),
        force => force != Force::Orbit,
    };
    let setup = any_that(dice, |setup| has_potential(setup) && (is_closed(setup) || !setup.is_grid()));
    let gas = run(&setup, &Observer::PLAIN, engine, "")?;
    at_most("mass changes by", (gas.gain("mass") - 1.0).abs(), 1e-5, &setup, &gas)?;
    // The thesis's force on monopoles is not conservative, and a free edge or a strong shock is full of them.
    let has_monopoles = !setup.is_grid() && setup.field != DVec3::ZERO;
    let gas = if has_monopoles && setup.field.length() < 0.5 {
        run(&setup, &Observer::PLAIN, engine, "tensile=0")?
    } else {
        gas
    };
    if has_monopoles && setup.field.length() >= 0.5 && !(is_closed(&setup) && is_smooth(&setup)) {
        return Ok(());
    }
    let most = |column: &str| gas.history(column).into_iter().fold(0.0, f64::max);
    if setup.force == Force::None && !setup.edges.iter().any(|edge| matches!(edge, Edge::Wall | Edge::Crossed)) {
        let ([before, after], typical) = (gas.ends("momentum"), (2.0 * most("kinetic") * most("mass")).sqrt());
        let limit = if setup.is_grid() || setup.field.length() < 0.5 { 0.005 } else { 0.05 };
        at_most("momentum changes by", (after - before).abs() / typical, limit, &setup, &gas)?;
    }
    if setup.gamma > 1.0 {
        let [before, after] = gas.ends("total");
        let at_stake =
            most("kinetic") + setup.ripple().powi(2) * (most("thermal") + most("magnetic")) + 1e-4 * before.abs();
        at_most("energy changes by", (after + gas.ends("psi_lost")[1] - before).abs() / at_stake, 0.05, &setup, &gas)?;
    }
    Ok(())
}

/// Nothing steepens into a shock, and the state fits its edges.
fn is_smooth(setup: &Setup) -> bool {
    let fits_walls = [Force::None, Force::Wavy, Force::Gravity].contains(&setup.force);
    setup.mach < 0.3
        && is_closed(setup)
        && (fits_walls || (setup.edges == [Edge::Periodic; 3] && setup.force != Force::Spring))
}

/// A fine grid's gas at a place, from the nearest cells.
fn interpolated(fine: &Gas, setup: &Setup, x: DVec3) -> Parcel {
    let (n, mut sum) = (setup.n as i32, Parcel::default());
    for corner in 0..1 << setup.dimensions {
        let (mut index, mut weight) = (0, 1.0);
        for axis in (0..setup.dimensions).rev() {
            let place = x[axis] * f64::from(n) - 0.5;
            let cell = place.floor() as i32 + (corner >> axis & 1);
            weight *= 1.0 - (place - f64::from(cell)).abs();
            index =
                index * n + if setup.edges[axis] == Edge::Periodic { cell.rem_euclid(n) } else { cell.clamp(0, n - 1) };
        }
        let Parcel { v, b, rho, p, .. } = fine.parcels[index as usize];
        sum = Parcel {
            v: sum.v + v * weight,
            b: sum.b + b * weight,
            rho: sum.rho + rho * weight,
            p: sum.p + p * weight,
            ..sum
        };
    }
    sum
}

fn convergence(dice: &mut Dice, engine: &str) -> Verdict {
    // In two dimensions the thesis's lattice rings as a solid would, at any resolution.
    let setup = any_that(dice, |setup| {
        is_smooth(setup) && (setup.dimensions == 1 || (setup.dimensions == 2 && setup.method != "scheme=thesis"))
    });
    let coarse = [16, 10][setup.dimensions - 1];
    let finest =
        Setup { n: [16, 8][setup.dimensions - 1] * coarse, method: "solver=grid", options: "", ..setup.clone() };
    let fine = run(&finest, &Observer::PLAIN, "cpu", "")?;
    let error_at = |n: u32| {
        let mut gas = run(&Setup { n, ..setup.clone() }, &Observer::PLAIN, engine, "")?;
        let truth: Vec<_> = gas.parcels.iter().map(|own| interpolated(&fine, &finest, own.x)).collect();
        // A lattice's summed density is off by a factor of up to 1.003, which no resolution lowers and nothing feels.
        let means = [|own: &Parcel| own.rho, |own: &Parcel| own.p]
            .map(|value| truth.iter().map(value).sum::<f64>() / truth.len() as f64 / gas.mean(value));
        let [of_rho, of_p] = means.map(|factor| factor.clamp(0.996, 1.004));
        gas.parcels.iter_mut().for_each(|own| (own.rho, own.p) = (own.rho * of_rho, own.p * of_p));
        Ok::<_, String>((apart(&setup, &truth, &gas.parcels), gas))
    };
    let ((before, _), (after, gas)) = (error_at(coarse)?, error_at(3 * coarse)?);
    at_most(&format!("from {before:.2e}, the error goes to"), after, (0.7 * before).max(0.04), &setup, &gas)
}

fn going_on(dice: &mut Dice, engine: &str) -> Verdict {
    let setup = Setup::any(dice);
    // A spring that far off would throw the gas at a wall at Mach 2,000.
    let far =
        if setup.force == Force::Spring && setup.edges.iter().any(|edge| [Edge::Wall, Edge::Crossed].contains(edge)) {
            0.0
        } else {
            300.0
        };
    let seen =
        Observer { origin: DVec3::splat(dice.pick(&[0.0, far])), length: dice.pick(&[1.0, 3e18]), ..Observer::PLAIN };
    let seen = Observer { speed: seen.length, ..seen };
    let (folder, end) = (tempfile::tempdir().unwrap(), setup.t_end());
    std::fs::write(folder.path().join("own.toml"), setup.file(&seen)).unwrap();
    let psiwave = |words: String| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_psiwave"));
        let output = command.current_dir(folder.path()).args(words.split_whitespace()).output().unwrap();
        let complaint =
            || format!("{words}: {}\n{setup:?}\n{}", String::from_utf8_lossy(&output.stderr), setup.file(&seen));
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned()).ok_or_else(complaint)
    };
    let status =
        |words: String| Ok::<serde_json::Value, String>(serde_json::from_str(&psiwave(words + " --json")?).unwrap());
    let settings = setup.settings(engine);
    let plain = status(format!("run own.toml {settings} t_end={end}"))?;
    let (fingerprint, link) = (plain["fingerprint"].as_str().unwrap(), plain["link"].as_str().unwrap());
    let half = dice.between(0.1, 0.9) * end;
    psiwave(format!("run own.toml {settings} t_end={half} --dump half.npz --dump half.txt"))?;
    let same = [
        ("resumed", status(format!("run half.npz t_end={end}"))?["fingerprint"] == fingerprint),
        ("swept", psiwave(format!("sweep {link} seed=1"))?.contains(fingerprint)),
    ];
    if let Some((how, _)) = same.into_iter().find(|(_, is_same)| !is_same) {
        return Err(format!("the {how} run differs\n{setup:?}\n{link}"));
    }
    // A table starts its steps afresh where it was written, as does a stroke that pushes nothing.
    psiwave(format!("run own.toml {settings} t_end={end} then=t{half}:stir:0:0:0:1:0:0:0 --dump plain.txt"))?;
    psiwave(format!("run half.txt engine={engine} t_end={end} --dump reopened.txt"))?;
    let [plain, reopened] = ["plain.txt", "reopened.txt"].map(|name| table(&folder.path().join(name), &seen));
    let apart = apart(&setup, &plain, &reopened);
    if apart <= 0.1 { Ok(()) } else { Err(format!("the reopened table is apart by {apart:.2e}\n{setup:?}\n{link}")) }
}

fn table(path: &std::path::Path, seen: &Observer) -> Vec<Parcel> {
    let text = std::fs::read_to_string(path).unwrap();
    let is_separator = |c: char| c == ',' || c == '#' || c.is_whitespace();
    let cells = |line| str::split(line, is_separator).filter(|cell: &&str| !cell.is_empty()).collect::<Vec<_>>();
    let names = text.lines().map(cells).find(|cells| cells.contains(&"rho")).unwrap();
    let parcel = |row: Vec<&str>| {
        let value = |name: &str| row[names.iter().position(|own| *own == name).unwrap()].parse::<f64>().unwrap();
        let [v, b] = [["vx", "vy", "vz"], ["Bx", "By", "Bz"]].map(|names| DVec3::from(names.map(value)));
        seen.our_parcel(&Parcel { v, b, rho: value("rho"), p: value("P"), ..Parcel::default() })
    };
    text.lines().filter(|line| !line.starts_with('#')).map(cells).filter(|row| *row != names).map(parcel).collect()
}
