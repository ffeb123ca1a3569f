/// A file of `../shared`, or `None` and a word to say so where that folder is not there.
fn shared_file(name: &str) -> Option<Vec<u8>> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    if !folder.exists() {
        // The test runner hides what is printed in the usual way.
        let notice = format!("skipped: {name}, as ../shared is not there\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
        return None;
    }
    Some(std::fs::read(folder.join(name)).unwrap())
}
