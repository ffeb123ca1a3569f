//! A run that is saved and opened equals the plain run.

use super::lattice::assert_says;
use super::*;

/// The plain run and each of its dumps must agree at `end`, in every column that is named.
fn assert_goes_on(folder: &Folder, case: &str, [half, end]: [f64; 2], columns: &str, tolerance: f64) {
    folder.run(&format!("{case} t_end={end} --dump whole.txt"));
    folder.run(&format!("{case} t_end={half} --dump half.csv --dump half"));
    for name in ["half.csv", "half"] {
        folder.run(&format!("{name} t_end={end} --dump later.txt"));
        let [later, whole] = ["later.txt", "whole.txt"].map(|name| folder.columns(name));
        assert!(whole.keys().all(|column| later.contains_key(column)), "{case} from {name}");
        for column in columns.split(' ') {
            assert_close(&format!("{column} of {case} from {name}"), &later[column], &whole[column], tolerance);
        }
    }
}

#[test]
fn a_run_that_is_one_cell_thick_goes_on_with_any_edges() {
    let folder = Folder::new();
    assert_goes_on(&folder, "shock-2a n=32 solver=grid", [0.1, 0.3], "x y z rho By", 0.02);
    let thin = |max: &str, edges: &str| {
        let dimensions = max.split(',').count();
        let min = vec!["0"; dimensions].join(",");
        format!(
            "dimensions = {dimensions}\nbox = {{ min = [{min}], max = [{max}], {edges} }}\n[[region]]\n[fields]\n\
             rho = '1 + 0.2*sin(2*pi*x)'\np = 1\nvx = '0.3*cos(2*pi*x)'"
        )
    };
    for (max, edges, solver) in [
        ("1", "periodic = [false]", "grid"),
        ("1, 0.06", "walls = [true, true]", "grid"),
        ("1, 0.06", "periodic = [true, false]", "grid"),
        ("1, 0.06, 0.25", "periodic = [false, false, true], walls = [false, true, false]", "grid"),
        ("1, 0.0625", "periodic = [true, true]", "particles"),
    ] {
        folder.write("thin.toml", thin(max, edges));
        assert_goes_on(&folder, &format!("thin.toml n=16 solver={solver}"), [0.0, 0.2], "x rho vx", 1e-3);
    }
}

#[test]
fn a_run_in_64_bits_goes_on_in_64() {
    let folder = Folder::new();
    let wave = "dimensions = 1\nbox = { min = [0], max = [1] }\n[[region]]\n[fields]\nrho = '1 + 1e-7*sin(2*pi*x)'\np = '1 + 1e-7*sin(2*pi*x)'";
    folder.write("wave.toml", wave);
    for solver in ["particles", "grid"] {
        let case = format!("wave.toml n=24 precision=64 solver={solver}");
        folder.run(&format!("{case} t_end=0.2 --dump whole.txt"));
        folder.run(&format!("{case} t_end=0 --dump first.txt --dump first"));
        folder.run("first --dump again.txt");
        for name in ["first.txt", "first", "again.txt"] {
            folder.run(&format!("{name} t_end=0.2 --dump later.txt"));
            assert_close(name, &folder.columns("later.txt")["vx"], &folder.columns("whole.txt")["vx"], 1e-3);
        }
        folder.run("first.txt precision=32 --dump single.csv");
        assert_says(&folder.text("single.csv"), "# precision 32 bits");
    }
}

#[test]
fn a_switch_that_remembers_goes_on_from_where_it_stood() {
    let folder = Folder::new();
    for switches in ["resistivity=pm05 conductivity=pm05", "resistivity=fading conductivity=rh12"] {
        assert_goes_on(
            &folder,
            &format!("orszag-tang n=12 courant=0.05 {switches}"),
            [0.2, 0.25],
            "Bx u alpha_B alpha_u",
            0.03,
        );
    }
}

#[test]
fn a_field_from_an_euler_potential_goes_on_from_it() {
    let folder = Folder::new();
    assert_goes_on(&folder, "orszag-tang n=12 field=euler", [0.1, 0.2], "Bx By vx", 0.01);
    assert_goes_on(&folder, "blast n=12 field=euler", [0.005, 0.01], "Bx By vx", 0.02);
}

#[test]
fn our_own_files_are_known_when_they_are_cut_short() {
    let folder = Folder::new();
    folder.run("orszag-tang n=8 t_end=0.05 --dump a.csv --dump a");
    let text = folder.text("a.csv");
    let short = &text[..=text.trim_end().rfind('\n').unwrap()];
    for cut in [short, &text[..text.len() - 6]] {
        folder.write("cut.csv", cut);
        folder.refuse("run cut.csv", "cut short");
    }
    folder.write("whole.csv", text.trim_end());
    folder.write("fewer.csv", short.replace("# rows written 80\n", ""));
    assert_eq!([&folder.run("whole.csv")["particles"], &folder.run("fewer.csv")["particles"]], [80, 79]);
    let dump = folder.bytes("a");
    folder.write("cut", &dump[..dump.windows(9).rposition(|bytes| bytes == b"psiwave ?").unwrap() - 4]);
    assert_says(&folder.convert("cut").1, "lost its last record");
}

#[test]
fn an_inflow_is_fed_as_in_the_unbroken_run_or_the_run_is_refused() {
    let folder = Folder::new();
    let case = "colliding-streams n=12 rows=4";
    folder.run(&format!("{case} t_end=0.02 --dump s.npz --dump s.csv --dump s"));
    let [resumed, unbroken] = ["s.npz", case].map(|start| folder.run(&format!("{start} t_end=0.05")));
    assert_eq!((&resumed["fingerprint"], &resumed["link"]), (&unbroken["fingerprint"], &unbroken["link"]));
    folder.run("s.csv --dump again.npz --dump again.csv");
    folder.run("s.npz t_end=0 --dump converted.csv");
    for name in ["s.csv", "s", "again.npz", "again.csv", "converted.csv"] {
        folder.refuse(&format!("run {name} t_end=0.05"), "runs out at t = 0.02");
    }
    // This tube's feed lasts until 0.2 whatever its t_end, so there is nothing to run again.
    let case = "shock-tube n=16 rows=4 vx_l=0.3";
    folder.run(&format!("{case} t_end=0.02 --dump s.npz"));
    assert_eq!(folder.run("s.npz t_end=0.04")["notes"], "");
    assert_goes_on(&folder, case, [0.02, 0.04], "x rho", 0.01);
}

#[test]
fn held_particles_are_found_in_a_table_that_has_been_sorted() {
    let folder = Folder::new();
    folder.run("shock-tube n=16 rows=4 vx_l=0.3 t_end=0.02 --dump s.txt");
    let text = folder.text("s.txt");
    let (above, rows) = text.split_once("alpha\n").unwrap();
    folder.write("sorted.txt", format!("{above}alpha\n{}\n", rows.lines().rev().collect::<Vec<_>>().join("\n")));
    let [plain, mut sorted] = ["s.txt", "sorted.txt"].map(|name| folder.convert(name).0["boundary"].clone());
    sorted.reverse();
    assert_eq!(plain, sorted);
}

#[test]
fn changes_that_were_still_to_come_happen_at_their_own_moments() {
    let folder = Folder::new();
    for solver in ["particles", "grid"] {
        let changes = "1:dye:0.3:0.3:0:0.2:1:0:0,t0.15:stir:0.5:0.5:0:0.3:1:0:0,t0.18:ohmic:0.02";
        let case = format!("orszag-tang n=12 solver={solver} then={changes}");
        assert_goes_on(&folder, &case, [0.1, 0.2], "vx Bx dye", 0.03);
    }
    let steps = folder.run("orszag-tang n=12 then=40:clean t_end=0.1 --dump a.csv")["steps"].as_u64().unwrap();
    assert_says(folder.run("a.csv")["link"].as_str().unwrap(), &format!("then={}:clean", 40 - steps));
}

#[test]
fn a_resumed_run_has_the_picture_of_the_unbroken_one() {
    let folder = Folder::new();
    folder.run("rotor n=12 t_end=0.02 --dump early.csv");
    for start in ["rotor n=12", "rotor n=12 solver=grid", "early.csv"] {
        folder.run(&format!("{start} show=vx t_end=0.15 --dump whole.png"));
        folder.run(&format!("{start} t_end=0.05 --dump a.npz"));
        folder.run("a.npz t_end=0.1 --dump b.npz");
        folder.run("b.npz show=vx t_end=0.15 --dump resumed.png");
        assert!(folder.bytes("resumed.png") == folder.bytes("whole.png"), "{start}");
    }
}

#[test]
fn a_parameter_that_hides_a_key_is_not_taken_for_it_when_a_run_goes_on() {
    let folder = Folder::new();
    let parameters = "parameter = [{ key = 'lines', default = 1 }, { key = 'resistivity', default = 2 }]";
    folder.write("own.toml", format!("extends = 'orszag-tang'\n{parameters}\nfields.vz = 'lines'"));
    folder.run("own.toml n=8 scheme=sharp t_end=0.05 --dump own.npz --dump own.csv");
    for key in ["lines", "resistivity"] {
        folder.refuse(&format!("run own.npz {key}=3"), &format!("{key}: is fixed by the checkpoint's particles"));
    }
    let listed = String::from_utf8(folder.psiwave("list own.csv").stdout).unwrap();
    assert!(listed.contains("\nscheme=sharp\n") && listed.contains("\nresistivity=relative\n"), "{listed}");
}
