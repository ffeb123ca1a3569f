//! `list`, `run`, `sweep` and `bench`.

use super::*;

#[test]
fn list_names_every_problem_and_help_every_key() {
    let folder = Folder::new();
    let listed = String::from_utf8(folder.psiwave("list").stdout).unwrap();
    assert!(listed.lines().any(|line| line.starts_with("advection ")));
    assert_eq!(listed.lines().count(), repository("problems").read_dir().unwrap().count());
    assert!(String::from_utf8(folder.psiwave("run --help").stdout).unwrap().contains("subcycle_tolerance"));
}

#[test]
fn a_run_reports_itself_and_its_link_repeats_it() {
    let folder = Folder::new();
    let status = folder.run("advection n=20 sigma=0.2 t_end=0.25 paused=1 embed=1 --history h.csv --dump a.csv");
    assert_eq!(status["link"], "?v=2&problem=advection&n=20&t_end=0.25&engine=cpu&sigma=0.2");
    assert_eq!((&status["engine"], &status["particles"], &status["time"]), (&"cpu".into(), &400.into(), &0.25.into()));
    assert_eq!(
        folder.run(&format!("https://example.org/{}", status["link"].as_str().unwrap()))["fingerprint"],
        status["fingerprint"]
    );

    let (history, table) = (folder.columns("h.csv"), folder.columns("a.csv"));
    let last = |name: &str| *history[name].last().unwrap();
    assert_eq!((history["t"][0], last("t"), last("step")), (0.0, 0.25, status["steps"].as_f64().unwrap()));
    let magnetic = (0..400).map(|row| {
        table["m"][row] / table["rho"][row]
            * ["Bx", "By", "Bz"].map(|name| table[name][row].powi(2)).iter().sum::<f64>()
            / 2.0
    });
    assert_close("magnetic", &[last("magnetic")], &[magnetic.sum()], 1e-6);
    assert_close(
        "divb_mean",
        &[last("divb_mean")],
        &[table["divB"].iter().map(|value| value.abs() / 400.0).sum()],
        1e-6,
    );
    assert_close(
        "total",
        &[last("total")],
        &[["kinetic", "magnetic", "thermal", "psi_energy"].map(last).iter().sum()],
        1e-8,
    );
    assert!(
        folder
            .text("a.csv")
            .lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(|line| line.split(','))
            .all(|field| field.len() <= 15)
    );
}

#[test]
fn bad_input_exits_with_2_before_any_work() {
    let folder = Folder::new();
    for (words, cause) in [
        ("run vortex", "the problems are"),
        ("run advection sigma", "key=value"),
        ("run advection n=50000", "limit"),
        ("run advection t_end=1e6 --dump a.fits", "no dump format"),
        ("run advection t_end=1e6 --history h.txt", ".csv or an .ev"),
        ("run advection t_end=1e6 --dump nowhere/a.csv", "cannot be written"),
        ("run advection n=8 --dump nowhere/", "is a folder"),
        ("run advection n=8 --dump a.csv --every 0", "above zero"),
        ("run missing.toml", "there is no file"),
        ("sweep advection t_end=1e6 sigma=0.1,99", "sigma"),
    ] {
        folder.refuse(words, cause);
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 0);
}

#[test]
fn an_unstable_run_exits_with_3_after_writing_its_last_good_state() {
    let folder = Folder::new();
    let output =
        folder.psiwave("run free-boundary n=20 t_end=9 cleaning=unconstrained --json --dump a.csv --history h.csv");
    let status: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.code() == Some(3) && status["unstable"].is_string());
    assert_close(
        "the last time",
        &[*folder.columns("h.csv")["t"].last().unwrap()],
        &[status["time"].as_f64().unwrap()],
        1e-8,
    );
    assert!(folder.columns("a.csv").values().flatten().all(|value| value.is_finite()));
}

#[test]
fn a_series_has_the_dumps_of_separate_runs_and_changes_nothing() {
    let folder = Folder::new();
    let with_series = folder.run("orszag-tang n=12 t_end=0.35 --every 0.1 --dump s.txt --dump s");
    assert_eq!(with_series["fingerprint"], folder.run("orszag-tang n=12 t_end=0.35")["fingerprint"]);
    folder.run("orszag-tang n=12 t_end=0.3 --dump alone.txt");
    assert_eq!(folder.columns("s_00003.txt"), folder.columns("alone.txt"));
    assert!(folder.path("s_00000").exists() && folder.path("s_00004").exists() && !folder.path("s_00005").exists());
}

#[test]
fn a_picture_is_a_png_of_the_view_asked_for() {
    let folder = Folder::new();
    let picture = |words: &str| {
        folder.run(&format!("{words} t_end=0.02 --dump a.png"));
        let mut reader = png::Decoder::new(std::io::Cursor::new(folder.bytes("a.png"))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels
    };
    let pictures = ["blast n=16", "blast n=16 show=b lines=1", "sod n=80", "advection-3d n=8 turn=20"].map(picture);
    assert!(pictures.windows(2).all(|two| two[0] != two[1]));
    assert!(pictures.iter().all(|pixels| pixels.chunks(3).collect::<std::collections::BTreeSet<_>>().len() > 100));
}

#[test]
fn list_takes_a_file_or_a_link() {
    let folder = Folder::new();
    folder.write("own.toml", "extends = 'rotor'\n[[parameter]]\nkey = 'knob'\ndefault = 7");
    folder.run("own.toml n=8 knob=3 t_end=0 --dump own.npz");
    for (case, line) in [("own.toml", "knob=7"), ("own.npz", "knob=3"), ("?problem=sod&n=20", "n=20")] {
        let listed = String::from_utf8(folder.psiwave(&format!("list {case}")).stdout).unwrap();
        assert!(listed.lines().any(|own| own == line), "{case}: {listed}");
    }
}

#[test]
fn looking_for_a_gpu_with_no_desktop_prints_no_error() {
    let output = Folder::new().shell("unset XDG_RUNTIME_DIR; psiwave run sod n=20 t_end=0");
    assert_eq!((output.status.code(), said(&output)), (Some(0), String::new()));
}

#[test]
fn a_growth_rate_is_the_modes_own_and_says_what_grows() {
    let folder = Folder::new();
    let mode = folder.run("mri-mode solver=grid n=32 t_end=8 threads=1 --analysis a");
    assert_close("the rate", &[mode["growth_rate"].as_f64().unwrap()], &[0.75], 0.1);
    assert_close("the theory", &[mode["growth_theory"].as_f64().unwrap()], &[0.75], 1e-9);
    assert_eq!(mode["growth_of"], "velocity amplitude");
    assert_eq!(folder.run("roberts n=8 t_end=0.5 average_from=0 --analysis a")["growth_of"], "field amplitude");

    // With no theory, it is an energy's: twice the ηk² at which this field decays.
    let fields = "[fields]\nrho = 1\np = 1\nby = '1e-3*sin(2*pi*x)'";
    folder.write("decay.toml", format!("dimensions = 1\nbox = {{ min = [0], max = [1] }}\n[[region]]\n{fields}"));
    let decay = folder.run("decay.toml solver=grid ohmic=0.01 threads=1 --analysis a");
    assert_eq!(decay["growth_of"], "magnetic energy");
    let expected = -0.02 * std::f64::consts::TAU.powi(2);
    assert_close("the rate", &[decay["growth_rate"].as_f64().unwrap()], &[expected], 0.02);
}

#[test]
fn the_benchmark_times_every_path() {
    let table = String::from_utf8(Folder::new().psiwave("bench --small --seconds 0").stdout).unwrap();
    for row in [
        "2D, CPU",
        "3D, WebGPU",
        "ten times the particles",
        "h varying 30-fold",
        "over Phantom",
        "over Athena++",
        "Dispatches",
        "Time to that error with cells",
        "Lanes of use",
    ] {
        assert!(table.contains(row), "{row}: {table}");
    }
    // Times vary, but these do not.
    let checks: Vec<&str> = table.lines().filter(|line| line.contains("against CPU f64")).collect();
    assert!(checks.len() == 2 && checks.iter().all(|line| line.ends_with("| met |")), "{table}");
}

#[test]
fn the_benchmark_times_each_dispatch_of_a_link() {
    let words = "bench --seconds 0 --link problem=sod&n=40&engine=gpu --link problem=sod&n=40&engine=gpu&solver=grid";
    let table = String::from_utf8(Folder::new().psiwave(words).stdout).unwrap();
    let rows: Vec<_> = table.lines().skip(2).collect();
    assert!(rows.len() == 2 && rows[0].contains("`forces`") && rows[1].contains("`exchange_cells`"), "{table}");
}

#[test]
fn a_cases_shaders_are_listed_and_printed() {
    let folder = Folder::new();
    let printed = |words: &str| String::from_utf8(folder.psiwave(words).stdout).unwrap();
    assert!(printed("shaders sod n=64 engine=gpu").lines().any(|line| line == "forces total_step"));
    assert!(printed("shaders orszag-tang n=8 --print forces").contains("physics/ideal_mhd.rs:"));
    assert!(printed("shaders orszag-tang n=8 solver=grid --print exchange_cells").contains("physics/riemann.rs:"));
    assert_eq!(printed("shaders sod n=64 --print force"), "");
}
