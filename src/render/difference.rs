//! How two runs of one problem differ, as a picture or a profile, and as one number.

use super::camera::Camera;
use super::colour::Scale;
use super::raster::Raster;
use crate::analysis::profile::Profile;
use crate::case::view::ColourMap;
use crate::physics::quantity::Quantity;
use crate::snapshot::Snapshot;

/// The colours reach this share of the runs' own scale, each way.
const REACH: f64 = 0.25;

/// The mean of |first − second| over the mean size of the two. It is zero where both are.
fn size_of(pairs: impl Iterator<Item = [f64; 2]>) -> f64 {
    let [apart, size] =
        pairs.fold([0.0; 2], |[apart, size], [a, b]| [apart + (a - b).abs(), size + a.abs().midpoint(b.abs())]);
    if size > 0.0 { apart / size } else { 0.0 }
}

pub struct DifferenceMap {
    pub raster: Raster,
    pub scale: Scale,
    pub size: f64,
}

impl DifferenceMap {
    /// The first run less the second, both seen through the same kernels. On a log scale it is in powers of ten.
    pub fn of(snapshots: [&Snapshot; 2], quantity: Quantity, camera: &Camera, scale: &Scale) -> Self {
        let [first, second] = snapshots.map(|snapshot| Raster::seen(snapshot, quantity, camera, scale));
        let shown = |value: f32| if scale.is_log { value.abs().max(f32::MIN_POSITIVE).log10() } else { value };
        let pixels = first.pixels.iter().zip(&second.pixels).map(|(a, b)| (shown(a.0) - shown(b.0), a.1.min(b.1)));
        let pairs = (0..first.pixels.len()).filter_map(|pixel| Some([first.value(pixel)?, second.value(pixel)?]));
        let (span, factor) =
            if scale.is_log { ((scale.high / scale.low).log10(), 1.0) } else { (scale.high - scale.low, scale.factor) };
        Self {
            raster: Raster { pixels: pixels.collect() },
            scale: Scale { low: -REACH * span, high: REACH * span, is_log: false, colours: ColourMap::IceFire, factor },
            size: size_of(pairs),
        }
    }
}

/// The first profile less the second, at the first's points, and the size of that.
pub fn difference_profile(first: Profile, second: &Profile) -> (Profile, f64) {
    let second_at = |along: f64| {
        let above = second.along.partition_point(|own| *own < along).min(second.along.len().checked_sub(1)?);
        let below = above.saturating_sub(1);
        let share = (along - second.along[below]) / (second.along[above] - second.along[below]).max(f64::MIN_POSITIVE);
        Some(second.values[below] + share.clamp(0.0, 1.0) * (second.values[above] - second.values[below]))
    };
    let pairs: Vec<_> = first
        .along
        .iter()
        .zip(&first.values)
        .map(|(along, value)| [*value, second_at(*along).unwrap_or(*value)])
        .collect();
    let values = pairs.iter().map(|[first, second]| first - second).collect();
    (Profile { values, reference: None, ..first }, size_of(pairs.into_iter()))
}
