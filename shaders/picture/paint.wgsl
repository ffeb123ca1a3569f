// Brings the levels of sums together, and colours each pixel of the screen from them.

// A `Drawing`, as `place_splats` left it, and the places of two of its members.
const END_LEVEL = 8;
const LEVELS_DOWN = 9;
@group(0) @binding(1) var<storage, read> drawn: array<u32, 10>;
@group(0) @binding(2) var sums: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(vertex & 1u, vertex >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

// A sum that has overflowed is as large as can be, and not infinite.
fn sum_at(texel: vec2i) -> vec2f {
    let largest = vec2f(4.0 * picture.largest_term);
    return clamp(textureLoad(sums, texel, 0).xy, -largest, largest);
}

fn texel_row(middle: vec2i) -> mat3x2f {
    return mat3x2f(sum_at(middle - vec2i(1, 0)), sum_at(middle), sum_at(middle + vec2i(1, 0)));
}

// The weights of three texels in a quadratic B-spline, and in its slope.
fn spline(part: f32) -> mat2x3f {
    let before = 0.5 * (1.0 - part) * (1.0 - part);
    let after = 0.5 * part * part;
    return mat2x3f(vec3f(before, 1.0 - before - after, after), vec3f(part - 1.0, 1.0 - 2.0 * part, part));
}

// The sums, and their slopes across and down. The spline has no facets however it is magnified, and never overshoots.
fn smooth_sums(origin: vec2u, at: vec2f) -> mat3x2f {
    let middle = vec2i(origin) + vec2i(floor(at));
    let across = spline(fract(at.x));
    let down = spline(fract(at.y));
    let above = texel_row(middle - vec2i(0, 1)) * across;
    let here = texel_row(middle) * across;
    let below = texel_row(middle + vec2i(0, 1)) * across;
    let rows = mat3x2f(above[0], here[0], below[0]);
    return mat3x2f(rows * down[0], mat3x2f(above[1], here[1], below[1]) * down[0], rows * down[1]);
}

@fragment
fn gather_levels(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var total: vec2f;
    let finest = picture.level_count - drawn[LEVELS_DOWN];
    for (var copy = 0u; copy < picture.copies; copy++) {
        if finest == 0u {
            total += sum_at(vec2i(level_origin(0u, copy)) + vec2i(position.xy));
        }
        for (var level = max(finest, 1u); level < drawn[END_LEVEL]; level++) {
            total += smooth_sums(level_origin(level, copy), (position.xy - MARGIN) / f32(1u << level) + MARGIN)[0];
        }
    }
    return vec4f(total / SUM_SCALE, 0.0, 0.0);
}

fn coverage(weight: f32) -> f32 {
    if picture.sight == 2u {
        return 1.0;
    }
    if picture.is_glow != 0u {
        return 1.0 - exp(-picture.brightness * weight);
    }
    return select(saturate((weight - 0.3) * 5.0), min(weight * 50.0, 1.0), picture.sight != 0u);
}

// The size of the picture's own gradient, over one cell.
fn schlieren(sums: mat3x2f) -> f32 {
    let weight = max(sums[0].y, TINY);
    return length(vec2f(1.0, -sums[0].x / weight) * mat2x2f(sums[1], sums[2])) / weight;
}

// Premultiplied, as a canvas wants.
@fragment
fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let offset = (position.xy - picture.pixels / 2.0) * picture.cells_per_pixel;
    let at = offset - picture.repeat * round(offset / picture.repeat) + picture.cells / 2.0 + MARGIN;
    let sums = smooth_sums(vec2u(), at);
    let sum = sums[0];
    var value = select(sum.x / max(sum.y, TINY), sum.x, picture.sight == 2u);
    if picture.is_schlieren != 0u {
        value = schlieren(sums);
    }
    let place = select(place_on_scale(value, picture.is_log, picture.offset, picture.slope), saturate(value), picture.is_glow != 0u);
    let entry = u32(place * 1023.0 + 0.5);
    let x = (offset.x * picture.right - offset.y * picture.up) * picture.cell;
    let is_within_walls = all(picture.low_walls <= x) && all(x <= picture.high_walls);
    return unpack4x8unorm(picture.palette[entry / 4u][entry % 4u]) * (coverage(sum.y * picture.filling) * f32(is_within_walls));
}
