//! Which part of space a picture shows.

use glam::{DMat3, DVec2, DVec3, IVec3};

use crate::case::Case;
use crate::case::view::{Projection, View};
use crate::engine::Domain;
use crate::physics::quantity::Quantity;

/// A picture tiles at most this many periodic images each way.
const MAX_TILES: i32 = 16;
/// Dye never spreads from particle to particle, and a grid's cells have no kernels of their own, so both are drawn
/// with kernels this much narrower.
const NARROWING: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct Camera {
    /// The middle of the picture, which for a slice lies in the slice.
    pub centre: DVec3,
    /// Its columns point right, up and at the viewer.
    pub axes: DMat3,
    /// A pixel's side.
    pub pixel: f64,
    pub width: usize,
    pub height: usize,
    /// Whether each pixel averages along the line of sight.
    pub is_column: bool,
    /// Whether it adds up along the line of sight instead.
    pub is_integral: bool,
    /// Whether the gas along it shines, and whether the picture is of its own gradient. `effects.rs` has both.
    pub is_glow: bool,
    pub is_schlieren: bool,
    /// The box's thickness, by which a column's weights are scaled.
    pub depth: f64,
    /// The first and last periodic image to draw.
    pub images: [IVec3; 2],
    /// The picture ends at its walls, and is mirrored in those of an axis that is not periodic.
    pub domain: Domain,
    /// A factor on each kernel's width.
    pub narrowing: f64,
}

/// The directions right, up and at the viewer.
pub fn axes_of(view: &View) -> DMat3 {
    let axes = DMat3::from_rotation_z(view.turn.to_radians()) * DMat3::from_rotation_x(view.tilt.to_radians());
    // A right angle must leave no rounding, or a slice that lies in a wall would cross it.
    DMat3::from_cols_array(&axes.to_cols_array().map(|part| if part.abs() < 1e-12 { 0.0 } else { part }))
}

/// The settings that keep the middle of `before`'s picture in the middle once it has turned as `after` has, and that
/// point. `pivot` is the point from an earlier turn, which still holds unless the picture has been moved since.
#[cfg(any(target_arch = "wasm32", test))]
pub fn kept_in_view(before: &Case, after: &Case, pivot: Option<DVec3>) -> (crate::case::link::Pairs, DVec3) {
    use crate::case::keys::key;
    let (camera, view) = (Camera::new(before, &before.view(), 1), after.view());
    let is_in_middle = |pivot: &DVec3| {
        let offset = camera.axes.transpose() * (*pivot - camera.centre);
        (if camera.is_column { offset.with_z(0.0) } else { offset }).length() < 0.01 * camera.pixel
    };
    let (pivot, axes) = (pivot.filter(is_in_middle).unwrap_or(camera.centre), axes_of(&view));
    let rounded = |value: f64, size: f64| {
        let grain = libm::exp10(libm::log10(size).floor() - 3.0);
        let value: f64 = format!("{:.12e}", (value / grain).round() * grain).parse().unwrap_or(value);
        crate::case::schema::format_number(value + 0.0)
    };
    let factor = before.written().unit_of_key(key!(center)).factor;
    let [x, y] = [axes.x_axis, axes.y_axis].map(|axis| rounded(pivot.dot(axis) * factor, camera.pixel * factor));
    let mut settings = vec![(key!(center).to_owned(), format!("{x}:{y}"))];
    if !camera.is_column && after.general_key(key!(slice)).is_some() {
        let ([low, high], sight) = (after.bounds, axes.z_axis);
        let slice = 0.5 + (pivot - low.midpoint(high)).dot(sight) / sight.abs().dot(high - low);
        settings.push((key!(slice).into(), rounded(slice.clamp(0.0, 1.0), 0.1)));
    }
    (settings, pivot)
}

impl Camera {
    /// A square picture `pixels` across, which at a zoom of 1 just holds the box.
    pub fn new(case: &Case, view: &View, pixels: usize) -> Self {
        let axes = axes_of(view);
        let size = case.bounds[1] - case.bounds[0];
        let extent = |axis: DVec3| axis.abs().dot(size);
        let middle = view.focus.map_or(case.bounds[0].midpoint(case.bounds[1]), |focus| focus.centre);
        let sideways = view
            .centre
            .map_or(DVec2::ZERO, |centre| centre - DVec2::new(middle.dot(axes.x_axis), middle.dot(axes.y_axis)));
        let is_integral = view.projection == Projection::Integral;
        let (is_glow, is_schlieren) = (view.projection == Projection::Glow, view.projection == Projection::Schlieren);
        let is_column = is_integral || is_glow || view.projection == Projection::Column;
        let forward = if is_column { 0.0 } else { (view.slice - 0.5) * extent(axes.z_axis) };
        let is_turned = view.turn != 0.0 || view.tilt != 0.0;
        // A box that is seen through keeps one size on screen as it turns, and so does what is followed.
        let side = match () {
            _ if is_turned && view.follows => size.max_element(),
            _ if is_turned && is_column => size.length(),
            _ => extent(axes.x_axis).max(extent(axes.y_axis)),
        };
        let zoom = view.zoom * view.focus.map_or(1.0, |focus| focus.magnification);
        let is_narrowed = match view.projection {
            Projection::Glow => case.method.is_grid(),
            Projection::Column | Projection::Integral | Projection::Schlieren => false,
            _ => view.quantity == Quantity::Dye || case.method.is_grid(),
        };
        let mut camera = Self {
            centre: middle + axes * sideways.extend(forward),
            axes,
            pixel: side / zoom / pixels as f64,
            width: pixels,
            height: pixels,
            is_column,
            is_integral,
            is_glow,
            is_schlieren,
            depth: size.z.min(size.x),
            images: [IVec3::ZERO; 2],
            domain: case.domain,
            narrowing: if is_narrowed { NARROWING } else { 1.0 },
        };
        // A column would count the gas in a mirror as well as that in front of it.
        if is_column {
            camera.domain.between_walls *= DVec3::from(axes.z_axis.abs().cmplt(DVec3::splat(1e-9)));
        }
        // A turned slice ends where the box does, as its periodic images would hide its shape.
        if is_turned && !is_column && !view.follows {
            camera.domain.between_walls += case.domain.period * DVec3::from(axes.z_axis.abs().cmplt(DVec3::ONE));
        }
        if !(is_column && (is_turned || view.follows)) {
            camera.tile();
        }
        camera
    }

    /// A single row of pixels from one point of this picture's plane to another.
    #[cfg(target_arch = "wasm32")]
    pub fn along(&self, from: DVec2, to: DVec2, pixels: usize) -> Self {
        let direction = (to - from).normalize_or(DVec2::X);
        let right = self.axes * direction.extend(0.0);
        Self {
            centre: self.point_at(from.midpoint(to)),
            axes: DMat3::from_cols(right, self.axes.z_axis.cross(right), self.axes.z_axis),
            pixel: (from.distance(to) / pixels as f64).max(1e-3 * self.pixel),
            width: pixels,
            height: 1,
            ..*self
        }
    }

    /// The same picture with pixels `factor` times as wide, and whole kernels.
    pub fn coarser(&self, factor: f64) -> Self {
        let [width, height] = [self.width, self.height].map(|pixels| (pixels as f64 / factor).round() as usize);
        Self { pixel: self.pixel * factor, width, height, narrowing: 1.0, ..*self }
    }

    fn tile(&mut self) {
        let half = (self.axes.x_axis.abs() * self.width as f64 + self.axes.y_axis.abs() * self.height as f64)
            * (self.pixel / 2.0);
        // Kernels reach in from the next box.
        let extent = half + self.domain.period * 0.999;
        let own = [self.domain.origin, self.domain.origin + self.domain.period];
        let middle =
            ((self.centre - self.domain.origin) / self.domain.period.max(DVec3::splat(f64::MIN_POSITIVE))).floor();
        let nearest = IVec3::select(
            self.domain.period.cmpgt(DVec3::ZERO),
            middle.clamp(DVec3::splat(-1e6), DVec3::splat(1e6)).as_ivec3(),
            IVec3::ZERO,
        );
        let images = self.domain.images(own, [self.centre - extent, self.centre + extent]);
        self.images = images.map(|image| image.clamp(nearest - MAX_TILES, nearest + MAX_TILES));
        if self.is_column {
            self.images = self.images.map(|image| image.with_z(0));
        }
    }

    /// The shift of each image to draw.
    pub fn shifts(&self) -> Vec<DVec3> {
        let [first, last] = self.images;
        let plane = |z| (first.y..=last.y).flat_map(move |y| (first.x..=last.x).map(move |x| IVec3::new(x, y, z)));
        (first.z..=last.z).flat_map(plane).map(|image| image.as_dvec3() * self.domain.period).collect()
    }

    /// `x`, and its images in the nearest walls that are within `extent`.
    pub fn reflections(&self, x: DVec3, extent: f64) -> impl Iterator<Item = DVec3> {
        let [low, high] = self.domain.walls();
        let nearest = DVec3::select((x - low).cmplt(high - x), low, high);
        let near = ((nearest - x).abs().cmplt(DVec3::splat(extent)) & self.domain.period.cmpeq(DVec3::ZERO)).bitmask();
        let flipped = move |axes: u32| DVec3::select([1, 2, 4].map(|bit| axes & bit != 0).into(), 2.0 * nearest - x, x);
        (0..=near).filter(move |axes| axes & !near == 0).map(flipped)
    }

    pub fn is_within_walls(&self, column: usize, row: usize) -> bool {
        let across =
            DVec2::new(column as f64 + 0.5 - self.width as f64 / 2.0, self.height as f64 / 2.0 - row as f64 - 0.5);
        self.shows(self.centre + self.axes * (across * self.pixel).extend(0.0))
    }

    /// Whether a point lies within the walls at which the picture ends.
    pub fn shows(&self, x: DVec3) -> bool {
        let [low, high] = self.domain.walls();
        x.clamp(low, high) == x
    }

    /// Pixels from the top left corner, and pixels out of the plane.
    pub fn pixel_of(&self, x: DVec3) -> DVec3 {
        let local = self.axes.transpose() * (x - self.centre) / self.pixel;
        DVec3::new(self.width as f64 / 2.0 + local.x, self.height as f64 / 2.0 - local.y, local.z)
    }

    /// The middle of the picture, in the coordinates of its plane: x and y, unless it is turned.
    #[cfg(target_arch = "wasm32")]
    pub fn plane_centre(&self) -> DVec2 {
        (self.axes.transpose() * self.centre).truncate()
    }

    #[cfg(target_arch = "wasm32")]
    pub fn point_at(&self, in_plane: DVec2) -> DVec3 {
        self.centre + self.axes * (in_plane - self.plane_centre()).extend(0.0)
    }
}
