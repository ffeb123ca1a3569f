//! Units are read, numbers of any size run in single precision, and both come back as the file had them.

use super::lattice::{assert_says, assert_uniform, cube, table};
use super::*;

const GRAVITY: f64 = 6.6743e-8;
const AU: f64 = 1.495_978_707e13;
const SUN: f64 = 1.988_41e33;

/// `cube` with each quantity multiplied by its factor: length, mass, speed, field, heat and density.
fn scaled(headings: &str, [x, m, v, b, u, rho]: [f64; 6]) -> String {
    let (wave, b, h, m, u) = (0.1 * v, 0.1 * b, 0.3 * x, m / 64.0, 1.5 * u);
    table(3, 4, headings, &format!("{x:e}*x {x:e}*y {x:e}*z {wave:e}*wave 0 0 {b:e} 0 0 {h:e} {m:e} {u:e} {rho:e}"))
}

fn headed([x, m, v, b, u, rho]: [&str; 6]) -> String {
    format!(
        "x [{x}],y [{x}],z [{x}],vx [{v}],vy [{v}],vz [{v}],Bx [{b}],By [{b}],Bz [{b}],h [{x}],m [{m}],u [{u}],rho [{rho}]"
    )
}

/// The run of `name` must be that of `cube`, in other units, and so again after each kind of dump.
fn assert_runs_like_the_cube(folder: &Folder, name: &str, factors: [f64; 6], time: f64, settings: &str) {
    let [x, m, v, b, u, rho] = factors;
    folder.write("cube.csv", cube());
    folder.run(&format!("cube.csv t_end=0.4 {settings} --dump plain.txt --history plain.csv"));
    let (plain, end) = (folder.columns("plain.txt"), 0.4 * time);
    let dumps = "--dump half.csv --dump half --dump half.npz";
    folder.run(&format!("{name} t_end={:e} {settings} {dumps}", end / 2.0));
    for (start, tolerance) in
        [(&*format!("{name} {settings}"), 1e-4), ("half.npz", 1e-4), ("half.csv", 0.02), ("half", 0.02)]
    {
        let status = folder.run(&format!("{start} t_end={end:e} --dump own.txt --history own.csv"));
        assert_close("the time", &[status["time"].as_f64().unwrap()], &[end], 1e-12);
        let own = folder.columns("own.txt");
        for (column, factor) in [("x", x), ("m", m), ("vx", v), ("Bx", b), ("u", u), ("rho", rho)] {
            let expected: Vec<_> = plain[column].iter().map(|value| value * factor).collect();
            assert_close(&format!("{column} from {start}, {}", status["notes"]), &own[column], &expected, tolerance);
        }
        for (column, factor) in [("t", time), ("magnetic", m * v * v), ("rho_max", rho)] {
            let [own, plain] = ["own.csv", "plain.csv"].map(|name| *folder.columns(name)[column].last().unwrap());
            assert_close(column, &[own], &[plain * factor], tolerance);
        }
    }
}

#[test]
fn numbers_of_any_size_run_in_single_precision() {
    let folder = Folder::new();
    for (x, rho, v) in [(1e17, 1e-18, 2e4), (1e12, 1e-22, 1.0), (3e22, 1e-26, 1e7), (1e-9, 1e3, 1e3), (1e6, 1e14, 1e9)]
    {
        let factors = [x, rho * x * x * x, v, f64::sqrt(rho) * v, v * v, rho];
        folder.write("t.csv", scaled("x,y,z,vx,vy,vz,Bx,By,Bz,h,m,u,rho", factors));
        assert_runs_like_the_cube(&folder, "t.csv", factors, x / v, "precision=32");
    }
}

#[test]
fn named_units_are_converted_and_written_back() {
    let folder = Folder::new();
    let gauss = |rho: f64, v: f64| (4.0 * std::f64::consts::PI * rho).sqrt() * v;
    let cloud = SUN / AU.powi(3);
    // Each has the gas's length, mass, speed, field, heat and density in those units, and its crossing time in seconds.
    for (units, factors, time) in [
        (["cm", "g", "cm/s", "G", "erg/g", "g/cm^3"], [1.0, 1.0, 1.0, gauss(1.0, 1.0), 1.0, 1.0], 1.0),
        (["m", "kg", "m s^-1", "mT", "J/kg", "kg m-3"], [2.0, 8.0, 3.0, 0.1 * gauss(1e-3, 300.0), 9.0, 1.0], 2.0 / 3.0),
        (
            ["au", "M_{Sun}", "km/s", "μG", "erg/g", "g/cm³"],
            [1.0, 1.0, 30.0, 1e6 * gauss(cloud, 3e6), 9e12, cloud],
            AU / 3e6,
        ),
    ] {
        folder.write("t.csv", scaled(&headed(units), factors));
        assert_runs_like_the_cube(&folder, "t.csv", factors, time, "");
        assert_says(&folder.text("own.txt"), &format!("# field in {}\n", units[3]));
    }
    // Here gravity is the G of physics, and so the cube's G = 1 needs this speed.
    let v = (GRAVITY * SUN / AU).sqrt();
    let factors = [1.0, 1.0, v / 1e5, gauss(cloud, v), v * v, cloud];
    folder.write("t.csv", scaled(&headed(["au", "Msun", "km/s", "G", "erg/g", "g/cm^3"]), factors));
    assert_runs_like_the_cube(&folder, "t.csv", factors, AU / v, "self_gravity=1");
}

#[test]
fn units_may_stand_in_a_row_differ_between_columns_or_be_given_by_hand() {
    let folder = Folder::new();
    let values = "x 100*y 0 0 1e-4 0.2 0.02777778 1.5";
    for (headings, words) in [
        ("x [m],y [cm],vx,vy,Bx (T),h,m [kg],u", ""),
        ("x,y,vx,vy,Bx,h,m,u\nm,cm,m/s,m/s,T,m,kg,J/kg", ""),
        ("x / m,y_cm,vx,vy,Bx / T,h,m / kg,u", ""),
        ("x,y,vx,vy,Bx,h,m,u", "--columns x=x[m],y=y[cm],bx=Bx[T],m=m[kg]"),
    ] {
        folder.write("t.csv", table(2, 6, headings, values));
        folder.run(&format!("t.csv {words} --dump out.txt --history h.csv"));
        assert_close("y", &folder.columns("out.txt")["y"][35..], &[11.0 / 12.0], 1e-12);
        assert_close("joules", &folder.columns("h.csv")["magnetic"], &[1e-8 / (8e-7 * std::f64::consts::PI)], 0.01);
    }
}

#[test]
fn a_unit_that_is_unknown_or_assumed_is_reported() {
    let folder = Folder::new();
    for unit in ["smoot", "cm"] {
        folder.write("t.csv", cube().replacen("x,y,z,vx,", &format!("x [pc],y,z,vx [{unit}],"), 1));
        assert_says(&folder.convert("t.csv").1, &format!("\"{unit}\" is no unit of speed"));
        folder.refuse("run t.csv t_end=1", "--columns 'vx=vx[UNIT]'");
    }
    folder.write("t.csv", cube().replacen("vx,", "vx [cm/s],", 1));
    let (columns, notes) = folder.convert("t.csv");
    assert_says(&notes, "x in cm; m in g");
    assert_says(&notes, "B with μ₀ = 1, and not in gauss");
    assert_uniform(&columns, &[("Bx", 0.1)], 1e-12);
}

/// SPLASH scales a dump by the units in its header, and names those that it then shows.
#[test]
fn what_splash_writes_by_default_opens_with_the_same_physics() {
    let folder = Folder::new();
    let physical = "extends = 'orszag-tang-3d'\n[physics]\nlength_unit = 3e13\nmass_unit = 4e33";
    folder.write("physical.toml", physical);
    let second = (27e39 / (GRAVITY * 4e33)).sqrt();
    for (case, length, time) in [("physical.toml", 3e13 / AU, second), ("orszag-tang-3d", 1.0, 1.0)] {
        folder.run(&format!("{case} n=8 t_end=0.1 --dump a_00000 --dump a.txt --history a-history.csv"));
        let ratio = |name: &str, column: &str| {
            let history = folder.columns(name);
            history[column].last().unwrap() / history["thermal"].last().unwrap()
        };
        for (format, name) in [("ascii", "a_00000.ascii"), ("csv", "a_00000.csv"), ("phantom", "a_00000.tmp")] {
            let output = folder.command("splash").args(["to", format, "-f", "phantom", "a_00000"]).output().unwrap();
            assert!(folder.path(name).exists(), "{}", String::from_utf8_lossy(&output.stdout));
            let status = folder.run(&format!("{name} --dump b.txt --history b-history.csv"));
            let (notes, x) = (status["notes"].as_str().unwrap(), folder.columns("a.txt")["x"].clone());
            assert_close(notes, &folder.columns("b.txt")["x"], &x.iter().map(|x| x * length).collect::<Vec<_>>(), 1e-4);
            for energy in ["kinetic", "magnetic"] {
                assert_close(notes, &[ratio("b-history.csv", energy)], &[ratio("a-history.csv", energy)], 0.01);
            }
            // Its .csv has no time, and the others have it in days.
            let (now, unit) =
                (status["time"].as_f64().unwrap(), if format == "csv" || time == 1.0 { 1.0 } else { 86_400.0 });
            assert_close(notes, &[now], &[if format == "csv" { 0.0 } else { 0.1 * time / unit }], 1e-3);
            assert!(folder.run(&format!("{name} t_end={:e}", now + 0.05 * time / unit))["steps"].as_u64() > Some(1));
        }
    }
}

/// The fixture is a cube in astronomers' units with self-gravity, as we write it back.
#[test]
fn a_stored_table_keeps_its_units_and_its_gravity() {
    let folder = Folder::new();
    folder.write("old.csv", include_str!("../fixtures/table-v1-units.csv"));
    folder.run("old.csv --dump now.txt --history h.csv");
    assert_uniform(&folder.columns("now.txt"), &[("rho", 5.9407e-7), ("m", 0.015625)], 1e-3);
    // A uniform cube has a potential energy of −0.941 G M²/L, and softening takes a little of that. Repeated, it has none.
    let alone = -0.941 * GRAVITY * SUN / AU / 1e10;
    assert!((0.0..-0.1 * alone).contains(&folder.columns("h.csv")["potential"][0]));
    folder.run("old.csv periodic_x=0 periodic_y=0 periodic_z=0 --history h.csv");
    assert_close("potential", &folder.columns("h.csv")["potential"], &[alone], 0.1);
}

#[test]
fn units_that_are_stated_away_from_the_headings_are_found() {
    let folder = Folder::new();
    let (names, values) = ("x,y,vx,vy,Bx,h,m,u", "x y 0 0 1e-4 0.2 0.02777778 1.5");
    let ecsv = "# - {name: x, unit: m, datatype: float64}\n# - {name: Bx, unit: T, datatype: float64}";
    for (headings, separator) in [
        (format!("# Units: SI\n{names}"), ","),
        (format!("# units: m, kg, m/s, tesla\n{names}"), ","),
        (format!("# lengths in metres, B in tesla\n{names}"), ","),
        (format!("{ecsv}\n{names}"), " "),
        (format!("m,m,m/s,m/s,T,m,kg,J/kg\n{names}"), ","),
        (format!("{names}\nm,m,m/s,m/s,T"), ","),
        (format!("{names}\n[m],[m],[m s^-1],[m s^-1],[T],[m],[kg],[J/kg]"), " "),
    ] {
        let (preamble, table_names) = headings.split_at(headings.find(names).unwrap());
        folder.write("t.csv", format!("{preamble}{}", table(2, 6, table_names, values).replace(',', separator)));
        folder.run("t.csv --history h.csv");
        assert_close(&headings, &folder.columns("h.csv")["magnetic"], &[1e-8 / (8e-7 * std::f64::consts::PI)], 0.01);
    }
    folder.write("t.csv", table(2, 6, &format!("# units: pc, au, km/s\n{names}"), values));
    folder.refuse("run t.csv t_end=1", "both pc and au for length");
}

#[test]
fn gravity_has_natures_g_wherever_units_allow_and_says_so_where_not() {
    let folder = Folder::new();
    let potential = |words: &str| {
        let notes = folder.run(&format!("{words} self_gravity=1 --history h.csv"))["notes"].to_string();
        (folder.columns("h.csv")["potential"][0], notes.contains("G is taken to be 1"))
    };
    folder.write("plain.csv", cube());
    folder.write("cgs.csv", scaled(&headed(["cm", "g", "cm/s", "G", "erg/g", "g/cm^3"]), [1.0; 6]));
    folder.run("cgs.csv --dump again.csv --dump again");
    let (plain, is_said) = potential("plain.csv");
    assert!(is_said);
    for name in ["cgs.csv", "again.csv", "again"] {
        assert!(!potential(name).1);
        assert_close(name, &[potential(name).0], &[GRAVITY * plain], 1e-4);
    }
}
