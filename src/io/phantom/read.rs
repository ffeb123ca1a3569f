//! Reads full and small dumps, in one part or in several from an MPI run.

use std::collections::BTreeMap;

use super::header::Header;
use super::records::Records;
use super::{GAS, IDENTIFIER_BYTES, LINK_MARK, SLOTS, TAG_BYTES, splash};
use crate::Error;
use crate::case::lattice::MAX_PARTICLES;
use crate::case::migrations;
use crate::error::excerpt;
use crate::io::dataset::{Dataset, FileSink, Origin};
use crate::io::dumps::Progress;
use crate::io::headings::{AXES, FIELD, Heading, Name, POTENTIAL, VELOCITY, for_people};
use crate::io::kinds::Numbering;
use crate::physics::cold_flow::UNRESOLVED;
use crate::physics::density::ETA;
use crate::physics::volumes::OVERWEIGHT;
use crate::physics::{Record, Sink, Vec3};

/// Each tag that means more here than a table's heading would.
const TAGS: [(&str, &str); 4] = [("psi", "chi"), ("itype", "type"), ("iorig", "number"), ("apr_level", "level")];
const SINK_BLOCK: usize = 1;
const FIELD_BLOCK: usize = 3;

type Arrays = BTreeMap<String, Vec<f64>>;

/// Phantom's tags are few, and others like them mean other things: `px` is a momentum, and `pressure` follows from `u`.
fn origin_of(tag: &str) -> Origin {
    let heading = Heading::new(tag);
    let is_ours = |meaning: &&str| {
        [AXES, VELOCITY, FIELD, ["h", "m", "rho"], ["u", "alpha", "dye"], ["alpha_b", "alpha_u", POTENTIAL]]
            .as_flattened()
            .contains(meaning)
            || [OVERWEIGHT, UNRESOLVED].contains(meaning)
    };
    let meaning = match (TAGS.iter().find(|(known, _)| *known == tag), heading.name) {
        (Some((_, meaning)), _) => Some(*meaning),
        (None, Name::Known(meaning)) => Some(meaning).filter(is_ours),
        _ => None,
    };
    // A unit that the tag has no room for is no unit.
    let unit = if tag.ends_with(']') { heading.unit } else { String::new() };
    Origin { heading: tag.into(), meaning, unit, reference: None }
}

/// SPLASH counts arrays for sinks even where there are none, and then writes none.
fn has_empty_array(records: &Records) -> bool {
    let mut ahead = records.clone();
    ahead.next("").is_ok_and(|tag| tag.len() == TAG_BYTES) && ahead.next("").is_ok_and(<[u8]>::is_empty)
}

/// Appends one process's arrays to the dataset, and returns its sinks' arrays.
fn read_part(records: &mut Records, blocks: usize, dataset: &mut Dataset) -> Result<Arrays, Error> {
    let layouts =
        (0..blocks).map(|_| records.sized(1, 8 + 4 * SLOTS, "a block's counts")).collect::<Result<Vec<_>, _>>()?;
    let (mut sinks, mut origins) = (Arrays::new(), Vec::<Origin>::new());
    for (block, layout) in layouts.into_iter().enumerate() {
        let length = records.integer(&layout[..8]);
        if length.saturating_add(dataset.len() as i64 * i64::from(block == 0)) > MAX_PARTICLES as i64 {
            return Err(Error::file(format!(
                "this dump gives a count of {length} particles, and the limit is {MAX_PARTICLES}"
            )));
        }
        for (slot, arrays) in layout[8..].chunks(4).enumerate() {
            for number in 0..records.integer(arrays).max(0) as usize {
                if length == 0 && !has_empty_array(records) {
                    break;
                }
                // Nor does SPLASH 3.6 tag the field.
                let is_bare = block == FIELD_BLOCK && records.clone().next("").is_ok_and(|own| own.len() != TAG_BYTES);
                let tag = match FIELD.get(number).filter(|_| is_bare) {
                    Some(part) => for_people(part).to_owned(),
                    None => records.tags(1, "an array's tag")?.concat(),
                };
                let values = records.values(slot, length, &format!("the array {}", excerpt(&tag)))?;
                let mut origin = origin_of(&tag);
                if block == SINK_BLOCK {
                    sinks.insert(origin.meaning.map_or(tag, String::from), values);
                    continue;
                }
                // Phantom may write a tag twice, as it does for alpha; the first is the one meant.
                origin.meaning = origin.meaning.filter(|own| origins.iter().all(|seen| seen.meaning != Some(own)));
                origin
                    .meaning
                    .into_iter()
                    .for_each(|column| dataset.columns.entry(column).or_default().extend(&values));
                origins.push(origin);
            }
        }
    }
    if dataset.origins.is_empty() {
        dataset.origins = origins;
    }
    Ok(sinks)
}

fn read_arrays(records: &mut Records, header: &Header, dataset: &mut Dataset) -> Result<(), Error> {
    let all_blocks = records.count("the number of blocks")?;
    let parts = header.key("nblocks").map_or((all_blocks + 3) / 4, |parts| parts as i64).max(1);
    if all_blocks % parts != 0 || !(1..=4).contains(&(all_blocks / parts)) {
        return Err(Error::file(format!(
            "this dump's header gives nblocks = {parts}, which does not fit its {all_blocks} blocks"
        )));
    }
    // Each process of an MPI run may repeat the sinks.
    for _ in 0..parts {
        let sinks = read_part(records, (all_blocks / parts) as usize, dataset)?;
        if dataset.sinks.is_empty() {
            add_sinks(dataset, &sinks, header);
        }
    }
    let count = dataset.len();
    match dataset.columns.iter().find(|(_, values)| values.len() != count) {
        Some((name, values)) => Err(Error::file(format!(
            "this dump's counts disagree: it has {count} positions, and {} values of {name}",
            values.len()
        ))),
        None => Ok(()),
    }
}

pub fn read(bytes: &[u8]) -> Result<Dataset, Error> {
    let mut records = Records::new(bytes)?;
    let identifier = records.sized(1, IDENTIFIER_BYTES, "the identifier")?;
    if identifier[1] != b'T' {
        return Err(Error::file(
            "this dump has the untagged layout of sphNG and early Phantom; `splash to ascii FILE` makes a table of it",
        ));
    }
    let mut header = Header::read(&mut records, identifier)?;
    let is_splashs = splash::is_its_dump(&header);
    if is_splashs {
        splash::mend_header(&mut header);
    }
    // SPLASH writes no box, whatever the run had.
    let mut dataset = Dataset { is_dump: true, knows_box: !is_splashs, ..Dataset::default() };
    (dataset.time, dataset.gamma) = (header.key("time").or(header.key("gt")), header.key("gamma"));
    read_arrays(&mut records, &header, &mut dataset)?;
    if !records.is_at_end() {
        match records.next("its link").map(String::from_utf8_lossy) {
            Ok(last) => dataset.link = last.strip_prefix(LINK_MARK).map(String::from),
            Err(_) => dataset.notices.push("What follows the last array is damaged, and was ignored.".into()),
        }
    }
    if header.is_ours() {
        let progress = |(changes, step)| Progress { changes: changes as usize, step: step as u32 };
        dataset.progress = header.key("nchanges").zip(header.key("nsteps")).map(progress);
        dataset.was_double = header.key("nbits") == Some(64.0);
        dataset.has_first_defaults = dataset.link.is_none() && header.is_of_first_release();
        let loss = "The dump has lost its last record, and with it its run's forces, walls and settings.";
        dataset.losses.extend(dataset.link.is_none().then(|| loss.into()));
    }
    header.check_counts(&mut dataset);
    header.describe_box(&mut dataset);
    header.describe_physics(&mut dataset);
    if is_splashs {
        splash::describe_units(&header, &mut dataset);
        dataset
            .losses
            .push("SPLASH wrote this dump, and kept no forces, no types and only one mass for the gas.".into());
    } else {
        header.describe_units(&mut dataset);
    }
    add_masses(&mut dataset, &header)?;
    put_in_order(&mut dataset);
    Ok(dataset)
}

/// By their lasting numbers, which are else their places in the file.
fn put_in_order(dataset: &mut Dataset) {
    let mut order: Vec<usize> = (0..dataset.len()).collect();
    let numbers =
        dataset.columns.entry("number").or_insert_with(|| order.iter().map(|row| *row as f64 + 1.0).collect());
    order.sort_by(|a, b| numbers[*a].total_cmp(&numbers[*b]));
    dataset.select(&order);
}

/// A negative mass marks a sink that has merged into another.
fn add_sinks(dataset: &mut Dataset, arrays: &Arrays, header: &Header) {
    let birth = if header.is_ours() && !arrays.contains_key("tbirth") { migrations::TAG_OF_BIRTH } else { "tbirth" };
    for (row, _) in arrays.get("m").into_iter().flatten().enumerate().filter(|(_, m)| **m > 0.0) {
        let value = |tag: &str| arrays.get(tag).and_then(|values| values.get(row)).copied().unwrap_or_default();
        let vector = |tag: &str| Vec3::of(AXES.map(|axis| value(&format!("{tag}{axis}"))).into());
        let (x, v, spin) = (vector(""), vector("v"), vector("spin"));
        let sink = Sink { x, v, spin, m: value("m"), born: value(birth), ..Sink::zeroed() };
        // One that only pulls has a softening length, and no radius.
        let radius = if value("h") > 0.0 { value("h") } else { 2.0 * value("hsoft").max(0.0) };
        dataset.sinks.push(FileSink { sink, radius });
        let loss = "A sink that only pulled on the gas, as a stellar core does, will now take it in.".to_owned();
        dataset.losses.extend((value("h") <= 0.0 && !dataset.losses.contains(&loss)).then_some(loss));
    }
}

/// Phantom stores neither mass nor density, and numbers its types in its own way.
fn add_masses(dataset: &mut Dataset, header: &Header) -> Result<(), Error> {
    let count = dataset.len();
    let types = dataset.columns.remove("type").unwrap_or_else(|| vec![GAS; count]);
    let levels = dataset.columns.remove("level").unwrap_or_else(|| vec![1.0; count]);
    if !dataset.has("m") {
        let masses = header.list("massoftype");
        if masses.is_empty() {
            return Err(Error::file("this dump's header lacks massoftype, and it has no array of masses"));
        }
        let of_type = |kind: f64| (kind as usize).checked_sub(1).and_then(|place| masses.get(place)).copied();
        let mass = |(kind, level): (&f64, f64)| of_type(*kind).unwrap_or_default() / libm::exp2(level - 1.0);
        dataset.columns.insert("m", types.iter().zip(levels).map(mass).collect());
    }
    dataset.columns.insert("type", types.into_iter().map(|kind| Numbering::Phantom.kind(kind).code()).collect());
    if let (None, Some(h), Some(m)) = (dataset.columns.get("rho"), dataset.columns.get("h"), dataset.columns.get("m"))
        && h.iter().any(|h| *h > 0.0)
    {
        let (dimensions, hfact) = (dataset.dimensions() as f64, header.key("hfact").unwrap_or(ETA));
        let rho = h.iter().zip(m).map(|(h, m)| m * libm::pow(hfact / h, dimensions)).collect();
        dataset.columns.insert("rho", rho);
    }
    Ok(())
}
