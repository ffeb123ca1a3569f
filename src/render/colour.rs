//! Values to colours.

use std::sync::OnceLock;

use super::raster::Raster;
use crate::case::view::ColourMap;
use crate::physics::Choice;

/// The lifted map would show bands with fewer colours.
pub const PALETTE_SIZE: usize = 1024;

/// Pale blue through black to pale orange. Lightness rises steadily away from zero on both sides,
/// so that faint waves of either sign glow against the dark.
const ICE_FIRE: [[u8; 3]; 9] = [
    [214, 244, 255],
    [96, 190, 240],
    [48, 120, 205],
    [36, 58, 122],
    [14, 14, 24],
    [110, 36, 52],
    [200, 68, 44],
    [248, 152, 64],
    [255, 238, 190],
];

/// The lifted map is this much steeper at zero than at its ends.
const LIFT: f64 = 18.0;
/// These two rise steadily in lightness: night through teal to sand, and black through steel to white.
const OCEAN: [[u8; 3]; 6] =
    [[8, 14, 40], [18, 56, 112], [16, 118, 156], [62, 180, 178], [176, 226, 196], [255, 246, 220]];
const SILVER: [[u8; 3]; 5] = [[6, 8, 14], [72, 86, 112], [146, 162, 186], [208, 218, 232], [255, 255, 255]];

#[derive(Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    /// A log scale shows a value's magnitude.
    pub is_log: bool,
    pub colours: ColourMap,
    /// How many of the units of `low` and `high` make one code unit.
    pub factor: f64,
}

fn between(stops: &[[u8; 3]], fraction: f64) -> [u8; 3] {
    let place = fraction * (stops.len() - 1) as f64;
    let stop = (place as usize).min(stops.len() - 2);
    let (from, to, part) = (stops[stop], stops[stop + 1], place - stop as f64);
    std::array::from_fn(|channel| {
        (f64::from(from[channel]) * (1.0 - part) + f64::from(to[channel]) * part).round() as u8
    })
}

/// `bend` takes −1 to 1 into itself.
fn diverging(fraction: f64, bend: fn(f64) -> f64) -> [u8; 3] {
    // Zero lies between two entries of the palette. Both are neutral, or noise would show as bands.
    let side = if (fraction - 0.5).abs() * (PALETTE_SIZE as f64) < 1.0 { 0.0 } else { 2.0 * fraction - 1.0 };
    between(&ICE_FIRE, 0.5 + 0.5 * bend(side))
}

fn colour(map: ColourMap, fraction: f64) -> [u8; 3] {
    match map {
        ColourMap::Auto | ColourMap::Inferno => colorous::INFERNO.eval_continuous(fraction).into_array(),
        ColourMap::Viridis => colorous::VIRIDIS.eval_continuous(fraction).into_array(),
        ColourMap::Magma => colorous::MAGMA.eval_continuous(fraction).into_array(),
        ColourMap::Cividis => colorous::CIVIDIS.eval_continuous(fraction).into_array(),
        ColourMap::BlueRed => colorous::RED_BLUE.eval_continuous(1.0 - fraction).into_array(),
        ColourMap::IceFire => diverging(fraction, |side| side),
        ColourMap::Lifted => diverging(fraction, |side| libm::asinh(LIFT * side) / libm::asinh(LIFT)),
        ColourMap::Ocean => between(&OCEAN, fraction),
        ColourMap::Silver => between(&SILVER, fraction),
    }
}

impl Scale {
    pub fn palette(&self) -> [[u8; 4]; PALETTE_SIZE] {
        static PALETTES: [OnceLock<Box<[[u8; 4]; PALETTE_SIZE]>>; ColourMap::ALL.len()] =
            [const { OnceLock::new() }; ColourMap::ALL.len()];
        let entry = |index: usize| {
            let [red, green, blue] = colour(self.colours, index as f64 / (PALETTE_SIZE - 1) as f64);
            [red, green, blue, u8::MAX]
        };
        **PALETTES[self.colours.index()].get_or_init(|| Box::new(std::array::from_fn(entry)))
    }

    /// Where a value lies, in the scale's own units: from 0 at its low end to 1 at its high.
    pub fn place(&self, value: f64) -> f64 {
        match self.is_log {
            true => (value.abs() / self.low).log2() / (self.high / self.low).log2(),
            false => (value - self.low) / (self.high - self.low),
        }
    }

    pub fn value(&self, place: f64) -> f64 {
        match self.is_log {
            true => self.low * (place * (self.high / self.low).log2()).exp2(),
            false => self.low + place * (self.high - self.low),
        }
    }

    /// That of the end nearest to zero, if zero is not on the scale.
    pub fn place_of_zero(&self) -> f64 {
        self.place(0.0).clamp(0.0, 1.0)
    }

    /// A value's place is `(transformed − offset)·slope`, from 0 to 1.
    fn offset_and_slope(&self) -> [f32; 2] {
        let [low, high] =
            [self.low, self.high].map(|end| end / self.factor).map(|end| if self.is_log { end.log2() } else { end });
        [low as f32, (1.0 / (high - low)) as f32]
    }

    /// RGBA bytes, not premultiplied.
    pub fn paint(&self, raster: &Raster) -> Vec<u8> {
        let (palette, [offset, slope]) = (self.palette(), self.offset_and_slope());
        let pixel = |(value, coverage): (f32, f32)| {
            let place = (if self.is_log { value.abs().log2() } else { value } - offset) * slope;
            let [red, green, blue, _] =
                palette[((place * (PALETTE_SIZE - 1) as f32 + 0.5) as usize).min(PALETTE_SIZE - 1)];
            [red, green, blue, (coverage * 255.0 + 0.5) as u8]
        };
        raster.pixels.iter().copied().map(pixel).collect::<Vec<_>>().into_flattened()
    }
}
