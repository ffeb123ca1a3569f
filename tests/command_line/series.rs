//! A series that is resumed goes on where it stopped.

use super::lattice::assert_says;
use super::*;

const CASE: &str = "orszag-tang n=12 threads=1";

fn assert_keeps(folder: &Folder, earlier: &BTreeMap<String, Vec<u8>>) {
    let now = folder.files();
    earlier
        .iter()
        .filter(|(name, _)| name.contains("_0"))
        .for_each(|(name, bytes)| assert!(now[name] == *bytes, "{name}"));
}

#[test]
fn a_resumed_series_has_the_files_of_an_unbroken_one() {
    let options = "--every 0.1 --dump c.npz --dump c.txt --dump c --grid g.npy --history h.csv --analysis a";
    for case in [CASE, "orszag-tang n=12 threads=1 solver=grid average_from=0.1"] {
        let (whole, parts) = (Folder::new(), Folder::new());
        let unbroken = whole.run(&format!("{case} t_end=0.4 {options}"));
        parts.run(&format!("{case} t_end=0.2 {options}"));
        let earlier = parts.files();
        let resumed = parts.run(&format!("c_00002.npz t_end=0.4 {options}"));
        assert_eq!(resumed["fingerprint"], unbroken["fingerprint"]);
        assert_close("mach", &[resumed["mach"].as_f64().unwrap()], &[unbroken["mach"].as_f64().unwrap()], 1e-7);
        for table in ["a-spectra.csv", "a-pdfs.csv"] {
            let ours = parts.columns(table);
            whole.columns(table).iter().for_each(|(name, expected)| assert_close(name, &ours[name], expected, 1e-7));
        }
        assert_keeps(&parts, &earlier);
        assert!(parts.files().keys().eq(whole.files().keys()));
        for name in ["c_00003.txt", "c_00004", "g_00004.npy", "h.csv", "a-numbers.csv"] {
            assert!(parts.bytes(name) == whole.bytes(name), "{case}: {name}");
        }
    }
}

#[test]
fn a_series_goes_on_from_any_of_its_dumps_under_any_name_at_any_interval() {
    for (input, interval, times) in [
        ("c_00003.npz", 0.1, &[0.3, 0.4][..]),
        ("c_00003.txt", 0.1, &[0.3, 0.4]),
        ("c_00003", 0.2, &[0.4]),
        ("renamed.npz", 0.05, &[0.3, 0.35, 0.4]),
    ] {
        let (folder, outputs) = (Folder::new(), "--dump c.npz --dump c.txt --dump c --history h.csv");
        folder.run(&format!("{CASE} t_end=0.25 --every 0.1 {outputs}"));
        folder.write("renamed.npz", folder.bytes("c_00003.npz"));
        let earlier = folder.files();
        folder.run(&format!("{input} t_end=0.4 --every {interval} {outputs}"));
        assert_keeps(&folder, &earlier);
        assert_eq!(folder.files().len(), earlier.len() + 3 * times.len(), "{input}");
        for (time, number) in times.iter().zip(4..) {
            assert_eq!(folder.run(&format!("c_{number:05}.npz t_end=0"))["time"], *time, "{input}");
        }
        let history = &folder.columns("h.csv")["t"];
        assert!(history.is_sorted() && (history[0], history[history.len() - 1]) == (0.0, 0.4), "{input}: {history:?}");
    }
}

#[test]
fn an_average_that_reaches_past_the_start_is_begun_afresh() {
    let (folder, options) = (Folder::new(), "--every 0.1 --dump c.npz --analysis a");
    folder.run(&format!("{CASE} t_end=0.3 {options}"));
    let resumed = folder.run(&format!("c_00001.npz {options}"));
    assert_says(resumed["notes"].as_str().unwrap(), "The averages start at t = 0.1");
    assert_eq!(folder.columns("a-numbers.csv")["mean_from"], [0.0, 0.1, 0.1, 0.1]);
    let expected = folder.run(&format!("{CASE} t_end=0.3 average_from=0.1 {options}"));
    assert_eq!(resumed["mach"], expected["mach"]);
}

#[test]
fn a_new_series_from_a_file_starts_at_zero() {
    let folder = Folder::new();
    folder.run(&format!("{CASE} t_end=0.1 --dump half.npz"));
    folder.run("half.npz t_end=0.2 --every 0.1 --dump s.csv");
    assert!(folder.files().keys().eq(["half.npz", "s_00000.csv", "s_00001.csv"]));
}

#[test]
fn checkpoints_on_the_way_change_nothing_with_individual_steps() {
    for engine in ["cpu", "gpu"] {
        let (folder, settings) = (Folder::new(), format!("n=16 timesteps=individual t_end=0.01 engine={engine}"));
        let case = psiwave::Case::from_link(&format!("?problem=blast&{}", settings.replace(' ', "&"))).unwrap();
        let mut plain = psiwave::Simulation::new(&case).unwrap();
        plain.run_to(0.01).unwrap();
        for words in [format!("blast {settings} --every 0.003 --dump c.npz"), "c_00002.npz".into()] {
            let status: Value = serde_json::from_slice(&folder.psiwave(&format!("run {words} --json")).stdout).unwrap();
            assert_eq!(status["fingerprint"], plain.status().unwrap().fingerprint, "{words}");
        }
    }
}
