//! A shared moment: a time, and what the sender's run gave there.

use std::cmp::Ordering;
use std::fmt;

use super::keys::LATEST_TIME;
use super::schema::{check_range, format_number, parse_number};
use super::units::{Measure, Written};
use crate::error::excerpt;

/// Energies may differ by this fraction of their sum between engines, GPUs or releases.
pub const ENERGY_TOLERANCE: f64 = 1e-3;

#[derive(Clone, Debug, PartialEq)]
pub struct SharedMoment {
    pub time: f64,
    pub engine: String,
    pub release: String,
    /// Kinetic, magnetic and thermal.
    pub energies: [f64; 3],
    pub fingerprint: String,
}

/// Whether a run reproduced a shared moment, and how that was judged.
#[derive(Clone, Debug, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Verdict {
    /// Whether the run matched the sender's.
    pub reproduced: bool,
    /// One sentence that says how closely.
    pub message: String,
}

impl SharedMoment {
    pub fn parse(text: &str) -> Result<Option<Self>, String> {
        match text.split(':').collect::<Vec<_>>()[..] {
            [""] => Ok(None),
            [time, engine @ ("cpu" | "gpu"), release, kinetic, magnetic, thermal, fingerprint]
                if fingerprint.len() == 16 =>
            {
                Ok(Some(Self {
                    time: check_range(parse_number(time)?, 0.0, LATEST_TIME)?,
                    engine: engine.into(),
                    release: release.into(),
                    energies: [parse_number(kinetic)?, parse_number(magnetic)?, parse_number(thermal)?],
                    fingerprint: fingerprint.into(),
                }))
            }
            _ => Err("is incomplete; the link may have been cut off".into()),
        }
    }

    pub fn in_code_units(self, written: Written) -> Self {
        let energies = self.energies.map(|energy| energy / written.energy().factor);
        Self { time: self.time / written.measure(Measure::Time), energies, ..self }
    }

    /// The value of the `moment` key, from a moment in code units.
    pub fn as_key(&self, written: Written) -> String {
        let energies = self.energies.map(|energy| energy * written.energy().factor);
        Self { time: written.exact_time(self.time), energies, ..self.clone() }.to_string()
    }

    /// Why another release gives other energies.
    fn blame_release(&self, ours: &Self) -> String {
        let parts = |release: &str| release.split('.').map(|part| part.parse().ok()).collect::<Vec<Option<u32>>>();
        let (theirs, own) = (excerpt(&self.release), &ours.release);
        match parts(&self.release).cmp(&parts(own)) {
            Ordering::Less => {
                format!(" It was shared from release {theirs}, and a mend since that release has moved them.")
            }
            Ordering::Equal => String::new(),
            Ordering::Greater => {
                format!(" It was shared from release {theirs}, which has mends that this one, {own}, lacks.")
            }
        }
    }

    pub fn judge(&self, ours: &Self) -> Verdict {
        let verdict = |reproduced, message: String| Verdict { reproduced, message };
        if self.fingerprint == ours.fingerprint {
            return verdict(true, "Reproduced bit for bit.".into());
        }
        let total: f64 = self.energies.iter().map(|energy| energy.abs()).sum();
        let largest =
            self.energies.iter().zip(ours.energies).map(|(theirs, ours)| (theirs - ours).abs()).fold(0.0, f64::max);
        let difference = format!("energies differ by {:.1e} of their sum", largest / total.max(f64::MIN_POSITIVE));
        let why = match (self.engine == "gpu" || ours.engine == "gpu", self.release == ours.release) {
            (true, _) => "GPUs do not give equal bits",
            (false, false) => "the sender used another release",
            (false, true) => {
                return verdict(false, format!("Not reproduced: the fingerprints differ, and {difference}."));
            }
        };
        if largest <= ENERGY_TOLERANCE * total {
            verdict(
                true,
                format!(
                    "Reproduced within tolerance: {difference}, and {ENERGY_TOLERANCE:e} is allowed because {why}."
                ),
            )
        } else {
            let cause = self.blame_release(ours);
            verdict(
                false,
                format!("Not reproduced: {difference}, and {ENERGY_TOLERANCE:e} is allowed because {why}.{cause}"),
            )
        }
    }
}

impl fmt::Display for SharedMoment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [kinetic, magnetic, thermal] = self.energies;
        let Self { engine, release, fingerprint, .. } = self;
        write!(
            out,
            "{}:{engine}:{release}:{kinetic:.5e}:{magnetic:.5e}:{thermal:.5e}:{fingerprint}",
            format_number(self.time)
        )
    }
}
