//! Reads full and small dumps, in one part or in several from an MPI run.

use std::collections::BTreeMap;

use super::records::Records;
use super::{BOUNDARY, GAS, IDENTIFIER_BYTES, LINK_MARK, SLOTS};
use crate::Error;
use crate::case::lattice::MAX_PARTICLES;
use crate::case::units::Units;
use crate::error::excerpt;
use crate::io::dataset::Dataset;
use crate::physics::density::ETA;
use crate::physics::{Record, Sink, Vec3};

/// Each tag that we use, and its column.
const TAGS: [(&str, &str); 19] = [
    ("x", "x"),
    ("y", "y"),
    ("z", "z"),
    ("vx", "vx"),
    ("vy", "vy"),
    ("vz", "vz"),
    ("Bx", "bx"),
    ("By", "by"),
    ("Bz", "bz"),
    ("h", "h"),
    ("m", "m"),
    ("rho", "rho"),
    ("u", "u"),
    ("psi", "chi"),
    ("alpha", "alpha"),
    ("dye", "dye"),
    ("itype", "type"),
    ("iorig", "number"),
    ("apr_level", "level"),
];
const SINK_BLOCK: usize = 1;

/// Each key's values, from the first slot that has it.
type Header = BTreeMap<String, Vec<f64>>;

fn read_header(records: &mut Records) -> Result<Header, Error> {
    let mut header = Header::new();
    for slot in 0..SLOTS {
        let count = records.count("the header")?;
        if count != 0 {
            let mut of_slot = Header::new();
            for (tag, value) in
                records.tags(count, "the header")?.into_iter().zip(records.values(slot, count, "the header")?)
            {
                of_slot.entry(tag).or_default().push(value);
            }
            header = of_slot.into_iter().chain(header).collect();
        }
    }
    Ok(header)
}

/// Appends one process's arrays to the dataset, and returns its sinks' arrays.
fn read_part(records: &mut Records, blocks: usize, dataset: &mut Dataset) -> Result<Header, Error> {
    let layouts =
        (0..blocks).map(|_| records.sized(1, 8 + 4 * SLOTS, "a block's counts")).collect::<Result<Vec<_>, _>>()?;
    let (mut sinks, mut seen) = (Header::new(), Vec::new());
    for (block, layout) in layouts.into_iter().enumerate() {
        let length = records.integer(&layout[..8]);
        if length.saturating_add(dataset.len() as i64 * i64::from(block == 0)) > MAX_PARTICLES as i64 {
            return Err(Error::file(format!(
                "this dump gives a count of {length} particles, and the limit is {MAX_PARTICLES}"
            )));
        }
        for (slot, arrays) in layout[8..].chunks(4).enumerate() {
            for _ in 0..records.integer(arrays) {
                let tag = records.tags(1, "an array's tag")?.concat();
                let values = records.values(slot, length, &format!("the array {}", excerpt(&tag)))?;
                if block == SINK_BLOCK {
                    sinks.insert(tag, values);
                    continue;
                }
                // Phantom may write a tag twice, as it does for alpha; the first is the one meant.
                if let Some((_, column)) = TAGS.iter().find(|(known, column)| *known == tag && !seen.contains(column)) {
                    seen.push(*column);
                    dataset.columns.entry(column).or_default().extend(values);
                }
            }
        }
    }
    Ok(sinks)
}

pub fn read(bytes: &[u8]) -> Result<Dataset, Error> {
    let mut records = Records::new(bytes)?;
    if records.sized(1, IDENTIFIER_BYTES, "the identifier")?[1] != b'T' {
        return Err(Error::file("this dump has Phantom's obsolete, untagged layout; convert it with a recent Phantom"));
    }
    let header = read_header(&mut records)?;
    let key =
        |name: &str| header.get(name).and_then(|values| values.first().copied()).filter(|value| value.is_finite());
    let all_blocks = records.count("the number of blocks")?;
    let parts = key("nblocks").map_or((all_blocks + 3) / 4, |parts| parts as i64).max(1);
    if all_blocks % parts != 0 || !(1..=4).contains(&(all_blocks / parts)) {
        return Err(Error::file(format!(
            "this dump's header gives nblocks = {parts}, which does not fit its {all_blocks} blocks"
        )));
    }
    let mut dataset = Dataset { time: key("time"), gamma: key("gamma"), ..Dataset::default() };
    // Each process of an MPI run may repeat the sinks.
    for _ in 0..parts {
        let sinks = read_part(&mut records, (all_blocks / parts) as usize, &mut dataset)?;
        if dataset.sinks.is_empty() {
            add_sinks(&mut dataset, &sinks);
        }
    }
    if !records.is_at_end() {
        match records.next("its link").map(String::from_utf8_lossy) {
            Ok(last) => dataset.link = last.strip_prefix(LINK_MARK).map(String::from),
            Err(_) => dataset.notices.push("What follows the last array is damaged, and was ignored.".into()),
        }
    }
    if !dataset.sinks.is_empty() {
        let count = dataset.sinks.len();
        dataset.notices.push(format!("its {count} sink particles are drawn and written again, but not measured"));
    }
    let [length, mass] = ["udist", "umass"].map(|name| key(name).filter(|unit| *unit > 1.0));
    dataset.units = length.zip(mass).map(|(length, mass)| Units { length, mass });
    dataset.sound_speed = key("RK2").filter(|rk2| *rk2 > 0.0 && !dataset.has("u")).map(|rk2| (rk2 / 1.5).sqrt());
    if dataset.sound_speed.is_some() && key("ieos").is_some_and(|ieos| ieos != 1.0) {
        dataset.view_only = Some("its equation of state is not in the dump; pressures shown are isothermal".into());
    }
    let count = dataset.len();
    if let Some((name, values)) = dataset.columns.iter().find(|(_, values)| values.len() != count) {
        return Err(Error::file(format!(
            "this dump's counts disagree: it has {count} positions, and {} values of {name}",
            values.len()
        )));
    }
    if let Some(stated) = key("nparttot").filter(|stated| *stated != count as f64) {
        dataset.notices.push(format!(
            "The header's nparttot is {stated}, but the arrays hold {count} particles. The arrays were believed."
        ));
    }
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        dataset.periodic[axis] = key(&format!("{name}min"))
            .zip(key(&format!("{name}max")))
            .map(<[f64; 2]>::from)
            .filter(|[low, high]| low < high);
    }
    dataset.knows_box = true;
    keep_live_gas(&mut dataset);
    add_masses(&mut dataset, &header)?;
    if let Some(numbers) = dataset.columns.remove("number") {
        let mut order: Vec<usize> = (0..numbers.len()).collect();
        order.sort_by(|a, b| numbers[*a].total_cmp(&numbers[*b]));
        dataset.select(&order);
    }
    if let (None, Some(h), Some(m)) = (dataset.columns.get("rho"), dataset.columns.get("h"), dataset.columns.get("m")) {
        let (dimensions, hfact) =
            (if dataset.columns.contains_key("z") { 3.0 } else { 2.0 }, key("hfact").unwrap_or(ETA));
        let rho = h.iter().zip(m).map(|(h, m)| m * libm::pow(hfact / h, dimensions)).collect();
        dataset.columns.insert("rho", rho);
    }
    Ok(dataset)
}

/// A negative mass marks a sink that has merged into another.
fn add_sinks(dataset: &mut Dataset, arrays: &Header) {
    for (row, _) in arrays.get("m").into_iter().flatten().enumerate().filter(|(_, m)| **m > 0.0) {
        let value = |tag: &str| arrays.get(tag).and_then(|values| values.get(row)).copied().unwrap_or_default();
        let vector = |tag: &str| Vec3::of(["x", "y", "z"].map(|axis| value(&format!("{tag}{axis}"))).into());
        let (x, v, spin) = (vector(""), vector("v"), vector("spin"));
        dataset.sinks.push(Sink { x, v, spin, m: value("m"), born: value("tlast"), ..Sink::zeroed() });
        dataset.sink_radius = dataset.sink_radius.max(value("h"));
    }
}

/// Phantom marks an accreted particle with h < 0, and a dead one with h = 0.
fn keep_live_gas(dataset: &mut Dataset) {
    if dataset.columns.get("h").is_some_and(|h| h.iter().all(|h| *h == 0.0)) {
        dataset.columns.remove("h");
    }
    dataset.drop_rows("h", |h| h <= 0.0, "accreted or dead particles (h ≤ 0)");
    dataset.drop_rows("type", |kind| kind != GAS && kind != BOUNDARY, "particles that are not gas");
}

fn add_masses(dataset: &mut Dataset, header: &Header) -> Result<(), Error> {
    let count = dataset.len();
    let kinds = dataset.columns.remove("type").unwrap_or_else(|| vec![GAS; count]);
    let levels = dataset.columns.remove("level").unwrap_or_else(|| vec![1.0; count]);
    dataset.columns.insert("free", kinds.iter().map(|kind| f64::from(*kind == GAS)).collect());
    if !dataset.columns.contains_key("m") {
        let mass = |(kind, level): (&f64, f64)| {
            Some(header.get("massoftype")?.get(*kind as usize - 1)? / libm::exp2(level - 1.0))
        };
        let masses = kinds.iter().zip(levels).map(mass).collect::<Option<_>>();
        dataset.columns.insert(
            "m",
            masses.ok_or_else(|| Error::file("this dump's header lacks massoftype, and it has no array of masses"))?,
        );
    }
    Ok(())
}
