//! Stop, save, reopen and go on.

use super::*;

/// A sound wave in a box that starts at `start`, in a gas whose density is far from 1.
fn sound(amplitude: f64, start: f64) -> String {
    format!(
        "dimensions = 1\ndefaults.n = 100\nbox = {{ min = [{start}], max = [{}] }}\n[[region]]\n[fields]\n\
         vx = '{amplitude}*sin(2*pi*x)'\nrho = '1e-20*(1 + vx)'\np = '1e-20*(0.6 + vx)'",
        start + 1.0
    )
}

#[test]
fn a_reopened_run_has_the_bits_of_an_unbroken_one() {
    let folder = Folder::new();
    folder.write("far.toml", sound(1e-3, 1e3));
    folder.write("faint.toml", sound(1e-7, 0.0));
    let cases = [
        "orszag-tang n=16",
        "orszag-tang-3d n=8 precision=64",
        "density-jump n=12",
        "sod n=64",
        "turbulence n=6 mach=3",
        "orszag-tang n=14 timesteps=individual",
        "orszag-tang n=16 scheme=sharp",
        "orszag-tang n=14 scheme=sharp timesteps=individual",
        "density-jump n=12 scheme=sharp cleaning=symmetric",
        "jeans n=6",
        "far.toml",
        "faint.toml",
        "advection n=12 then=2:sigma:0,t0.15:clean",
        "turbulence n=6 mach=3 solver=grid",
        "rayleigh-taylor n=8 solver=grid b0=0.1 then=t0.15:dye:0.5:0:0:0.3:1:0:0",
    ];
    for case in cases {
        let half = folder.run(&format!("{case} t_end=0.1 --dump half.npz"));
        assert_eq!(folder.run("half.npz")["fingerprint"], half["fingerprint"], "{case}");
        let (resumed, unbroken) = (
            folder.run("half.npz t_end=0.2 --history a.csv"),
            folder.run(&format!("{case} t_end=0.2 --history b.csv")),
        );
        assert_eq!(
            (&resumed["fingerprint"], &resumed["link"]),
            (&unbroken["fingerprint"], &unbroken["link"]),
            "{case}"
        );
        assert_eq!(folder.text("a.csv"), folder.text("b.csv"), "{case}");
    }
}

#[test]
fn a_setting_changed_on_reopening_goes_into_the_link_or_is_refused() {
    let folder = Folder::new();
    folder.run("orszag-tang n=12 t_end=0.1 --dump half.npz");
    let changed = folder.run("half.npz t_end=0.2 sigma=0.1");
    assert!(changed["link"].as_str().unwrap().ends_with("then=t0.1:sigma:0.1"));
    assert_eq!(folder.run(changed["link"].as_str().unwrap())["fingerprint"], changed["fingerprint"]);
    folder.refuse("run half.npz n=20", "n: is fixed");
}

#[test]
fn numpy_opens_a_checkpoint_and_a_spoilt_one_is_refused_by_cause() {
    let folder = Folder::new();
    folder.run("orszag-tang n=12 t_end=0.1 --dump a.npz --dump a.txt");
    let printed = folder.python(
        "import numpy as np
f = dict(np.load('a.npz'))
assert f['version'] == 7 and f['time'] == 0.1 and 'orszag-tang' in str(f['link'])
assert f['state'].shape == (168, len(str(f['state_columns']).split(',')))
print('Bx', *f['Bx'], sep='\\n')
np.savez('again.npz', **f)
np.savez('newer.npz', **{**f, 'version': 8.0})
np.savez('nan.npz', **{**f, 'state': f['state']*np.nan})
np.savez('other.npz', a=[1.0])",
    );
    assert_eq!(columns_of(&printed)["Bx"], folder.columns("a.txt")["Bx"]);
    assert_eq!(folder.run("again.npz")["fingerprint"], folder.run("a.npz")["fingerprint"]);
    folder.write("cut.npz", &folder.bytes("a.npz")[..9000]);
    for (name, cause) in
        [("newer", "needs a newer psiwave"), ("nan", "NaN"), ("other", "no version"), ("cut", "truncated")]
    {
        folder.refuse(&format!("run {name}.npz"), cause);
    }
}

#[test]
fn a_version_2_checkpoint_keeps_its_sink() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v2.npz"));
    folder.run("old.npz t_end=9.6 --history h.csv");
    let history = folder.columns("h.csv");
    assert_eq!((history["t"].last(), history["sinks"].last()), (Some(&9.6), Some(&1.0)));
    assert_close("mass", &history["mass"], &vec![history["mass"][0]; history["mass"].len()], 1e-6);
}

#[test]
fn a_version_4_checkpoint_keeps_the_energy_that_its_sink_has_taken() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v4.npz"));
    folder.run("old.npz t_end=9.45 --history old.csv");
    folder.run("collapse scheme=thesis n=6 sink_density=1e-16 sink_radius=400 t_end=9.45 --history new.csv");
    let [old, new] = ["old.csv", "new.csv"].map(|name| folder.columns(name)["sink_energy"].clone());
    assert!(new.last().unwrap().abs() > 0.01);
    assert_close("sink_energy", &old, &new, 1e-3);
}

#[test]
fn a_version_5_checkpoint_keeps_its_frame() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v5.npz"));
    folder.write("far.toml", sound(1e-3, 1e3));
    folder.run("old.npz t_end=0.5 --dump old.txt");
    folder.run("far.toml t_end=0.5 --dump new.txt");
    let [old, new] = ["old.txt", "new.txt"].map(|name| folder.columns(name)["vx"].clone());
    assert!(old.iter().zip(&new).all(|(old, new)| (old - new).abs() < 1e-5) && new.iter().any(|vx| *vx > 9e-4));
}

#[test]
fn a_run_that_needs_64_bits_says_so_and_keeps_them_when_reopened() {
    let folder = Folder::new();
    folder.write("faint.toml", sound(1e-7, 0.0));
    for words in ["faint.toml t_end=0.1 --dump half.npz", "half.npz t_end=0.2"] {
        assert!(folder.run(words)["notes"].as_str().unwrap().contains("precision=64"), "{words}");
    }
    assert!(!folder.run("faint.toml t_end=0.1 precision=32")["notes"].as_str().unwrap().contains("precision=64"));
}

/// These files were written by the first release of each format, and must always open.
#[test]
fn every_version_1_file_still_opens() {
    let folder = Folder::new();
    let expected = columns_of(include_str!("../fixtures/table-v1.txt"));
    for name in ["checkpoint-v1.npz", "table-v1.txt", "table-v1.csv", "phantom-v1", "problem-v1.toml"] {
        folder.write(name, std::fs::read(repository("tests/fixtures").join(name)).unwrap());
        // A problem file has no link to say which defaults it had.
        let version = if name.ends_with(".toml") { "v=1" } else { "" };
        folder.run(&format!("{name} {version} t_end=0.01 --dump now.txt"));
        for column in ["x", "vx", "By", "rho", "u", "psi"] {
            assert_close(&format!("{column} of {name}"), &folder.columns("now.txt")[column], &expected[column], 1e-3);
        }
        assert!(folder.run(&format!("{name} t_end=0.05"))["steps"].as_u64().unwrap() > 1);
    }
}

#[test]
fn a_later_end_that_needs_more_digits_gives_the_plain_run() {
    let folder = Folder::new();
    folder.write(
        "fall.toml",
        "dimensions = 1\nbox = { min = [0], max = [1] }\nphysics.acceleration = [100]\n\
         fields = { rho = 1, p = 0.6, vx = \"0.01*sin(2*pi*x)\" }\n[[region]]",
    );
    let brief = folder.run("fall.toml n=24 t_end=0.01 --dump brief.npz");
    let [resumed, plain] = ["brief.npz t_end=1", "fall.toml n=24 t_end=1"].map(|words| folder.run(words));
    assert_eq!([&brief, &plain].map(|run| run["notes"].as_str().unwrap().contains("precision=64")), [false, true]);
    assert_eq!(resumed["fingerprint"], plain["fingerprint"]);
}

#[test]
fn a_version_4_checkpoint_keeps_the_start_of_its_next_projection() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v4-warm.npz"));
    folder.run("old.npz t_end=0.11 --history old.csv");
    folder.run("orszag-tang scheme=thesis n=8 cleaning=projection warm_start=1 t_end=0.11 --history new.csv");
    let [old, new] = ["old.csv", "new.csv"].map(|name| folder.columns(name));
    assert_eq!(old["psi_lost"].last(), Some(&0.0));
    assert_eq!(old["iterations"].last(), new["iterations"].last());
}

#[test]
fn a_version_6_checkpoint_keeps_the_energy_that_its_cells_do_not_resolve() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v6.npz"));
    folder.run("old.npz t_end=0.0006 --dump on.txt");
    let cells = folder.columns("on.txt");
    // Taken for heat, it would be several times the gas's own.
    let entropy: Vec<_> = cells["u"].iter().zip(&cells["rho"]).map(|(u, rho)| u / rho.powf(2.0 / 3.0)).collect();
    assert!(entropy.iter().filter(|own| (**own / 0.9 - 1.0).abs() < 0.1).count() > 22, "{entropy:?}");
}

#[test]
fn a_version_7_checkpoint_keeps_the_weights_of_its_unequal_masses() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v7.npz"));
    folder.run("old.npz t_end=0.5 --dump on.txt");
    assert!(folder.columns("on.txt")["vx"].iter().all(|vx| vx.abs() < 1e-3));
}
