//! Names the formats that we cannot read, each with a way to one that we can.

use super::text::UNREAD;

const VIA_SPLASH: &str = "`splash to ascii FILE` makes a table of it";
const VIA_PYTHON: &str = "save its particles as a .csv, with the names of the columns in the first line";
const UNPACK: &str = "unpack it first";

/// How a file starts, what it then is, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 16] = [
    (
        b"\x89HDF\r\n\x1a\n",
        "an HDF5 file",
        "a SPLASH that was built with HDF5 converts most codes' with `splash to ascii FILE`, or save a .csv with h5py",
    ),
    (
        b"# vtk DataFile",
        "a VTK file",
        "ParaView's Save Data makes a .csv of it. To go on with a run of ours, dump it as .npz, .csv or a Phantom dump",
    ),
    (b"<VTKFile", "a VTK file", "ParaView's Save Data makes a .csv of it"),
    (b"<?xml", "an XML file, as VTK's are", "ParaView's Save Data makes a .csv of one of those"),
    (b"\x93NUMPY", "a NumPy array", VIA_PYTHON),
    (b"SIMPLE  =", "a FITS file", VIA_PYTHON),
    (b"CDF\x01", "a netCDF file", VIA_PYTHON),
    (b"PAR1", "a Parquet file", VIA_PYTHON),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet or another Office file", "save it as .csv"),
    (b"\x1f\x8b", "compressed with gzip", UNPACK),
    (b"BZh", "compressed with bzip2", UNPACK),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (b"\x89PNG", "a PNG picture", "open a dump of the run instead"),
    (b"\xff\xd8\xff", "a JPEG picture", "open a dump of the run instead"),
    (b"%PDF", "a PDF document", "open a dump or a table instead"),
];
/// HDF5 may keep this many bytes for its user, ahead of its signature.
const HDF5_BLOCKS: [usize; 3] = [512, 1024, 2048];

fn said(what: &str, way_out: &str) -> String {
    format!("this is {what}, which psiwave does not read; {way_out}")
}

/// Gadget's header is a record of 256 bytes, which its second format labels with one of 8.
fn is_gadget(bytes: &[u8]) -> bool {
    let is_length =
        |place: usize| bytes.get(place..place + 4).is_some_and(|word| word == [0, 1, 0, 0] || word == [0, 0, 1, 0]);
    (is_length(0) && is_length(260)) || (bytes.get(4..8) == Some(b"HEAD") && is_length(16))
}

pub fn of_bytes(bytes: &[u8]) -> Option<String> {
    let (hdf5, ..) = SIGNATURES[0];
    let skipped = HDF5_BLOCKS.iter().find_map(|block| bytes.get(*block..).filter(|rest| rest.starts_with(hdf5)));
    if let Some((_, what, way_out)) = SIGNATURES.iter().find(|(start, ..)| skipped.unwrap_or(bytes).starts_with(start))
    {
        return Some(said(what, way_out));
    }
    is_gadget(bytes).then(|| said("a Gadget snapshot", "`splash to ascii -f gadget FILE` makes a table of it"))
}

/// For a zip file that is no checkpoint.
pub fn of_zip(bytes: &[u8]) -> Option<String> {
    let mentions = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
    match () {
        _ if mentions(b"version.npy") => None,
        _ if mentions(b"xl/workbook") || mentions(b"opendocument.spreadsheet") => {
            Some(said("a spreadsheet", "save it as .csv"))
        }
        _ if mentions(b".npy") => Some(said("a NumPy archive with no version, and so no checkpoint", VIA_PYTHON)),
        _ => Some(said("a zip archive", UNPACK)),
    }
}

pub fn of_text(text: &str) -> Option<String> {
    let (first, start) = (text.lines().next().unwrap_or_default(), text.trim_start());
    // SPLASH fills the name of an unused column with zero bytes, so a few prove nothing.
    let sample = || text.chars().take(4000).filter(|c| *c != UNREAD);
    let is_binary = 10 * sample().filter(|c| c.is_control() && !c.is_whitespace()).count() > sample().count();
    let is_ev =
        first.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("[01") && rest.contains("time]"));
    match () {
        _ if is_binary => Some(said(
            "a binary file of an unknown kind, or text in UTF-16 with no byte-order mark or in UTF-32",
            &format!("save text as UTF-8, and if SPLASH reads the file, {VIA_SPLASH}"),
        )),
        _ if is_ev || first.starts_with("t,kinetic,") => Some(format!(
            "this is {}, which has a row for each time and no particles; open a dump of the run instead, or plot it with `splash -e FILE`",
            if is_ev { "an .ev file, a run's history" } else { "a run's history" }
        )),
        _ if ["{\"", "{\n", "[{", "[\n"].iter().any(|opening| start.starts_with(opening)) => {
            Some(said("JSON", VIA_PYTHON))
        }
        _ if start.get(..9).is_some_and(|tag| tag.eq_ignore_ascii_case("<!doctype")) => {
            Some(said("a web page", "download the file that it shows, and not the page"))
        }
        _ => None,
    }
}
