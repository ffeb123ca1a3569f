//! `psiwave sweep`: its table, and its commands.

use super::lattice::assert_says;
use super::*;

type Row = BTreeMap<String, String>;

fn rows_of(table: &[u8]) -> Vec<Row> {
    let mut reader = csv::Reader::from_reader(table);
    let names = reader.headers().unwrap().len();
    let rows: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
    assert!(rows.iter().all(|row| row.len() == names), "a name is used twice");
    rows
}

impl Folder {
    fn sweep(&self, words: &str) -> Vec<Row> {
        let output = self.psiwave(&format!("sweep {words} engine=cpu threads=1"));
        assert!(output.status.success(), "{words}: {}", said(&output));
        rows_of(&output.stdout)
    }

    /// Runs each line that `sweep --print` gives.
    fn printed(&self, words: &str) -> Vec<Value> {
        let commands = self.shell(&format!("psiwave sweep --print {words} engine=cpu threads=1"));
        assert!(commands.status.success(), "{words}: {}", said(&commands));
        let run = |line: &str| {
            let output = self.shell(line);
            assert!(output.status.success(), "{line}: {}", said(&output));
            serde_json::from_slice(&output.stdout).unwrap()
        };
        String::from_utf8(commands.stdout).unwrap().lines().map(run).collect()
    }
}

fn cells<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

#[test]
fn a_sweep_is_a_table_of_its_runs_or_their_commands() {
    let folder = Folder::new();
    folder.run("orszag-tang n=8 t_end=0.05 --dump half.npz");
    for words in [
        "advection n=10,12 r0=min(1,h),0.3 t_end=0.1",
        "alfven-wave n=8 t_end=0.1 solver=grid,particles scheme=thesis,sharp",
        "half.npz t_end=0.1 cleaning=none,constrained sigma=0.1,0.5",
    ] {
        let quoted: String = words.split(' ').map(|word| format!("'{word}' ")).collect();
        let (rows, runs) = (folder.sweep(words), folder.printed(&quoted));
        assert_eq!((rows.len(), runs.len()), (4, 4));
        assert!(rows.iter().zip(&runs).all(|(row, run)| run["fingerprint"] == *row["fingerprint"]), "{words}");
    }
}

#[test]
fn a_printed_command_runs_whatever_its_files_name() {
    let folder = Folder::new();
    for name in ["two words.toml", "-dash.toml", "it's.toml", "new\nline.toml", "last\n", "\u{1b}[1m.toml"] {
        folder.write(name, "extends = 'rotor'");
        assert_eq!(folder.printed(&format!("-- '{}' n=8,10 t_end=0", name.replace('\'', r"'\''"))).len(), 2);
    }
}

#[test]
fn a_setting_gives_way_where_it_does_not_apply_and_is_refused_if_it_never_does() {
    let folder = Folder::new();
    let rows = folder.sweep("alfven-wave n=8 t_end=0.1 solver=grid,particles scheme=thesis,sharp");
    let prints = cells(&rows, "fingerprint");
    assert!(prints[0] == prints[1] && prints[2] != prints[3]);
    assert_says(&rows[1]["notes"], "scheme=sharp has no effect with solver=grid");
    let rows = folder.sweep("?problem=advection&scheme=sharp n=8 t_end=0 solver=grid,particles cleaning=symmetric");
    assert_eq!(cells(&rows, "cleaning"), ["constrained", "symmetric"]);
    assert_says(&rows[1]["link"], "scheme=sharp");
    folder.refuse("sweep alfven-wave solver=grid scheme=thesis,sharp", "no effect with solver=grid");
}

#[test]
fn a_row_has_every_note_and_the_error_of_its_run() {
    let folder = Folder::new();
    let noted = "turbulence scheme=thesis n=10";
    let output = folder.psiwave(&format!("sweep {noted} t_end=0.1 seed=1,2 engine=cpu threads=1"));
    for (row, seed) in rows_of(&output.stdout).iter().zip(1..) {
        let notes =
            folder.run(&format!("{noted} t_end=0.1 seed={seed} threads=1"))["notes"].as_str().unwrap().to_owned();
        assert_says(&notes, "divergence error");
        let notes: Vec<_> = notes.lines().map(|line| line.strip_prefix("note: ").unwrap()).collect();
        assert_eq!(row["notes"], notes.join(" "));
        assert_says(&said(&output), &format!("seed={seed}: {}", notes[notes.len() - 1]));
    }
    let error = folder.run("sod n=20")["reference_error"].as_f64().unwrap();
    assert_close("the error", &[folder.sweep("sod n=20,24")[0]["reference_error"].parse().unwrap()], &[error], 1e-12);
}

#[test]
fn names_are_unique_numbers_are_numbers_and_text_is_text() {
    let folder = Folder::new();
    let rows = folder.sweep("colliding-streams n=16 mach=2,5 particles=0 n=12 t_end=0");
    assert_eq!((cells(&rows, "mach"), cells(&rows, "n")), (vec!["2", "5"], vec!["12"; 2]));
    assert!(rows[0].contains_key("final_mach") && rows[0].contains_key("final_particles"));
    let rows = folder.sweep("shock-tube n=16 vx_l=+1,-pi/4 t_end=0 lesson_text==1+1 range=-1:1");
    assert_eq!(cells(&rows, "vx_l"), ["1", &(-std::f64::consts::FRAC_PI_4).to_string()]);
    assert_eq!((&*rows[0]["lesson_text"], &*rows[0]["range"]), ("'=1+1", "'-1:1"));
}

#[test]
fn a_sweep_is_refused_before_any_case_runs_and_leaves_the_old_table() {
    let folder = Folder::new();
    folder.run("orszag-tang n=8 t_end=0 --dump a.csv");
    folder.write("own.toml", "extends = 'advection'\n[fields]\nrho = 'if(n > 9, -x, 1)'");
    folder.write("old.csv", "old");
    for (words, cause) in [("a.csv sigma=0.1,99", "sigma"), ("own.toml n=8,10", "rho"), ("own.toml n=10,8", "rho")] {
        folder.refuse(&format!("sweep {words} t_end=0.01 --output old.csv"), cause);
        assert_eq!(folder.text("old.csv"), "old");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn each_row_is_written_once_and_a_full_disk_loses_none() {
    let folder = Folder::new();
    let seeds: Vec<_> = (1..=20).map(|seed| seed.to_string()).collect();
    let sweep = format!("psiwave sweep sod n=8 t_end=0 engine=cpu threads=1 seed={} --output", seeds.join(","));
    assert_eq!(cells(&rows_of(&folder.shell(&format!("{sweep} /dev/stdout")).stdout), "seed"), seeds);

    let output = folder.shell(&format!("ulimit -f 4; {sweep} t.csv"));
    assert_eq!(output.status.code(), Some(1));
    let (kept, printed) = (rows_of(&folder.bytes("t.csv")), rows_of(&output.stdout));
    assert!(!kept.is_empty() && !printed.is_empty());
    assert_eq!(cells(&[kept, printed].concat(), "seed"), seeds);
}
