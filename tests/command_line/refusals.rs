//! A refusal or a warning names its true cause, and the way out.

use super::lattice::{assert_says, cube, table};
use super::*;

#[test]
fn a_file_of_another_format_is_named() {
    let folder = Folder::new();
    folder.run("sod n=20 t_end=0 --dump a.vtk --dump a.png --history a.ev --grid a.npy");
    folder.run("sod n=20 t_end=0 --history a.csv");
    let record = |length: u32| [&length.to_le_bytes()[..], &vec![0; length as usize], &length.to_le_bytes()].concat();
    folder.write("gadget", record(256));
    folder.write("unknown", record(40));
    folder.write("a.h5", b"\x89HDF\r\n\x1a\n\0\0");
    folder.write("a.gz", b"\x1f\x8b\x08\0");
    folder.write("a.xlsx", b"PK\x03\x04 xl/workbook.xml");
    for (name, cause) in [
        ("a.vtk", "a VTK file"),
        ("a.png", "a PNG picture"),
        ("a.ev", "an .ev file"),
        ("a.csv", "a run's history"),
        ("a.npy", "a NumPy array"),
        ("gadget", "splash to ascii -f gadget"),
        ("unknown", "a binary file of an unknown kind"),
        ("a.h5", "an HDF5 file"),
        ("a.gz", "unpack it"),
        ("a.xlsx", "save it as .csv"),
    ] {
        folder.refuse(&format!("run {name}"), cause);
    }
}

#[test]
fn the_particle_at_fault_is_named() {
    let folder = Folder::new();
    let heap: String = (1..12).map(|number| format!("0.4,0.4,0.4,{number},0,0,0,0,0,0.3,0.015625,1.5,1\n")).collect();
    folder.write("t.csv", cube() + &heap);
    folder.refuse(
        "run t.csv",
        "11 particles lie in the same place, so no smoothing length fits them; the first is the particle on line 66",
    );
    folder.write("t.csv", cube() + "0.4,0.4,0.4,0,0,0,0,0,0,0.3,-1,1.5,1");
    folder.refuse("run t.csv", "the particle on line 66 has m = -1e0, which must be above zero");
}

#[test]
fn a_reference_takes_the_pressure_that_its_run_has() {
    let folder = Folder::new();
    let value = |physics: &str, fields: &str, reference: &str, settings: &str| {
        let periodic = !reference.contains("riemann");
        let space = format!("dimensions = 1\nbox = {{ min = [-1], max = [1], periodic = [{periodic}] }}\n[[region]]");
        folder
            .write("own.toml", format!("{space}\n[physics]\n{physics}\n[fields]\n{fields}\n[reference]\n{reference}"));
        folder.run(&format!("own.toml threads=1 {settings}"))["reference_error"].as_f64().unwrap()
    };
    let isothermal = "eos = 'isothermal'\nsound_speed = 2";
    let wave = "rho = 1\nbx = 1\nby = '0.01*sin(pi*(x - t))'\nvy = '-0.01*sin(pi*(x - t))'";
    for (physics, heat) in [(isothermal, ""), ("gamma = 1.4", "u = 3")] {
        for (quantity, solver) in [("by", "particles"), ("pressure", "particles"), ("pressure", "grid")] {
            let reference = format!("kind = 'fields'\nquantity = '{quantity}'");
            let error = value(physics, &format!("{wave}\n{heat}"), &reference, &format!("solver={solver} t_end=0.5"));
            assert!(error < 0.02, "{physics}, {quantity}, {solver}: {error}");
        }
        for field in ["", "bx = 0.5\nby = 'if(x < 0, 1, 0.3)'"] {
            let tube = format!("rho = 'if(x < 0, 1, 0.125)'\n{heat}\n{field}");
            let error = value(physics, &tube, "kind = 'riemann'\nquantity = 'pressure'", "solver=grid n=400 t_end=0.2");
            assert!(error < 0.003, "{physics}, {field}: {error}");
        }
    }
}

#[test]
fn a_faulty_reference_is_refused_before_the_run() {
    let folder = Folder::new();
    for (reference, cause) in [("kind = 'curve'", "needs a quantity"), ("kind = 'drop'", "needs fields.radius")] {
        folder.write("own.toml", format!("extends = 'advection'\n[reference]\n{reference}"));
        folder.refuse("run own.toml n=8 t_end=0.1 --dump a.csv", cause);
        folder.refuse("sweep own.toml n=8,10 t_end=0.1 --output a.csv", cause);
        assert!(!folder.path("a.csv").exists());
    }
}

#[test]
fn a_run_that_runs_out_of_heat_names_the_particle() {
    for engine in ["cpu", "gpu"] {
        let case = format!("run sod n=40 viscosity=none conductivity=none courant=1 t_end=1 engine={engine}");
        let folder = Folder::new();
        let output = folder.psiwave(&format!("{case} --dump last.txt"));
        assert_eq!(output.status.code(), Some(3));
        let message = said(&output);
        let (number, rest) =
            message.split_once("the thermal energy of particle ").unwrap().1.split_once(", at (").unwrap();
        let (number, x): (usize, f64) = (number.parse().unwrap(), rest.split_once(')').unwrap().0.parse().unwrap());
        let last = folder.columns("last.txt");
        assert!((last["x"][number] - x).abs() < 2.0 * last["h"][number], "{message}");
    }
}

#[test]
fn particles_that_single_precision_cannot_place_get_double() {
    let folder = Folder::new();
    let rows = (0..40).map(|row| format!("{},0,0.025,1.5\n", 1e6 + f64::from(row) / 40.0));
    folder.write("far.csv", format!("x,vx,m,u\n{}", rows.collect::<String>()));
    assert_says(&folder.run("far.csv t_end=0.01 --dump later.txt")["notes"].to_string(), "runs with precision=64");
    assert_close("rho", &folder.columns("later.txt")["rho"][15..25], &[1.0; 10], 0.01);
    folder.refuse("run far.csv precision=32", "it runs with precision=64");
}

#[test]
fn a_file_that_needs_double_precision_takes_the_cpu_though_the_gpu_is_asked_for() {
    let folder = Folder::new();
    let rows = (0..40).map(|row| format!("{},0,0.025,1.5\n", 1e6 + f64::from(row) / 40.0));
    folder.write("far.csv", format!("x,vx,m,u\n{}", rows.collect::<String>()));
    folder.run("problem=sod n=64 t_end=0.01 precision=64 --dump double.txt");
    for file in ["far.csv", "double.txt"] {
        let summary = folder.run(&format!("{file} engine=gpu t_end=0.02"));
        assert_says(&summary["notes"].to_string(), "runs with precision=64, on the CPU");
    }
    let summary = folder.run("double.txt engine=gpu precision=32 t_end=0.02");
    assert!(!summary["notes"].to_string().contains("precision=64"), "{summary}");
}

#[test]
fn a_run_that_crawls_names_the_particle_that_sets_its_step() {
    let folder = Folder::new();
    let gas = table(2, 6, "x,y,vx,vy,Bx,By,m,u", "x y 0 0 0.1 0 0.0278 1.5");
    folder.write("t.csv", format!("{gas}1e6,0.1,0,0,0.1,0,0.0278,1.5"));
    let notes = folder.run("t.csv t_end=0.0015 scheme=thesis")["notes"].to_string();
    assert_says(&notes, "Particle 37 sets the step. It lies at (1.0e6, 0.1)");
    // As many steps are no cause for a warning where every particle needs them.
    assert!(!folder.run("sod n=8 t_end=0.2 courant=0.001 overclean=1")["notes"].to_string().contains("sets the step"));
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_fit_in_memory_is_refused_at_once() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("large.csv")).unwrap().set_len(300 << 20).unwrap();
    for (case, task) in [
        ("orszag-tang n=1900", "a run of"),
        ("turbulence solver=grid n=256", "a run of"),
        ("sedov n=8 t_end=1e6 grid=256 --grid g.npy", "writing g.npy"),
        ("sedov n=8 t_end=1e6 grid=256 --analysis a", "writing a-spectra.csv"),
        ("orszag-tang solver=grid n=800 --dump a.txt", "writing a.txt"),
        ("large.csv", "opening large.csv"),
    ] {
        let output = folder.shell(&format!("ulimit -v 480000; psiwave run {case} engine=cpu threads=1"));
        assert_eq!(output.status.code(), Some(1), "{case}: {}", said(&output));
        [task, "GB of memory"].iter().for_each(|words| assert_says(&said(&output), words));
    }
    // Nothing can tell how much a pipe will bring.
    let output = folder.shell("ulimit -v 200000; cat large.csv | psiwave run /dev/stdin");
    assert_eq!(output.status.code(), Some(1));
    assert_says(&said(&output), "bytes of memory");
}

#[test]
fn a_problem_file_takes_each_entry_only_in_its_own_type() {
    let folder = Folder::new();
    for (entry, cause) in [
        (
            "[physics]\ngravity = -0.5",
            "line 3: gravity is true or false, not \"-0.5\". It turns on self-gravity. A uniform",
        ),
        ("[physics]\ngamma = true", "line 3: this entry takes a value"),
        ("[physics]\ncarry = 2", "carry is true or false"),
        ("[fields]\nrho = true", "line 3: this entry takes a value"),
        ("[defaults]\nsigma = true", "line 3: this entry takes a value"),
        ("[box]\nmin = [0, 0, 0]\nmax = [1, 1, 1]\nperiodic = [true, 0.5, true]", "line 5: periodic is true or false"),
        ("[box]\nmin = [0, 0, false]\nmax = [1, 1, 1]", "line 3: this entry takes a value"),
        ("[[region]]\nequal_masses = 0.01", "equal_masses is true or false"),
    ] {
        folder.write("own.toml", format!("extends = 'sedov'\n{entry}"));
        folder.refuse("run own.toml n=6 t_end=0", cause);
    }
    folder.write("own.toml", "extends = 'sedov'\n[physics]\ngravity = 1");
    assert_says(&folder.run("own.toml n=6 t_end=0")["notes"].to_string(), "gravity = 1 is read as true");
}

#[test]
fn gas_that_is_driven_into_a_wall_makes_its_shock() {
    let folder = Folder::new();
    let tube = |edges: &str, region: &str| {
        format!(
            "dimensions = 1\nbox = {{ min = [0], max = [1], {edges} }}\n[[region]]\n{region}\n[fields]\nrho = 1\np = 0.01\nvx = \"if(x > 0, -1, 0)\""
        )
    };
    folder.write("wall.toml", tube("walls = [true]", ""));
    assert_eq!(folder.run("wall.toml n=200 t_end=0.3 --dump a.txt")["notes"], "");
    assert_close("rho behind the shock", &folder.columns("a.txt")["rho"][20..60], &[3.9; 40], 0.05);
    for tube in ["sod", "shock-2a", "shock-5a", "shock-1b", "colliding-streams"] {
        assert_eq!(folder.run(&format!("{tube} n=24 t_end=0"))["notes"], "", "{tube}");
    }
}

#[test]
fn no_entry_of_a_problem_file_is_ignored_in_silence() {
    let folder = Folder::new();
    folder.write("own.toml", "extends = 'orszag-tang'\n[fields]\nu = 50");
    assert_eq!(folder.convert("own.toml n=12").0["u"][0], 50.0);
    folder.write("own.toml", "extends = 'orszag-tang'\n[physics]\nsound_speed = 2\n[fields]\np = 1\nu = 5");
    let notes = folder.convert("own.toml n=12").1;
    assert_says(&notes, "line 3: sound_speed has no effect without eos");
    assert_says(&notes, "line 6: u is ignored, as p is given too");
}
