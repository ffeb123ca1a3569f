//! Kinds of particle, as each code numbers or names them.

use crate::physics::{Choice, choice};

choice!(Kind {
    Gas = "gas",
    Boundary = "boundary",
    Sink = "sink",
    Dust = "dust",
    Collisionless = "star or dark matter",
    Accreted = "accreted or dead",
    Unknown = "unknown",
});

/// Whose numbers a table's types are.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbering {
    Phantom,
    Splash,
    Ndspmhd,
    Gadget,
}

impl Numbering {
    pub fn name(self) -> &'static str {
        ["Phantom", "SPLASH", "ndspmhd", "Gadget"][self as usize]
    }

    pub fn kind(self, number: f64) -> Kind {
        use Numbering::*;
        match (self, if number.fract() == 0.0 { number as i64 } else { -1 }) {
            (Phantom | Splash, 1) | (Ndspmhd | Gadget, 0) => Kind::Gas,
            (Phantom, 3) | (Splash, 4) | (Ndspmhd, 1) => Kind::Boundary,
            (Splash, 3) | (Gadget, 5) => Kind::Sink,
            (Phantom, 2 | 7..) | (Splash, 2 | 8..=23) | (Ndspmhd, 2) => Kind::Dust,
            (Phantom, 4..=6) | (Splash, 5..=7) | (Gadget, 1..=4) => Kind::Collisionless,
            (Splash, 24) => Kind::Accreted,
            _ => Kind::Unknown,
        }
    }
}

impl Kind {
    pub fn of_word(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        let kinds = [
            (Self::Dust, "dust grain"),
            (Self::Sink, "sink ptmass black"),
            (Self::Accreted, "dead accreted"),
            (Self::Boundary, "bound ghost wall held fixed"),
            (Self::Gas, "gas fluid sph"),
            (Self::Collisionless, "star dark halo bulge dm"),
        ];
        kinds.into_iter().find(|(_, parts)| parts.split(' ').any(|part| word.contains(part))).map(|(kind, _)| kind)
    }

    /// As a dataset's column holds it.
    pub fn code(self) -> f64 {
        self.index() as f64
    }
}
