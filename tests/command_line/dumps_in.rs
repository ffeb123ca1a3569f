//! Phantom dumps, sound and spoilt: each gives the right particles, or a message that names the cause.

use super::phantom_file::PhantomFile;
use super::*;

pub type Spoil<'a> = &'a dyn Fn(&mut PhantomFile);

fn vortex() -> (Folder, Columns, PhantomFile) {
    let folder = Folder::new();
    folder.run("orszag-tang-3d n=8 precision=64 t_end=0.1 --dump a.txt");
    let columns = folder.columns("a.txt");
    let file = PhantomFile::of(&columns, 12.0 * (2.0f64 / 3.0).sqrt() / 8.0);
    (folder, columns, file)
}

fn write_spoilt(folder: &Folder, sound: &PhantomFile, spoil: Spoil) {
    let mut file = sound.clone();
    spoil(&mut file);
    folder.write("dump", file.bytes());
}

/// Adds copies of the first ten particles, with this h if one is given.
fn add_ten(file: &mut PhantomFile, h: Option<f64>) {
    for (tag, values) in file.parts[0].iter_mut().flatten() {
        values.extend_from_within(..10);
        values.iter_mut().rev().take(10).for_each(|value| *value = h.filter(|_| *tag == "h").unwrap_or(*value));
    }
}

#[test]
fn odd_dumps_give_the_right_particles_and_say_what_was_odd() {
    let (folder, expected, sound) = vortex();
    let scale_h = |factor: f64| move |file: &mut PhantomFile| file.gas("h").iter_mut().for_each(|h| *h *= factor);
    let odd: [(&str, Spoil); 14] = [
        ("", &|_| ()),
        ("", &|file| file.is_big_endian = true),
        ("do not fit", &scale_h(10.0)),
        ("do not fit", &scale_h(0.1)),
        ("", &scale_h(0.0)),
        ("", &|file| file.parts[0][0].retain(|(tag, _)| *tag != "h")),
        ("10 duplicate rows", &|file| add_ten(file, None)),
        ("10 accreted", &|file| add_ten(file, Some(-0.1))),
        ("", &|file| {
            let field = std::mem::take(&mut file.parts[0][3]);
            file.parts[0][0].extend(field);
        }),
        ("", &|file| {
            let second = file.parts[0]
                .each_mut()
                .map(|block| block.iter_mut().map(|(tag, values)| (*tag, values.split_off(300))).collect());
            file.parts.push(second);
            file.integers[1].1 = 2.0;
        }),
        ("nparttot is 5", &|file| file.integers[0].1 = 5.0),
        ("no usable time", &|file| file.reals.retain(|(tag, _)| *tag != "time")),
        ("no gamma", &|file| file.reals.retain(|(tag, _)| !["gamma", "hfact"].contains(tag))),
        ("", &|file| file.integers.clear()),
    ];
    for (number, (note, spoil)) in odd.into_iter().enumerate() {
        write_spoilt(&folder, &sound, spoil);
        let (ours, notes) = folder.convert("dump");
        assert!(notes.contains(note), "oddity {number}: {notes}");
        for name in ["x", "vy", "Bx", "u", "h", "rho", "divB"] {
            assert_close(&format!("{name} of oddity {number}"), &ours[name], &expected[name], 2e-3);
        }
    }
}

#[test]
fn broken_dumps_are_refused_by_cause() {
    let (folder, _, sound) = vortex();
    let broken: [(&str, Spoil); 6] = [
        ("particle 8 has vx = NaN", &|file| file.gas("vx")[7] = f64::NAN),
        ("lacks massoftype", &|file| file.reals.retain(|(tag, _)| *tag != "massoftype")),
        ("is 100000, but the file holds 960", &|file| file.claimed_length = Some(100_000)),
        ("the limit is", &|file| file.claimed_length = Some(1 << 50)),
        ("counts disagree", &|file| file.parts[0][3].iter_mut().for_each(|(_, values)| values.truncate(9))),
        ("nblocks = 3", &|file| file.integers[1].1 = 3.0),
    ];
    for (cause, spoil) in broken {
        write_spoilt(&folder, &sound, spoil);
        folder.refuse("run dump", cause);
    }
    for length in [10, 200, 20_000] {
        folder.write("dump", &sound.bytes()[..length]);
        folder.refuse("run dump", "truncated");
    }
    folder.write("dump", "");
    folder.refuse("run dump", "empty");
    std::fs::File::create(folder.path("dump")).unwrap().set_len(3 << 30).unwrap();
    folder.refuse("run dump", "the limit is");
}

#[test]
fn a_small_dump_with_sinks_can_be_cleaned_but_not_continued() {
    let (folder, expected, sound) = vortex();
    write_spoilt(&folder, &sound, &|file| {
        file.is_small = true;
        file.parts[0][0].retain(|(tag, _)| "xyzh".contains(tag));
        file.parts[0][1] = ["x", "y", "z", "m", "h"].map(|tag| (tag, vec![0.5, 0.6])).into();
    });
    let (ours, notes) = folder.convert("dump");
    assert!(notes.contains("2 sink particles"));
    assert_close("divB", &ours["divB"], &expected["divB"], 2e-3);
    folder.run("dump then=0:clean --history h.csv");
    assert!(folder.columns("h.csv")["error_mean"][1] < 1e-6);
    folder.refuse("run dump t_end=1", "not continued: it has no velocities");
}

#[test]
fn masses_in_the_ratio_1_to_8_are_kept() {
    let folder = Folder::new();
    let regions =
        "[[region]]\nmax = [0.5, 1, 1]\ncount = [6, 12, 12]\n[[region]]\nmin = [0.5, 0, 0]\ncount = [12, 24, 24]";
    folder.write(
        "two.toml",
        format!(
            "dimensions = 3\nbox = {{ min = [0, 0, 0], max = [1, 1, 1] }}\nfields = {{ rho = 3, p = 1 }}\n{regions}"
        ),
    );
    folder.run("two.toml lattice=square t_end=0 --dump dump");
    folder.run("dump t_end=0.002 --dump later.txt");
    let later = folder.columns("later.txt");
    assert_close("the ratio", &[later["m"][0] / later["m"][1000]], &[8.0], 1e-6);
    folder.run("two.toml lattice=square t_end=0.002 --dump unbroken.txt");
    assert_close("rho", &later["rho"], &folder.columns("unbroken.txt")["rho"], 1e-3);
}

#[test]
fn phantoms_own_dumps_agree_with_its_own_history() {
    let folder = Folder::new();
    for name in ["orstang_00001", "orstang_00002", "orstang01.ev"] {
        std::fs::copy(repository("tests/reference/phantom").join(name), folder.path(name)).unwrap();
    }
    let text = folder.text("orstang01.ev");
    let theirs: Vec<f64> =
        text.lines().last().unwrap().split_whitespace().map(|field| field.parse().unwrap()).collect();
    assert_eq!(folder.run("orstang_00002 scheme=thesis t_end=0.22 --history h.csv")["particles"], 1920);
    let ours = folder.columns("h.csv");
    for (name, column, tolerance) in
        [("t", 0, 1e-9), ("kinetic", 1, 1e-5), ("thermal", 2, 1e-5), ("magnetic", 3, 1e-3), ("divb_mean", 23, 0.02)]
    {
        assert_close(name, &ours[name][..1], &theirs[column..=column], tolerance);
    }
    assert_close("total", &ours["total"], &vec![ours["total"][0]; ours["total"].len()], 1e-3);
    assert_eq!(folder.convert("orstang_00001").0["Bx"].len(), 1920);
    folder.refuse("run orstang_00001 t_end=1", "small dump");
}
