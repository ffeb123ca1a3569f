// Draws the particles where they are, with no read-back. The twin of `src/render/`.

struct Picture {
    centre: vec3f,
    pixel: f32,
    right: vec3f,
    width: u32,
    up: vec3f,
    height: u32,
    toward: vec3f,
    // 0 for a slice, 1 for a column average, 2 for a column integral.
    sight: u32,
    first_image: vec3i,
    depth: f32,
    last_image: vec3i,
    quantity: u32,
    offset: f32,
    slope: f32,
    is_log: u32,
    // Pixels from one row of `colours` to the next.
    row_length: u32,
    palette: array<u32, PALETTE_SIZE>,
}

// Drawing needs no lists, extras or kept particles, so these take their bindings.
@group(0) @binding(8) var<storage, read_write> picture: Picture;
// For each pixel, the bits of Σ V A W and of Σ V W.
@group(0) @binding(9) var<storage, read_write> pixel_sums: array<atomic<u32>>;
@group(0) @binding(10) var<storage, read_write> colours: array<u32>;

// There is no float atomic. Each retry means that another thread got through, so this ends.
fn add_to_sum(slot: u32, amount: f32) {
    var seen = atomicLoad(&pixel_sums[slot]);
    for (var attempt = 0u; attempt < 4096u; attempt++) {
        let outcome = atomicCompareExchangeWeak(&pixel_sums[slot], seen, bitcast<u32>(bitcast<f32>(seen) + amount));
        if outcome.exchanged {
            return;
        }
        seen = outcome.old_value;
    }
}

fn peak_weight(volume: f32, h: f32) -> f32 {
    let flat = volume * 10.0 / (7.0 * PI * h * h);
    if DIMENSIONS < 3 {
        return flat;
    }
    return select(volume / (PI * h * h * h), flat / picture.depth, picture.sight != 0u);
}

fn splat(x: vec3f, h: f32, weight: f32, value: f32) {
    let size = vec2f(f32(picture.width), f32(picture.height));
    let local = (x - picture.centre) / picture.pixel;
    let at = size / 2.0 + vec2f(dot(local, picture.right), -dot(local, picture.up));
    let depth = select(dot(local, picture.toward), 0.0, picture.sight != 0u);
    let radius = sqrt(max(4.0 * h * h - depth * depth, 0.0));
    let first = vec2u(clamp(at - radius + 0.5, vec2f(), size));
    let end = vec2u(clamp(at + radius + 0.5, vec2f(), size));
    for (var row = first.y; row < end.y && first.x < end.x; row++) {
        for (var column = first.x; column < end.x; column++) {
            let w = weight * cubic_shape(length(vec3f(vec2f(f32(column), f32(row)) + 0.5 - at, depth)) / h);
            if w > 0.0 {
                let slot = 2u * (row * picture.width + column);
                add_to_sum(slot, w * value);
                add_to_sum(slot + 1u, w);
            }
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn rasterise(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.count || !is_alive(particles[id.x]) {
        return;
    }
    let particle = particles[id.x];
    let largest = Largest(control.clock.largest_speed, control.clock.largest_field);
    let value = value_of(picture.quantity, particle, scratches[id.x], largest);
    let h = max(particle.h / picture.pixel, NARROWEST);
    let weight = peak_weight(particle.m / particle.rho, h * picture.pixel);
    let wrapped = wrap(particle.x);
    for (var z = picture.first_image.z; z <= picture.last_image.z; z++) {
        for (var y = picture.first_image.y; y <= picture.last_image.y; y++) {
            for (var x = picture.first_image.x; x <= picture.last_image.x; x++) {
                splat(wrapped + vec3f(vec3i(x, y, z)) * sizes.period, h, weight, value);
            }
        }
    }
}

fn coverage(weight: f32) -> f32 {
    if picture.sight == 2u {
        return 1.0;
    }
    return select(saturate((weight - 0.3) * 5.0), min(weight * 50.0, 1.0), picture.sight != 0u);
}

// Writes premultiplied RGBA, as a canvas wants, and clears the sums for the next picture.
@compute @workgroup_size(WORKGROUP)
fn paint(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= picture.width * picture.height {
        return;
    }
    let weighted = bitcast<f32>(atomicExchange(&pixel_sums[2u * id.x], 0u));
    let weight = bitcast<f32>(atomicExchange(&pixel_sums[2u * id.x + 1u], 0u));
    var value = select(weighted / max(weight, TINY), weighted * picture.depth, picture.sight == 2u);
    if picture.is_log != 0u {
        value = log2(max(abs(value), TINY));
    }
    let place = saturate((value - picture.offset) * picture.slope);
    let colour = unpack4x8unorm(picture.palette[u32(place * f32(PALETTE_SIZE - 1u) + 0.5)]);
    colours[id.x / picture.width * picture.row_length + id.x % picture.width] = pack4x8unorm(colour * coverage(weight));
}
