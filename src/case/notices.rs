//! What the author of a problem file may not have meant.

use super::Case;
use super::built_in::CUSTOM;
use super::entry::Entry;
use super::keys::PLOTS;
use super::sections::{PhysicsEntry, canonical_field};
use super::settings::{GRAVITY_HINT, Setting};
use crate::error::{Error, excerpt, suggestion};
use crate::physics::quantity::Quantity;
use crate::physics::{Choice, Eos, Matter};

impl Case {
    /// The file's own entries of `[physics]` that nothing uses.
    fn idle_entries(&self) -> impl Iterator<Item = String> {
        let (method, is_water) = (&self.method, self.method.matter == Matter::Water);
        let needs = [
            (PhysicsEntry::SoundSpeed, is_water || !method.has_heat(), "eos = \"isothermal\" or \"barotropic\""),
            (PhysicsEntry::RestDensity, is_water, "matter = \"water\""),
            (PhysicsEntry::WarmDensity, method.eos == Eos::Barotropic, "eos = \"barotropic\""),
            (PhysicsEntry::OpaqueDensity, method.eos == Eos::Barotropic, "eos = \"barotropic\""),
            (PhysicsEntry::Isolated, method.gravity, "gravity = true"),
            (PhysicsEntry::Shear, method.has_orbit(), "an orbit"),
            (PhysicsEntry::SinkDensity, method.has_sinks(), "a sink_radius"),
            (PhysicsEntry::StirTime, method.has_stirring(), "a stir_acceleration"),
            (PhysicsEntry::Solenoidal, method.has_stirring(), "a stir_acceleration"),
            (PhysicsEntry::MassUnit, self.units.is_some(), "a length_unit"),
        ];
        needs.into_iter().filter(|(_, is_used, _)| !is_used).filter_map(|(name, _, need)| {
            let notice = self
                .problem
                .fault(self.problem.physics.get(name)?, format!("{} has no effect without {need}.", name.name()));
            matches!(notice, Error::File { line: Some(_), .. }).then(|| notice.to_string())
        })
    }

    /// Fields that one table gives under two names. The first in the alphabet is used.
    fn repeated_fields(&self) -> impl Iterator<Item = String> {
        let tables = self.problem.regions.iter().map(|region| &region.fields).chain([&self.problem.fields]);
        tables.flat_map(|fields| {
            fields.iter().filter_map(|(name, entry)| {
                let first = fields
                    .keys()
                    .find(|own| canonical_field(own) == canonical_field(name))
                    .filter(|own| *own != name)?;
                Some(self.problem.fault(entry, format!("{name} is ignored, as {first} is given too.")).to_string())
            })
        })
    }

    /// Names in `[view]` that stand for nothing.
    fn unknown_names(&self) -> Vec<String> {
        let view = &self.problem.view;
        let keys: Vec<_> = self.settings().map(|(key, _)| key).collect();
        let ranges = view
            .ranges
            .iter()
            .map(|(name, [low, _])| (low, name.strip_prefix("integral_").unwrap_or(name), "quantity", Quantity::NAMES));
        let controls = view.controls.iter().map(|entry| (entry, &*entry.text, "key", &keys[..]));
        let plot = view.plot.iter().map(|entry| (entry, &*entry.text, "plot", PLOTS));
        let unknown = ranges.chain(controls).chain(plot).filter(|(_, name, _, known)| !known.contains(name));
        let notice = |(entry, name, what, known): (&Entry, &str, &str, &[&str])| {
            let near = suggestion(name, known.iter().copied());
            let words = format!("there is no {what} \"{}\", so it is ignored{near}", excerpt(name));
            self.problem.fault(entry, if near.is_empty() { words + "." } else { words }).to_string()
        };
        unknown.map(notice).collect()
    }

    fn hidden_keys(&self) -> impl Iterator<Item = String> {
        self.hidden.iter().filter(|setting| setting.group.affects_result()).map(|Setting { key, value, .. }| {
            format!("The parameter {key} hides the setting of that name, which stays at {value}.")
        })
    }

    pub(crate) fn notices(&self) -> Result<Vec<String>, Error> {
        let mut notices = self.lattice_notices()?;
        if self.name == CUSTOM {
            let gravity = self.problem.physics.get(PhysicsEntry::Gravity).filter(|own| !own.is_flag && own.text == "1");
            notices.extend(gravity.map(|_| format!("gravity = 1 is read as true. {GRAVITY_HINT}")));
            notices.extend(
                self.hidden_keys().chain(self.idle_entries()).chain(self.repeated_fields()).chain(self.unknown_names()),
            );
        }
        Ok(notices)
    }
}
