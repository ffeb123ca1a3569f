//! The numbers from which the shaders draw a picture.

use glam::{DVec2, DVec3, UVec2};

use crate::engine::Frame;
use crate::gpu::layout::shared;
use crate::physics::quantity::Quantity;
use crate::physics::{Choice, Method};
use crate::render::camera::Camera;
use crate::render::colour::{PALETTE_SIZE, Scale};
use crate::render::effects::brightness;
use crate::render::raster::{NARROWEST, PIXELS_PER_SPACING, filling};

const MOST_LEVELS: usize = 12;
/// The cells around each level, on its two sides together.
const MARGINS: u32 = 4;
/// WebGPU's default limit on a texture's side.
const LARGEST_TEXTURE: u32 = 8192;
const LARGEST_PICTURE: u32 = 2048;
/// What a software adapter can colour, and sum on, in well under the time of a step.
const SOFTWARE_PIXELS_PER_PARTICLE: f64 = 20.0;
const SOFTWARE_CELLS_PER_PARTICLE: f64 = 8.0;

shared! {
    Picture {
        centre: [f32; 3],
        cell: f32,
        right: [f32; 3],
        sight: u32,
        up: [f32; 3],
        depth: f32,
        toward: [f32; 3],
        quantity: u32,
        first_image: [i32; 3],
        narrowest: f32,
        last_image: [i32; 3],
        copies: u32,
        extent: [f32; 3],
        level_count: u32,
        period: [f32; 3],
        largest_term: f32,
        low_walls: [f32; 3],
        narrowing: f32,
        high_walls: [f32; 3],
        filling: f32,
        cells: [f32; 2],
        repeat: [f32; 2],
        pixels: [f32; 2],
        cells_per_pixel: f32,
        is_log: u32,
        base: f32,
        gain: f32,
        offset: f32,
        slope: f32,
        is_glow: u32,
        darkest: f32,
        brightness: f32,
        is_schlieren: u32,
        levels: [[u32; 4]; MOST_LEVELS],
        palette: [[u8; 4]; PALETTE_SIZE],
    }
}

/// How finely a square picture is made.
#[derive(Clone, Copy)]
pub struct Detail {
    /// Pixels across the picture.
    pub pixels: u32,
    /// Cells across it, on which kernels are summed. Between them the sums are interpolated, and not the colours.
    pub cells: u32,
}

impl Detail {
    /// For a picture that is `screen` pixels and `spacings` distances between particles across.
    pub fn choose(screen: u32, spacings: f64, particles: usize, is_software: bool) -> Self {
        let (screen, resolving) = (screen.clamp(1, LARGEST_PICTURE), spacings * PIXELS_PER_SPACING);
        if !is_software {
            return Self { pixels: screen, cells: ((2.0 * resolving) as u32).max(384).min(screen) };
        }
        let across = |each: f64| (each * particles as f64).sqrt();
        let pixels = (across(SOFTWARE_PIXELS_PER_PARTICLE) as u32).max(96).min(screen);
        let cells = resolving.max(across(SOFTWARE_CELLS_PER_PARTICLE).min(224.0));
        Self { pixels, cells: (cells as u32).min(pixels) }
    }
}

/// What is drawn, and how.
pub struct Subject<'a> {
    pub camera: &'a Camera,
    pub quantity: Quantity,
    pub scale: &'a Scale,
    pub detail: Detail,
}

/// The lengths after which a picture repeats, rightwards and downwards.
fn repeat_of(camera: &Camera) -> DVec2 {
    let (period, is_tiled) = (camera.domain.period, camera.images[0] != camera.images[1]);
    let along = |axis: DVec3| if is_tiled && axis.abs().max_element() == 1.0 { axis.abs().dot(period) } else { 0.0 };
    DVec2::new(along(camera.axes.x_axis), along(camera.axes.y_axis)).map(|own| if own > 0.0 { own } else { f64::MAX })
}

/// `base`, `gain`, `offset` and `slope`, such that the sums are near 1 whatever the scale. `unit` is the engine's for the values.
fn levelling(camera: &Camera, scale: &Scale, cell: f64, unit: f64) -> [f32; 4] {
    let [low, high] = [scale.low, scale.high].map(|end| end / scale.factor / unit);
    let depth = if camera.is_integral {
        camera.depth
    } else if camera.is_schlieren {
        cell.recip()
    } else {
        1.0
    };
    let base = if scale.is_log || camera.is_integral || camera.is_schlieren { 0.0 } else { low.midpoint(high) };
    let numbers = match scale.is_log {
        true => [base, depth / high, (low / high).log2(), (high / low).log2().recip()],
        false => [base, depth / (high - low), (low - base) / (high - low), 1.0],
    };
    numbers.map(|number| number as f32)
}

impl Picture {
    /// For an engine that works in `frame`.
    pub fn of(subject: &Subject, particles: u32, is_half: bool, frame: &Frame, method: &Method) -> Self {
        let Subject { camera, quantity, scale, detail } = subject;
        let cell = camera.pixel * camera.width as f64 / f64::from(detail.cells);
        // One period is all that need be summed.
        let repeat = (repeat_of(camera) / cell).min(DVec2::splat(2.0 * f64::from(detail.cells)));
        let cells = repeat.ceil().min(DVec2::splat(detail.cells.into()));
        let level_count = (cells.max_element() as u32).ilog2().max(1);
        let (mut levels, mut column) = ([[0; 4]; MOST_LEVELS], 0);
        for (level, own) in (0..level_count).zip(&mut levels) {
            let UVec2 { x, y } = cells.as_uvec2().map(|count| count.div_ceil(1 << level) + MARGINS);
            (*own, column) = ([column, x, y, 0], column + x);
        }
        // A column passes through about as many kernels as there are particles across the box.
        let depth = if camera.is_column { f64::from(particles).cbrt() as u32 } else { 0 };
        let copies = if is_half { (depth / 2).max(2) } else { 1 };
        let axes = camera.axes.abs();
        let extent = axes * (cells * cell / frame.length / 2.0).extend(if camera.is_column { 1e30 } else { 0.0 });
        let [base, gain, offset, slope] = levelling(camera, scale, cell, frame.of_quantity(method, *quantity));
        let single = |vector: DVec3| vector.as_vec3().to_array();
        let (domain, centre) = (frame.domain_in(method, &camera.domain), frame.place_in(camera.centre));
        let [low_walls, high_walls] = domain.walls().map(|walls| single(walls - centre));
        Self {
            centre: single(centre),
            cell: (cell / frame.length) as f32,
            right: single(camera.axes.x_axis),
            sight: u32::from(camera.is_column) + u32::from(camera.is_integral),
            up: single(camera.axes.y_axis),
            depth: (camera.depth / frame.length) as f32,
            toward: single(camera.axes.z_axis),
            quantity: quantity.index() as u32,
            first_image: camera.images[0].to_array(),
            narrowest: NARROWEST as f32,
            last_image: camera.images[1].to_array(),
            copies: copies.clamp(1, LARGEST_TEXTURE / levels[0][2]),
            extent: single(extent),
            level_count,
            period: single(domain.period),
            largest_term: if is_half { 16376.0 } else { 1e30 },
            low_walls,
            narrowing: camera.narrowing as f32,
            high_walls,
            filling: filling(camera),
            cells: cells.as_vec2().to_array(),
            repeat: repeat.as_vec2().to_array(),
            pixels: [detail.pixels as f32; 2],
            cells_per_pixel: detail.cells as f32 / detail.pixels as f32,
            is_log: scale.is_log.into(),
            base,
            gain,
            offset,
            slope,
            is_glow: camera.is_glow.into(),
            darkest: scale.place_of_zero() as f32,
            brightness: brightness(camera) as f32,
            is_schlieren: camera.is_schlieren.into(),
            levels,
            palette: scale.palette(),
        }
    }

    /// The sizes of the texture that holds all levels and copies, and of the one in which they come together.
    pub fn texture_sizes(&self) -> [[u32; 2]; 2] {
        let ([_, width, height, _], [column, last_width, ..]) =
            (self.levels[0], self.levels[self.level_count as usize - 1]);
        [[column + last_width, height * self.copies], [width, height]]
    }
}
