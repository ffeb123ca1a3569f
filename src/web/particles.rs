//! A snapshot in the page's hands: all that is worked out from particles on the CPU.

use std::cell::OnceCell;
use std::rc::Rc;

use glam::DVec2;
use wasm_bindgen::prelude::*;

use super::sight::Sight;
use super::to_js;
use crate::Error;
use crate::analysis::profile::Profile;
use crate::case::units::Measure;
use crate::case::view::Projection;
use crate::records::{Cut, Details, Difference};
use crate::render::difference::{DifferenceMap, difference_profile};
use crate::render::overlay::Overlay;
use crate::render::raster::Raster;
use crate::render::scales::extremes_with_margin;
use crate::render::texture;
use crate::snapshot::Snapshot;

const CUT_POINTS: usize = 240;
/// A texture is this many pixels across. The browser enlarges it.
const TEXTURE_PIXELS: usize = 448;

#[wasm_bindgen]
pub struct Particles {
    snapshot: Snapshot,
    sight: Rc<Sight>,
    is_disturbed: bool,
    raster: OnceCell<Raster>,
}

impl Particles {
    pub fn new(snapshot: Snapshot, sight: Rc<Sight>, is_disturbed: bool) -> Self {
        Self { snapshot, sight, is_disturbed, raster: OnceCell::new() }
    }

    fn values(&self) -> Vec<f64> {
        self.snapshot.values(self.sight.view.quantity)
    }

    fn raster(&self) -> &Raster {
        let Sight { view, camera, scale, .. } = &*self.sight;
        self.raster.get_or_init(|| Raster::seen(&self.snapshot, view.quantity, camera, &scale.get()))
    }

    /// What the picture shows at a point of its plane.
    fn shown_at(&self, point: DVec2) -> Option<f64> {
        let Sight { camera, scale, .. } = &*self.sight;
        let pixel = camera.pixel_of(camera.point_at(point)).truncate();
        let is_inside = pixel.min_element() >= 0.0 && pixel.max_element() < camera.width as f64;
        let (value, coverage) =
            is_inside.then(|| self.raster().pixels[pixel.y as usize * camera.width + pixel.x as usize])?;
        (coverage > 0.0).then_some(f64::from(value) * scale.get().factor)
    }

    /// A glow's colours depend on its range, so there this is the plain mean along the line of sight.
    fn sample(&self, from: DVec2, to: DVec2, count: usize) -> Vec<Option<f64>> {
        if self.sight.camera.is_schlieren {
            return (0..count).map(|point| self.shown_at(from.lerp(to, (point as f64 + 0.5) / count as f64))).collect();
        }
        let camera = self.sight.camera.along(from, to, count);
        let raster = Raster::of(&self.snapshot, &self.values(), &camera);
        (0..count).map(|pixel| Some(raster.value(pixel)? * self.sight.own_scale.factor)).collect()
    }
}

#[wasm_bindgen]
impl Particles {
    /// The picture as RGBA bytes. It is square.
    pub fn paint(&self) -> Vec<u8> {
        self.sight.scale.get().paint(self.raster())
    }

    /// What is laid over it, in the same form.
    pub fn texture(&self) -> Option<Vec<u8>> {
        let Sight { case, view, camera, scales, .. } = &*self.sight;
        texture::paint(case, view, &self.snapshot, camera, scales, TEXTURE_PIXELS)
    }

    #[wasm_bindgen(unchecked_return_type = "Records.Details")]
    pub fn details(&self) -> Result<JsValue, Error> {
        let Sight { case, view, camera, scales, reference, .. } = &*self.sight;
        let (snapshot, reference) = (&self.snapshot, reference.as_deref().filter(|_| !self.is_disturbed));
        let is_profile = view.projection == Projection::Profile;
        let outline = reference.map(|reference| reference.outline(snapshot.time)).unwrap_or_default();
        let cut = case.values.cut.map(|[x0, y0, x1, y1]| {
            let (from, to) = (DVec2::new(x0, y0), DVec2::new(x1, y1));
            let length = from.distance(to) * case.written().shown().measure(Measure::Length);
            let along = (0..CUT_POINTS).map(|point| (point as f64 + 0.5) / CUT_POINTS as f64 * length).collect();
            Cut { along, values: self.sample(from, to, CUT_POINTS) }
        });
        Ok(to_js(&Details {
            overlay: (!is_profile).then(|| Overlay::of(snapshot, camera, view, scales, &outline)),
            profile: is_profile.then(|| Profile::of(case, snapshot, view.quantity, reference)).transpose()?,
            cut,
            error: reference.and_then(|reference| reference.error(snapshot, reference.judged(view.quantity))),
            is_disturbed: self.is_disturbed && self.sight.reference.is_some(),
        }))
    }

    /// These particles less the others, with the RGBA bytes of a picture unless the view is a profile.
    #[wasm_bindgen(js_name = differenceFrom, unchecked_return_type = "[Records.Difference, Uint8Array]")]
    pub fn difference_from(&self, other: &Particles) -> Result<js_sys::Array, Error> {
        let Sight { case, view, camera, scale, .. } = &*self.sight;
        let (difference, bytes) = if view.projection == Projection::Profile {
            let profile = |snapshot| Profile::of(case, snapshot, view.quantity, None);
            let (profile, size) = difference_profile(profile(&self.snapshot)?, &profile(&other.snapshot)?);
            (Difference { size, reach: 0.0, profile: Some(profile) }, Vec::new())
        } else {
            let map = DifferenceMap::of([&self.snapshot, &other.snapshot], view.quantity, camera, &scale.get());
            (Difference { size: map.size, reach: map.scale.high, profile: None }, map.scale.paint(&map.raster))
        };
        Ok(js_sys::Array::of2(&to_js(&difference), &js_sys::Uint8Array::from(&bytes[..])))
    }

    /// The value at a point of the picture's plane, if there is fluid there.
    pub fn probe(&self, x: f64, y: f64) -> Option<f64> {
        self.sample(DVec2::new(x, y), DVec2::new(x, y), 1)[0]
    }

    /// A range that just holds the present values, but for a `share` of them at each end.
    pub fn extremes(&self, share: f64) -> Vec<f64> {
        let Sight { camera, own_scale, .. } = &*self.sight;
        let pixels = || self.raster().pixels.iter().map(|(value, _)| f64::from(*value)).collect();
        let values = if camera.is_integral || camera.is_schlieren { pixels() } else { self.values() };
        extremes_with_margin(values, share).map(|end| end * own_scale.factor).into()
    }
}
