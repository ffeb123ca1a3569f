//! The two views that show something other than the quantity itself: a glow, and a schlieren picture.

use super::camera::Camera;
use super::colour::Scale;
use super::raster::Raster;
use crate::physics::quantity::Quantity;
use crate::snapshot::Snapshot;

/// Gas at the top of the scale is nearly as bright as it can be when it is the picture's side over this deep.
const BRIGHTNESS: f64 = 14.0;
/// Gas is left out if a whole column of it would give less than this share of full brightness.
const FAINTEST: f64 = 0.002;

/// How brightly gas shines at this place on the scale. At `darkest` it does not.
fn emission(place: f64, darkest: f64) -> f64 {
    ((place - darkest).abs() / darkest.max(1.0 - darkest)).powi(3)
}

/// The factor from a column's mean emission to its depth of light.
pub fn brightness(camera: &Camera) -> f64 {
    BRIGHTNESS * (camera.depth / (camera.pixel * camera.width as f64)).max(1.0)
}

/// Each pixel has the colour of the gas that lights it, and is as opaque as that is bright.
fn glow(snapshot: &Snapshot, values: &[f64], camera: &Camera, scale: &Scale) -> Raster {
    let (darkest, gain) = (scale.place_of_zero(), brightness(camera) as f32);
    let terms = values.iter().map(|value| {
        let place = scale.place(value * scale.factor).clamp(0.0, 1.0);
        [place, Some(emission(place, darkest)).filter(|light| light * f64::from(gain) > FAINTEST).unwrap_or(0.0)]
    });
    Raster::of_sums(snapshot, terms, camera, |[weighted, light]| {
        let place = weighted / light.max(f32::MIN_POSITIVE);
        ((scale.value(place.into()) / scale.factor) as f32, 1.0 - (-gain * light).exp())
    })
}

/// The size of the picture's own gradient, as light bent by a gas would show it.
fn schlieren(plain: &Raster, camera: &Camera) -> Raster {
    let Camera { width, height, pixel, .. } = *camera;
    let slope = |here: usize, place: usize, count: usize, stride: usize| {
        let (before, after) = (usize::from(place > 0), usize::from(place + 1 < count));
        (plain.pixels[here + after * stride].0 - plain.pixels[here - before * stride].0)
            / (before + after).max(1) as f32
    };
    let steepness = |here: usize| {
        let [across, down] = [slope(here, here % width, width, 1), slope(here, here / width, height, width)];
        ((across * across + down * down).sqrt() / pixel as f32, plain.pixels[here].1)
    };
    Raster { pixels: (0..width * height).map(steepness).collect() }
}

impl Raster {
    /// What the camera shows of a quantity.
    pub fn seen(snapshot: &Snapshot, quantity: Quantity, camera: &Camera, scale: &Scale) -> Self {
        let values = snapshot.values(quantity);
        if camera.is_glow {
            return glow(snapshot, &values, camera, scale);
        }
        let plain = Self::of(snapshot, &values, camera);
        if camera.is_schlieren { schlieren(&plain, camera) } else { plain }
    }
}
