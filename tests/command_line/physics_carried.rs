//! Walls, accelerations, diffusion and dye go on from every kind of dump.

use super::*;

const DYED: &str = include_str!("../fixtures/problem-v1-walls.toml");

#[test]
fn every_dump_goes_on_as_the_run_would_have() {
    let folder = Folder::new();
    // The numbers make the link too long for one line of a table.
    let padding: String = (1..400u64).map(|number| format!("# {}\n", number.pow(7) % 99_991)).collect();
    folder.write("own.toml", format!("{DYED}{padding}"));
    let case = "own.toml ohmic=0.003 then=1:dye:0.5:0.7:0:0.2:0.25:0:0";
    let whole = folder.run(&format!("{case} t_end=0.6 --dump whole.txt"));
    folder.run(&format!("{case} t_end=0.3 --dump half.npz --dump half.csv --dump half --dump half.vtk"));
    let expected = folder.columns("whole.txt");
    assert!(
        [0.0, 0.25, 1.0].iter().all(|dye| expected["dye"].contains(dye))
            && folder.text("half.csv").contains("# continued")
    );
    assert!(String::from_utf8_lossy(&folder.bytes("half.vtk")).contains("dye 1 "));
    assert_eq!(folder.run("half.npz t_end=0.6")["fingerprint"], whole["fingerprint"]);
    folder.run("half --dump converted.csv");
    for name in ["half.csv", "half", "converted.csv"] {
        folder.run(&format!("{name} t_end=0.6 --dump later.txt"));
        for column in ["y", "vx", "vy", "Bx", "u", "dye"] {
            assert_close(
                &format!("{column} from {name}"),
                &folder.columns("later.txt")[column],
                &expected[column],
                5e-3,
            );
        }
    }
    let script = "import sarracen as s\nprint(s.read_phantom('half')['dye'].sum(), s.read_csv('half.csv', comment='#')['dye'].sum())";
    let sums: Vec<f64> = folder.python(script).split_whitespace().map(|sum| sum.parse().unwrap()).collect();
    assert_eq!(sums, [expected["dye"].iter().sum::<f64>(); 2]);
    let (_, columns) = super::dumps_out::splash(&folder, "", "half.csv");
    assert_eq!(columns.last(), Some(&expected["dye"]));
    let (_, columns) = super::dumps_out::splash(&folder, "-f phantom --codeunits", "half");
    assert!(columns.contains(&expected["dye"]));
}

#[test]
fn a_version_3_checkpoint_keeps_its_dye_and_its_work() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v3.npz"));
    folder.write("own.toml", DYED);
    for (name, stem) in [("old.npz", "resumed"), ("own.toml v=1", "fresh")] {
        folder.run(&format!("{name} t_end=0.4 --dump {stem}.txt --history {stem}.csv"));
    }
    assert_eq!(folder.columns("resumed.txt")["dye"], folder.columns("fresh.txt")["dye"]);
    // The file's own rows come first, and the work goes on from the last of them at the rate of a fresh run.
    let [resumed, fresh] = ["resumed.csv", "fresh.csv"].map(|name| folder.columns(name));
    assert_eq!((resumed["t"][6], resumed["work"][6]), (0.286706769, 8.67600567e-3));
    let gain = |history: &Columns| {
        let (t, work) = (&history["t"], &history["work"]);
        let row = t.partition_point(|t| *t < 0.3);
        let share = (0.3 - t[row - 1]) / (t[row] - t[row - 1]);
        work.last().unwrap() - (work[row - 1] + share * (work[row] - work[row - 1]))
    };
    assert_close("work", &[gain(&resumed)], &[gain(&fresh)], 0.01);
}
