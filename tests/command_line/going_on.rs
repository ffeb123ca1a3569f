//! A file's run goes on with the particles and the physics that it had, or says what it lost.

use super::dumps_in::Spoil;
use super::lattice::{assert_says, assert_uniform, cube, points, table};
use super::phantom_file::PhantomFile;
use super::*;

const SINK: &str = "0.5,0.5,0.5,0,0.1,0,0,0,0,0.01,0.5,0,1e4";

/// `cube` with a column of types, and these rows after it.
fn with_types(heading: &str, gas: &str, others: &[String]) -> String {
    let text = cube();
    let (names, rows) = text.split_once('\n').unwrap();
    format!("{names},{heading}\n{}{}\n", rows.replace('\n', &format!(",{gas}\n")), others.join("\n"))
}

/// A cold ball of 136 particles, as Phantom would write it with no box.
fn ball() -> PhantomFile {
    let inside: Vec<_> = points(3, 6)
        .map(|at| at.map(|x| 2.0 * x - 1.0))
        .filter(|at| at.iter().map(|x| x * x).sum::<f64>() < 1.0)
        .collect();
    let mut columns: Columns = ["x", "y", "z"]
        .iter()
        .zip(0..)
        .map(|(name, axis)| (name.to_string(), inside.iter().map(|at| at[axis]).collect()))
        .collect();
    for (names, value) in [("vx vy vz Bx By Bz", 0.0), ("u", 0.01), ("h", 0.4), ("m", 1.0 / 27.0)] {
        columns.extend(names.split(' ').map(|name| (name.to_owned(), vec![value; inside.len()])));
    }
    let mut file = PhantomFile::of(&columns, 1.0);
    file.reals.retain(|(tag, _)| !tag.ends_with("min") && !tag.ends_with("max"));
    file
}

fn last(folder: &Folder, words: &str, column: &str) -> f64 {
    folder.run(&format!("{words} --history last.csv"));
    *folder.columns("last.csv")[column].last().unwrap()
}

#[test]
fn a_tables_types_are_read_as_each_code_writes_them() {
    let folder = Folder::new();
    let other = |x: f64, h: f64, kind: &str| format!("{x},0.3,0.3,0,0,0,0,0,0,{h},0.01,,,{kind}");
    for (heading, gas, sink, dust, star) in
        [("itype", "1", "3", "8", "5"), ("type", "0", "5", "", "4"), ("kind", "Gas", "sink", "dust", "star")]
    {
        let mut others = vec![
            format!("{SINK},{sink}"),
            other(0.2, 0.3, star),
            cube().lines().last().unwrap().replace("3e-1", "-3e-1") + "," + gas,
        ];
        others.extend((!dust.is_empty()).then(|| other(0.7, 0.3, dust)));
        folder.write("t.csv", with_types(heading, gas, &others));
        let (columns, notes) = folder.convert("t.csv");
        assert_eq!(columns["x"].len(), 64);
        assert_uniform(&columns, &[("rho", 1.0)], 1e-9);
        ["1 sink particle. Sinks go on", "1 accreted", "1 star or dark"]
            .into_iter()
            .for_each(|words| assert_says(&notes, words));
        assert_eq!(notes.contains("1 dust particles are left out"), !dust.is_empty());
        assert_eq!(last(&folder, "t.csv t_end=0.01", "sink_mass"), 0.5);
    }
}

#[test]
fn boundary_particles_stay_held_through_every_conversion() {
    let folder = Folder::new();
    let rows = table(1, 40, "x,vx,h,m,rho,u,itype", "x 0 0.03 0.025 1 1.5 1");
    // Phantom's 3 is a boundary particle.
    let is_end = |row: usize| !(5..37).contains(&row);
    let typed = rows
        .lines()
        .enumerate()
        .map(|(row, line)| if row > 0 && is_end(row) { line.replace("1.5e0,1e0", "1.5e0,3") } else { line.into() });
    folder.write("t.csv", typed.collect::<Vec<_>>().join("\n"));
    assert_says(&folder.run("t.csv --dump a --dump a.csv")["notes"].to_string(), "8 boundary particles");
    folder.run("a --dump b.csv");
    for name in ["t.csv", "a", "a.csv", "b.csv"] {
        folder.run(&format!("{name} t_end=0.3 --dump later.txt"));
        assert_uniform(&folder.columns("later.txt"), &[("rho", 1.0)], 0.01);
    }
    folder.run("sod n=60 t_end=0.1 --dump s");
    folder.run("s --dump t");
    for name in ["s", "t"] {
        folder.run(&format!("{name} t_end=0.2 --dump later.txt"));
        assert_close(name, &folder.columns("later.txt")["rho"][..12], &[1.0; 12], 0.01);
    }
}

#[test]
fn a_dump_keeps_its_gravity() {
    let (folder, mut file) = (Folder::new(), ball());
    folder.write("free", file.bytes());
    file.identifier = "Phantom:2024.0.0 (hydro+grav)";
    folder.write("bound", file.bytes());
    folder.run("bound --dump again.csv");
    let [free, chosen, bound, again] = ["free", "free self_gravity=1", "bound", "again.csv"]
        .map(|start| last(&folder, &format!("{start} t_end=0.4"), "rho_max"));
    assert!(free < 1.05 && bound > 1.5, "{free} and {bound}");
    assert_close("rho", &[chosen, again], &[bound; 2], 1e-3);
    folder.run("evrard n=10 t_end=0.3 --dump ev");
    assert_close(
        "rho",
        &[last(&folder, "ev t_end=0.6", "rho_max")],
        &[last(&folder, "evrard n=10 t_end=0.6", "rho_max")],
        0.02,
    );
}

#[test]
fn a_dump_with_sinks_goes_on() {
    let (folder, mut file) = (Folder::new(), ball());
    file.parts[0][1] = [("x", 0.0), ("y", 0.0), ("z", 0.0), ("m", 2.0), ("h", 0.4), ("vx", 0.0)]
        .map(|(tag, value)| (tag, vec![value]))
        .into();
    folder.write("dump", file.bytes());
    // Eight particles lie within its radius, and a conversion keeps them.
    assert_eq!(folder.run("dump --dump again")["particles"], 136);
    for name in ["dump", "again"] {
        assert!(last(&folder, &format!("{name} t_end=0.3"), "sink_mass") > 2.0 + 7.9 / 27.0);
        assert_close("mass", &folder.columns("last.csv")["mass"][..1], &[2.0 + 136.0 / 27.0], 1e-6);
    }
    let case = "collapse n=10 sink_density=1e-16 sink_radius=400";
    let half = last(&folder, &format!("{case} t_end=8 --dump half --dump half.txt"), "sink_mass");
    let whole = last(&folder, &format!("{case} t_end=10"), "sink_mass");
    assert!(half > 0.0 && whole > 2.0 * half, "{half} and {whole}");
    for name in ["half", "half.txt"] {
        assert_close(name, &[last(&folder, &format!("{name} t_end=10"), "sink_mass")], &[whole], 0.03);
    }
}

#[test]
fn what_is_lost_is_said_and_said_again_after_a_conversion() {
    let folder = Folder::new();
    let spoilt: [(&str, Spoil); 6] = [
        ("non-ideal MHD", &|file| file.parts[0][3].push(("eta_{AD}", vec![1.0; 136]))),
        ("will now take it in", &|file| {
            file.parts[0][1] = vec![("x", vec![0.0]), ("m", vec![1.0]), ("hsoft", vec![0.1])]
        }),
        ("iexternalforce = 1, a point mass", &|file| file.integers.push(("iexternalforce", 1.0))),
        ("ieos = 12) is lost", &|file| file.integers.push(("ieos", 12.0))),
        ("dust mixed into its gas", &|file| file.identifier = "Phantom:2024.0.0 (hydro+1dust)"),
        ("6 dust particles", &|file| file.parts[0][0].push(("itype", [vec![1.0; 130], vec![7.0; 6]].concat()))),
    ];
    for (loss, spoil) in spoilt {
        let mut file = ball();
        spoil(&mut file);
        folder.write("dump", file.bytes());
        for words in ["dump --dump again", "again --dump again.csv --dump again.npz", "again.csv", "again.npz"] {
            assert_says(&folder.run(words)["notes"].to_string(), loss);
        }
    }
}

#[test]
fn what_cannot_be_continued_still_cannot_after_a_conversion() {
    let (folder, mut file) = (Folder::new(), ball());
    file.is_small = true;
    file.parts[0][0].retain(|(tag, _)| "xyzh".contains(tag));
    folder.write("small", file.bytes());
    folder.run("small --dump full --dump full.csv --dump full.npz");
    folder.run("full.csv --dump twice");
    for name in ["small", "full", "full.csv", "full.npz", "twice"] {
        folder.refuse(&format!("run {name} t_end=0.2"), "not continued: it has no velocities");
    }
}

#[test]
fn a_relativistic_dump_is_only_viewed() {
    let (folder, mut file) = (Folder::new(), ball());
    file.parts[0][0].push(("dens prim", vec![0.9; 136]));
    folder.write("dump", file.bytes());
    folder.run("dump --dump again --dump again.csv");
    for name in ["dump", "again", "again.csv"] {
        folder.refuse(&format!("run {name} t_end=0.2"), "not continued: its run was relativistic");
    }
}

#[test]
fn a_sink_keeps_its_time_of_birth() {
    let (folder, mut file) = (Folder::new(), ball());
    let sink = |times: &[(&'static str, f64)]| {
        [&[("x", 0.0), ("m", 2.0), ("h", 0.1)], times].concat().into_iter().map(|(tag, own)| (tag, vec![own])).collect()
    };
    file.parts[0][1] = sink(&[("tlast", 0.0625), ("tbirth", 0.03125)]);
    folder.write("phantoms", file.bytes());
    file.identifier = "Phantom-compatible:psiwave 0.1.0 (mhd+clean)";
    file.parts[0][1] = sink(&[("tlast", 0.03125)]);
    folder.write("first-release", file.bytes());
    folder.run("phantoms --dump again.csv");
    folder.run("again.csv --dump twice");
    for name in ["phantoms", "first-release", "twice"] {
        folder.convert(name);
        assert_says(&folder.text("converted.txt"), "born at 3.125e-2");
    }
    assert!(folder.bytes("twice").windows(6).any(|tag| tag == b"tbirth"));
}

#[test]
fn a_box_is_used_only_where_the_run_had_one() {
    let (folder, mut file) = (Folder::new(), ball());
    file.identifier = "Phantom:1.3.0 (hydro)";
    // The ball overflows the first of these, and is lost in the second.
    for half in [0.5, 5.0] {
        let mut boxed = file.clone();
        boxed.reals.extend(
            [["xmin", "xmax"], ["ymin", "ymax"], ["zmin", "zmax"]]
                .into_iter()
                .flat_map(|[low, high]| [(low, -half), (high, half)]),
        );
        folder.write("dump", boxed.bytes());
        assert_says(&folder.convert("dump").1, "so the edges are free");
        assert!(
            last(&folder, "dump t_end=0.11", "rho_max") < 1.05 && !folder.text("converted.txt").contains("# periodic")
        );
    }
    file.reals.push(("xmin", -1.0));
    folder.write("dump", file.bytes());
    assert_says(&folder.convert("dump").1, "xmin and xmax do not make a box");

    let slab = "dimensions = 2\nbox = { min = [0, 0], max = [1.2345, 1], periodic = [true, false] }\n[[region]]\n\
                count = [16, 13]\n[fields]\nrho = 1\np = 1";
    folder.write("slab.toml", slab);
    folder.run("slab.toml t_end=0 --dump slab.txt");
    let text = folder.text("slab.txt");
    folder.write("bare.csv", &text[text.find("x,y,").unwrap()..]);
    let notes = folder.convert("bare.csv").1;
    assert!(notes.contains("periodic in x from 0 to 1.23") && !notes.contains(", y from"), "{notes}");
}

#[test]
fn sarracens_table_of_a_dump_keeps_its_sink_and_its_psi() {
    let folder = Folder::new();
    folder.run("collapse n=8 sink_density=1e-16 sink_radius=500 t_end=9 --dump star");
    folder.run("orszag-tang n=16 t_end=0.1 --dump vortex");
    folder.python(
        "import sarracen\nfor name in ['star', 'vortex']:\n    \
         sarracen.read_phantom(name, separate_types=None).to_csv(name + '.csv', index=False)",
    );
    let (columns, notes) = folder.convert("star.csv");
    assert_says(&notes, "1 sink particle");
    assert_eq!(columns["x"].len(), folder.convert("star").0["x"].len());
    assert_close("psi", &folder.convert("vortex.csv").0["psi"], &folder.convert("vortex").0["psi"], 1e-3);
}

#[test]
fn a_tables_faint_wave_goes_on_under_a_strong_spring_far_from_the_origin() {
    let folder = Folder::new();
    folder.write(
        "own.toml",
        "dimensions = 1\ndefaults.n = 32\nbox = { min = [300], max = [301] }\nphysics.spring = 0.1\n[[region]]\n\
         [fields]\nvx = '1e-3*sin(2*pi*x)'\nrho = '1 + vx'\np = '0.6 + vx'",
    );
    folder.run("own.toml t_end=0.02 --dump half.txt");
    folder.run("own.toml t_end=0.1 then=t0.02:stir:0:0:0:1:0:0:0 --dump whole.txt");
    folder.run("half.txt t_end=0.1 --dump reopened.txt");
    let [whole, reopened] = ["whole.txt", "reopened.txt"].map(|name| folder.columns(name)["vx"].clone());
    let apart = whole.iter().zip(&reopened).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(apart < 1e-4, "{apart}");
}

#[test]
fn unequal_masses_still_rest_when_they_come_from_a_file() {
    let folder = Folder::new();
    folder.write(
        "slab.toml",
        "dimensions = 2\nbox = { min = [0, 0], max = [1, 1] }\nfields = { rho = 'if(x < 0.5, 20, 1)', p = 1 }\n[[region]]",
    );
    folder.run("slab.toml n=12 t_end=0.1 --dump dump --dump ours.csv");
    let row = |site: u32| {
        let [x, y] = [site % 12, site / 12].map(|place| (f64::from(place) + 0.5) / 12.0);
        let rho = if x < 0.5 { 20.0 } else { 1.0 };
        format!("{x},{y},0,0,{},{rho},1\n", rho / 144.0)
    };
    folder.write("typed.csv", format!("x,y,vx,vy,m,rho,P\n{}", (0..144).map(row).collect::<String>()));
    for name in ["dump", "ours.csv", "typed.csv periodic_x=1 periodic_y=1 xmin=0 xmax=1 ymin=0 ymax=1"] {
        assert!(last(&folder, &format!("{name} t_end=0.6"), "kinetic") < 1e-6, "{name}");
    }
}
