// The rasteriser adds up Σ V A W and Σ V W, with a square for each image of each particle.

@group(0) @binding(0) var<uniform> picture: Picture;
@group(0) @binding(1) var<storage, read> splats: array<Splat>;

// The cubic spline's variance along one axis, over h².
const KERNEL_VARIANCE = 31.0 / 98.0;
// The variance that one interpolation adds, in its own cells.
const SMOOTHING_VARIANCE = 0.25;

// Bit i says whether vertex i of a square's two triangles is at the right, and at the bottom.
const CORNERS = vec2u(0x32u, 0x2cu);

struct Corner {
    @builtin(position) position: vec4f,
    // From the kernel's middle, over h.
    @location(0) q: vec2f,
    // The two sums' terms where w = 1, and the square of q out of the plane.
    @location(1) @interpolate(flat) own: vec3f,
}

fn squared(x: f32) -> f32 {
    return x * x;
}

// From one image of a splat to the next, along each axis.
fn stride_of(splat: Splat) -> vec3f {
    let seen = (splat.at - vec3f(picture.cells / 2.0, 0.0)) * picture.cell;
    let x = seen.x * picture.right - seen.y * picture.up + seen.z * picture.toward;
    let wall = select(picture.high_walls, picture.low_walls, x - picture.low_walls < picture.high_walls - x);
    return select(2.0 * (wall - x), picture.period, picture.period > vec3f());
}

@vertex
fn splat_corner(@builtin(vertex_index) vertex: u32, @builtin(instance_index) number: u32) -> Corner {
    // Repeated splats' vertices are numbered on from the end of the buffer, and lead back into it.
    let splat = splats[min(vertex / 6u, 2u * arrayLength(&splats) - 1u - vertex / 6u)];
    let images = images_of(splat);
    let unseen = Corner(vec4f(2.0, 2.0, 0.0, 1.0), vec2f(), vec3f());
    if number >= images.x * images.y * images.z {
        return unseen;
    }
    let image = vec3u(number % images.x, number / images.x % images.y, number / (images.x * images.y));
    let at = splat.at + in_cells(array(picture.right, picture.up, picture.toward), vec3f(image) * stride_of(splat)) / picture.cell;
    let off_plane = select(squared(at.z / splat.h), 0.0, picture.sight != 0u);
    if off_plane >= 4.0 {
        return unseen;
    }

    // The kernel is drawn as much too narrow as interpolation will widen it.
    let coarseness = f32(1u << splat.level);
    let widening = SMOOTHING_VARIANCE * (1.0 + select(0.0, squared(coarseness), splat.level > 0u)) / KERNEL_VARIANCE;
    let drawn_h = sqrt(max(squared(splat.h) - widening, squared(picture.narrowest)));
    let weight = splat.weight * squared(splat.h / drawn_h);

    let level = picture.levels[splat.level];
    let middle = at.xy / coarseness + MARGIN;
    let h = drawn_h / coarseness;
    let side = vec2f((CORNERS >> vec2u(vertex % 6u)) & vec2u(1u)) * 2.0 - 1.0;
    let corner = clamp(middle + side * (h * sqrt(4.0 - off_plane)), vec2f(), vec2f(level.yz));
    let texel = corner + vec2f(level_origin(splat.level, vertex / 6u % picture.copies));
    let last = picture.levels[picture.level_count - 1u];
    let texels = vec2f(vec2u(last.x + last.y, picture.levels[0].z * picture.copies));
    let position = vec4f((texel / texels * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0);
    return Corner(position, (corner - middle) / h, vec3f(weight * splat.value, weight, off_plane));
}

@fragment
fn splat_terms(corner: Corner) -> @location(0) vec4f {
    let terms = corner.own.xy * cubic_shape(sqrt(dot(corner.q, corner.q) + corner.own.z));
    return vec4f(clamp(terms, vec2f(-picture.largest_term), vec2f(picture.largest_term)), 0.0, 0.0);
}

// Copies lie one below another.
fn level_origin(level: u32, copy: u32) -> vec2u {
    return vec2u(picture.levels[level].x, picture.levels[0].z * copy);
}
