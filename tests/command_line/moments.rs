//! Moments that release 0.1.0 shared are judged by their energies.

use super::lattice::assert_says;
use super::*;

/// The run of the first is still the same. That of the second has a stir which that release left out.
fn shared() -> Vec<&'static str> {
    include_str!("../fixtures/moments-v1.txt").lines().collect()
}

fn verdict(link: &str) -> String {
    let output = Folder::new().psiwave(&format!("run {link}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().last().unwrap().into()
}

#[test]
fn other_bits_with_the_same_energies_are_a_match() {
    let words = verdict(&format!("{}&precision=64", shared()[0]));
    assert_says(&words, "Reproduced within tolerance");
    assert_says(&words, "the sender used another release");
}

#[test]
fn other_energies_are_put_down_to_the_release_that_lacks_a_mend() {
    let words = verdict(shared()[1]);
    assert_says(&words, "Not reproduced");
    assert_says(&words, "shared from release 0.1.0, and a mend since that release has moved them");
    assert_says(&verdict(&shared()[1].replace(":0.1.0:", ":10.0.0:")), "release 10.0.0, which has mends that this one");
    let own = verdict(&shared()[1].replace(":0.1.0:", concat!(":", env!("CARGO_PKG_VERSION"), ":")));
    assert!(own.contains("fingerprints differ") && !own.contains("mend"), "{own}");
}
