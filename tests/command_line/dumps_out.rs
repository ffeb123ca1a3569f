//! Our files, opened by the real SPLASH and Sarracen.

use super::*;

/// Vortices in two and three dimensions, in every format, and the full-precision table of each.
fn vortices() -> Vec<(Folder, usize, Columns)> {
    let write = |(case, dimensions)| {
        let folder = Folder::new();
        let stroke = "then=2:stir:0.5:0.5:0:0.2:0.1:0:0,3:sigma:0.2";
        folder.run(&format!(
            "{case} t_end=0.125 {stroke} --dump run_00000 --dump a.csv --dump a.txt --dump a.vtk --history run01.ev"
        ));
        let columns = folder.columns("a.txt");
        (folder, dimensions, columns)
    };
    [("orszag-tang n=16", 2), ("orszag-tang-3d n=8", 3)].map(write).into()
}

/// SPLASH exits with 0 whatever happens, so only its output counts.
pub fn splash(folder: &Folder, options: &str, name: &str) -> (String, Vec<Vec<f64>>) {
    let output = folder
        .command("splash")
        .args(["to", "ascii"])
        .args(options.split_whitespace())
        .arg(name)
        .output()
        .expect("SPLASH is installed");
    let text = folder.text(&format!("{name}.ascii"));
    let rows = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split_whitespace().map(|field| field.parse().unwrap()).collect());
    let rows: Vec<Vec<f64>> = rows.collect();
    (
        String::from_utf8_lossy(&output.stdout).into_owned() + &text,
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect(),
    )
}

#[test]
fn splash_reads_our_numbers() {
    for (folder, dimensions, ours) in vortices() {
        let (said, theirs) = splash(&folder, "-f phantom --codeunits", "run_00000");
        assert!(said.contains("1.2500000E-01"), "SPLASH missed the time: {said}");
        for (name, theirs) in "x y z m h rho Bx By Bz vx vy vz u"
            .split(' ')
            .zip(&theirs)
            .filter(|(name, _)| *name != "z" || dimensions == 3)
        {
            assert_close(name, theirs, &ours[name], 1e-6);
        }
        for table in ["a.csv", "a.txt"] {
            let (said, theirs) = splash(&folder, "", table);
            assert!(
                said.contains(&format!("Assuming {dimensions} dimensions")) && said.contains("1.2500000E-01"),
                "{said}"
            );
            let text = folder.text(table);
            for (name, theirs) in text.lines().find(|line| line.starts_with("x,")).unwrap().split(',').zip(&theirs) {
                assert_close(name, theirs, &ours[name], 1e-6);
            }
        }
        assert_eq!(splash(&folder, "-e", "run01.ev").1[0].last(), Some(&0.125));
        // What SPLASH writes is a table that we can read in turn.
        assert_close("rho", &folder.convert("run_00000.ascii").0["rho"], &ours["rho"], 1e-6);
    }
}

#[test]
fn sarracen_reads_our_numbers() {
    for (folder, dimensions, ours) in vortices() {
        folder.python(&format!(
            "import sarracen
dump, table = sarracen.read_phantom('run_00000'), sarracen.read_csv('a.csv', comment='#')
for name, frame in [('dump', dump), ('table', table)]:
    assert (frame.get_dim(), frame.hcol, frame.mcol, frame.rhocol) == ({dimensions}, 'h', 'm', 'rho')
    frame.to_csv(name + '.out', index=False)
assert dump.params['time'] == 0.125 and dump.params['xmax'] == 1
history = sarracen.read_phantom_ev('run01.ev')
assert (history.dtypes == float).all() and history['time'].iloc[-1] == 0.125
field = dump['Bx']**2 + dump['By']**2 + dump['Bz']**2
assert abs(history['emag'].iloc[-1]/(dump['m']*field/dump['rho']/2).sum() - 1) < 1e-5"
        ));
        for theirs in ["dump.out", "table.out"].map(|name| folder.columns(name)) {
            for name in "x y vx vy vz Bx By Bz h m rho u divB alpha".split(' ') {
                assert_close(name, &theirs[name], &ours[name], 1e-6);
            }
        }
    }
}

#[test]
fn a_vtk_file_holds_big_endian_points_and_arrays() {
    for (folder, _, ours) in vortices() {
        let (bytes, count) = (folder.bytes("a.vtk"), ours["x"].len());
        let block = |heading: String, stride: usize, offset: usize| {
            let start =
                bytes.windows(heading.len()).position(|window| window == heading.as_bytes()).unwrap() + heading.len();
            assert_eq!(bytes[start + 4 * stride * count], b'\n');
            bytes[start..]
                .as_chunks()
                .0
                .iter()
                .skip(offset)
                .step_by(stride)
                .take(count)
                .map(|word| f32::from_be_bytes(*word).into())
                .collect::<Vec<_>>()
        };
        assert_close("y", &block(format!("POINTS {count} float\n"), 3, 1), &ours["y"], 1e-7);
        assert_close("By", &block(format!("\nB 3 {count} float\n"), 3, 1), &ours["By"], 1e-7);
        assert_close("rho", &block(format!("\nrho 1 {count} float\n"), 1, 0), &ours["rho"], 1e-7);
    }
}

#[test]
fn our_own_dumps_convert_unchanged_and_go_on_as_the_run_would() {
    let folder = Folder::new();
    for (case, half, end) in [
        ("orszag-tang n=16 resistivity=none", 0.1, 0.2),
        ("orszag-tang n=16 scheme=sharp", 0.1, 0.2),
        ("shock-5a n=40", 0.02, 0.04),
        ("water-drop n=14", 0.002, 0.004),
    ] {
        folder.run(&format!("{case} t_end={half} --dump half.txt --dump half"));
        for (name, original) in folder.columns("half.txt") {
            assert_close(
                &name,
                &folder.convert("half.txt").0[&name],
                &original,
                if ["divB", "psi"].contains(&&*name) { 1e-2 } else { 1e-7 },
            );
        }
        folder.run(&format!("{case} t_end={end} --dump unbroken.txt"));
        folder.run(&format!("half.txt t_end={end} --dump resumed.txt"));
        for name in ["vx", "By", "rho"] {
            assert_close(
                &format!("{name} of {case}"),
                &folder.columns("resumed.txt")[name],
                &folder.columns("unbroken.txt")[name],
                0.02,
            );
        }
    }
}
