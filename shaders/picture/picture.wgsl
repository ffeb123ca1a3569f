// What the stages of a picture share. `src/render/on_gpu/` has their Rust side.
//
// Kernels are summed on a grid of cells, and on ever coarser levels of it that lie side by side in one
// texture. Each goes to the level where it is a few cells wide, so it costs the same at any zoom.

struct Picture {
    centre: vec3f,
    // The side of a cell of the finest level.
    cell: f32,
    right: vec3f,
    // 0 for a slice, 1 for a column average, 2 for a column integral.
    sight: u32,
    up: vec3f,
    depth: f32,
    toward: vec3f,
    quantity: u32,
    first_image: vec3i,
    narrowest: f32,
    last_image: vec3i,
    // Each takes a share of the particles, so that no sum in half precision has many terms.
    copies: u32,
    // How far from the centre the grid sees, along x, y and z.
    extent: vec3f,
    level_count: u32,
    period: vec3f,
    // Keeps a sum in half precision from overflowing both ways.
    largest_term: f32,
    // Measured from the centre.
    low_walls: vec3f,
    // A factor on each kernel's width, and one on the weight that shows where the fluid ends.
    narrowing: f32,
    high_walls: vec3f,
    filling: f32,
    // The grid's size, and the cells after which the picture repeats.
    cells: vec2f,
    repeat: vec2f,
    pixels: vec2f,
    cells_per_pixel: f32,
    is_log: u32,
    // What is summed is (value − base)·gain, and a sum's place on the scale is (sum − offset)·slope.
    base: f32,
    gain: f32,
    offset: f32,
    slope: f32,
    // In a glow, what is summed is that place itself, and gas at the darkest place gives no light.
    is_glow: u32,
    darkest: f32,
    brightness: f32,
    is_schlieren: u32,
    // Each level's first column in the texture, its width and its height.
    levels: array<vec4u, 12>,
    palette: array<vec4u, 256>,
}

// One particle, as it is drawn. Lengths are in cells, from the grid's top left corner.
struct Splat {
    // Where its first image is, and how far out of the plane.
    at: vec3f,
    h: f32,
    weight: f32,
    value: f32,
    // How many images may be seen along x, y and z, a byte each. Between walls, the second is in the nearer wall.
    images: u32,
    level: u32,
}

// Cells around each level, for interpolation to read.
const MARGIN = 2.0;
// Sums are stored this many times larger, or the tails of kernels would be too small for half precision.
const SUM_SCALE = 256.0;

// Right, down, and out of the plane.
fn in_cells(view: array<vec3f, 3>, offset: vec3f) -> vec3f {
    return vec3f(dot(offset, view[0]), -dot(offset, view[1]), dot(offset, view[2]));
}

// From 0 at the low end of the scale to 1 at the high.
fn place_on_scale(value: f32, is_log: u32, offset: f32, slope: f32) -> f32 {
    return saturate((select(value, log2(max(abs(value), TINY)), is_log != 0u) - offset) * slope);
}

fn images_of(splat: Splat) -> vec3u {
    return (vec3u(splat.images) >> vec3u(0u, 8u, 16u)) & vec3u(255u);
}
