//! A dump's header, and what it says of the run that wrote it.

use super::SLOTS;
use super::records::Records;
use crate::Error;
use crate::case::units::Units;
use crate::io::dataset::Dataset;
use crate::io::headings::AXES;

/// What Phantom's `iexternalforce` stands for, from 1 on.
const EXTERNAL_FORCES: [&str; 9] = [
    "a point mass",
    "a rotating frame",
    "a binary",
    "radiation drag",
    "a torus",
    "a toy star",
    "an external field",
    "spiral arms",
    "frame dragging",
];
/// What its identifier may say that it had, besides gravity and dust.
const OTHER_PHYSICS: [(&str, &str); 4] =
    [("+H2chem", "chemistry"), ("+krome", "chemistry"), ("+nucleation", "dust formation"), ("+Tdust", "dust heating")];

pub struct Header {
    pub identifier: String,
    /// Each key with its slot and its value, in the file's order.
    pub keys: Vec<(usize, String, f64)>,
}

impl Header {
    pub fn read(records: &mut Records, identifier: &[u8]) -> Result<Self, Error> {
        let mut keys = Vec::new();
        for slot in 0..SLOTS {
            let count = records.count("the header")?;
            if count != 0 {
                let pairs =
                    records.tags(count, "the header")?.into_iter().zip(records.values(slot, count, "the header")?);
                keys.extend(pairs.map(|(tag, value)| (slot, tag, value)));
            }
        }
        Ok(Self { identifier: String::from_utf8_lossy(identifier).into(), keys })
    }

    /// A key's values, from the first slot that has it.
    pub fn list(&self, name: &str) -> Vec<f64> {
        let first = self.keys.iter().find(|(_, tag, _)| tag == name).map(|(slot, ..)| *slot);
        self.keys
            .iter()
            .filter(|(slot, tag, _)| Some(*slot) == first && tag == name)
            .map(|(.., value)| *value)
            .collect()
    }

    pub fn key(&self, name: &str) -> Option<f64> {
        self.list(name).first().copied().filter(|value| value.is_finite())
    }

    pub fn is_ours(&self) -> bool {
        self.identifier.contains(":psiwave ")
    }

    pub fn is_of_first_release(&self) -> bool {
        self.identifier.contains(crate::case::migrations::FIRST_RELEASE)
    }

    /// Phantom up to 1.3 wrote its box whether or not it was periodic.
    fn is_up_to_1_3(&self) -> bool {
        let version = self.identifier.split(':').nth(2).unwrap_or_default();
        let mut numbers = version.split(['.', ' ']).map(str::parse::<u32>);
        matches!((numbers.next(), numbers.next()), (Some(Ok(0)), Some(Ok(_))) | (Some(Ok(1)), Some(Ok(..=3))))
    }

    pub fn check_counts(&self, dataset: &mut Dataset) {
        let by_type = Some(self.list("npartoftype")).filter(|counts| !counts.is_empty());
        let stated =
            [("nparttot is", self.key("nparttot")), ("npartoftype adds up to", by_type.map(|all| all.iter().sum()))];
        let count = dataset.len();
        for (words, stated) in stated.into_iter().filter_map(|(words, stated)| Some((words, stated?))) {
            dataset.notices.extend((stated != count as f64).then(|| {
                format!(
                    "The header's {words} {stated}, but the arrays hold {count} particles. The arrays were believed."
                )
            }));
        }
    }

    pub fn describe_box(&self, dataset: &mut Dataset) {
        for (axis, name) in AXES.into_iter().enumerate() {
            match ["min", "max"].map(|end| self.key(&format!("{name}{end}"))) {
                [Some(low), Some(high)] if low < high => dataset.periodic[axis] = Some([low, high]),
                [None, None] => {}
                _ => dataset
                    .notices
                    .push(format!("The header's {name}min and {name}max do not make a box, and were ignored.")),
            }
        }
        dataset.may_have_idle_box = self.is_up_to_1_3();
    }

    pub fn describe_units(&self, dataset: &mut Dataset) {
        let [length, mass, time] =
            ["udist", "umass", "utime"].map(|name| self.key(name).filter(|unit| (1e-60..1e60).contains(unit)));
        let sizes = length.zip(mass).filter(|sizes| *sizes != (1.0, 1.0));
        dataset.units = sizes.map(|(length, mass)| Units::new(length, mass, time));
    }

    /// For a dump with no link of ours, which would say all this better.
    pub fn describe_physics(&self, dataset: &mut Dataset) {
        dataset.has_gravity |= self.identifier.contains("+grav");
        dataset.has_dust |= self.identifier.contains("+1dust");
        if let Some(force) = self.key("iexternalforce").filter(|force| *force != 0.0) {
            let name = (force as usize).checked_sub(1).and_then(|place| EXTERNAL_FORCES.get(place));
            let name = name.map(|name| format!(", {name}")).unwrap_or_default();
            dataset.losses.push(format!(
                "The run had an external force (iexternalforce = {force}{name}). Its strength is not in the dump, so it is lost."
            ));
        }
        for (_, what) in OTHER_PHYSICS.iter().filter(|(mark, _)| self.identifier.contains(mark)) {
            dataset.lose(what);
        }
        if ["Bextx", "Bexty", "Bextz"].into_iter().any(|part| self.key(part).is_some_and(|value| value != 0.0)) {
            dataset.losses.push("The header gives an external field, Bext. Only the particles' own B is used.".into());
        }
        let (ieos, gamma) = (self.key("ieos"), self.key("gamma"));
        let is_polytrope = ieos != Some(1.0) && gamma.is_some_and(|gamma| gamma > 1.0001);
        let is_isothermal = ieos.is_none_or(|ieos| ieos == 1.0 || ieos == 2.0) && !is_polytrope;
        let speed = self.key("RK2").filter(|rk2| (1e-90..1e90).contains(rk2)).map(|rk2| (rk2 / 1.5).sqrt());
        dataset.sound_speed = speed.filter(|_| !dataset.has("u") || ieos == Some(1.0));
        let ieos = ieos.unwrap_or(2.0);
        if dataset.sound_speed.is_some() && !is_isothermal {
            dataset.view_only = Some(format!(
                "its equation of state (ieos = {ieos}) is not one that psiwave has; the pressures shown are isothermal"
            ));
        } else if dataset.has("u") && dataset.sound_speed.is_none() && ieos != 2.0 {
            dataset
                .losses
                .push(format!("The run's equation of state (ieos = {ieos}) is lost, and an ideal gas's is used."));
        }
    }
}
