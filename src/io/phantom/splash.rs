//! What is different about a dump from `splash to phantom`, by the source of SPLASH 3.6.
//!
//! Its arrays are in the units that SPLASH shows, and some of their tags name those. In place of each code unit
//! its header has the factor from code units to those, with `umass` and `utime` swapped.

use super::DEFAULT_REAL;
use super::header::Header;
use crate::case::unit_names::parse;
use crate::case::units::{GRAVITY, Measure};
use crate::io::dataset::Dataset;

/// The units that SPLASH chooses among.
const MASSES: [&str; 6] = ["g", "kg", "M_Ceres", "M_Earth", "M_Jup", "M_Sun"];
const TIMES: [&str; 7] = ["s", "ms", "hrs", "days", "yrs", "Myr", "Gyr"];
const SPEEDS: [&str; 3] = ["cm/s", "m/s", "km/s"];
/// Its constants differ a little from ours.
const TOLERANCE: f64 = 0.01;

/// Phantom puts its version after a colon.
pub fn is_its_dump(header: &Header) -> bool {
    header.identifier.starts_with("FT:Phantom (") && header.key("iexternalforce").is_none()
}

/// With many types of particle it writes over the first two tags.
pub fn mend_header(header: &mut Header) {
    let mut reals: Vec<_> =
        header.keys.iter_mut().filter(|(slot, ..)| *slot == DEFAULT_REAL).map(|(_, tag, _)| tag).collect();
    if let [time, gamma, hfact, ..] = &mut reals[..]
        && *hfact == "hfact"
    {
        (**time, **gamma) = ("time".into(), "gamma".into());
    }
}

/// The units of mass and time that make the code's own obey G = 1, give its unit of field, or be the gram and the second.
fn find_units(header: &Header, length: &str) -> Option<[&'static str; 3]> {
    let size = |name: &str, key: &str| Some(parse(name)?.cgs * header.key(key)?);
    let is_near = |ratio: f64| (ratio - 1.0).abs() < TOLERANCE;
    let length = size(length, "udist")?;
    let pairs = MASSES.into_iter().flat_map(|mass| TIMES.map(|time| (mass, time)));
    pairs.into_iter().find_map(|(mass_name, time_name)| {
        let (mass, time) = (size(mass_name, "utime")?, size(time_name, "umass")?);
        let gauss = (4.0 * std::f64::consts::PI * mass / length).sqrt() / time;
        let is_usual = is_near(GRAVITY * mass * time * time / length.powi(3)) || (is_near(mass) && is_near(time));
        let distance = |speed: &&str| parse(speed).map_or(f64::MAX, |own| libm::log(own.cgs * time / length).abs());
        let speed = SPEEDS.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        header.key("umagfd").map_or(is_usual, |stated| is_near(gauss / stated)).then_some([mass_name, time_name, speed])
    })
}

/// Names the units that no tag does.
pub fn describe_units(header: &Header, dataset: &mut Dataset) {
    let Some(length) = dataset.origin("x").map(|origin| origin.unit.clone()).filter(|unit| !unit.is_empty()) else {
        return;
    };
    let Some([mass, time, speed]) = find_units(header, &length) else {
        dataset.view_only = Some("SPLASH left out its unit of mass; `splash to ascii` keeps that".into());
        return;
    };
    let names = [(Measure::Mass, mass), (Measure::Time, time), (Measure::Speed, speed), (Measure::Field, "G")];
    dataset.stated_units.extend(names.map(|(measure, name)| (measure, name.to_owned())));
}
