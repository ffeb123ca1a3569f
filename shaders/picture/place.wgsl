// Turns each particle that is in view into a splat.

// The arguments of an indirect draw.
struct Draw {
    vertices: atomic<u32>,
    instances: atomic<u32>,
    first_vertex: u32,
    first_instance: u32,
}

struct Drawing {
    // Splats with one image fill their buffer from the front, and are drawn once.
    single: Draw,
    // The others fill it from the back, and are drawn as often as any has images.
    repeated: Draw,
    end_level: atomic<u32>,
    // Counted from the coarsest, so that a maximum finds the finest.
    levels_down: atomic<u32>,
}

// Drawing needs no tree, lists or kept particles, so these take their bindings.
@group(0) @binding(7) var<storage, read_write> framing: Picture;
@group(0) @binding(6) var<storage, read_write> placed: array<Splat>;
@group(0) @binding(9) var<storage, read_write> drawing: Drawing;

// A kernel is drawn with an h of at least this many cells of its level, and under twice as many.
const CELLS_PER_H = 3.0;

fn peak_weight(volume: f32, h: f32) -> f32 {
    let flat = volume * 10.0 / (7.0 * PI * h * h);
    if DIMENSIONS < 3 {
        return flat;
    }
    return select(volume / (PI * h * h * h), flat / framing.depth, framing.sight != 0u);
}

fn emission(place: f32, darkest: f32) -> f32 {
    let share = abs(place - darkest) / max(darkest, 1.0 - darkest);
    return share * share * share;
}

fn splat_of(particle: Drawn) -> Splat {
    let h = max(particle.h * framing.narrowing / framing.cell, framing.narrowest);
    let x = wrap(particle.x) - framing.centre;
    let extent = framing.extent + 2.0 * h * framing.cell;
    let periodic = framing.period > vec3f();
    let period = select(vec3f(1.0), framing.period, periodic);
    let first = max(select(vec3f(), ceil((-extent - x) / period), periodic), vec3f(framing.first_image));
    let last = min(select(vec3f(), floor((extent - x) / period), periodic), vec3f(framing.last_image));
    let is_seen = particle.m > 0.0 && all(periodic | (abs(x) < extent));
    let is_by_wall = min(x - framing.low_walls, framing.high_walls - x) < vec3f(2.0 * h * framing.cell);
    let images = (vec3u(clamp(last - first + 1.0, vec3f(), vec3f(255.0))) + vec3u(is_by_wall)) * u32(is_seen);

    let view = array(framing.right, framing.up, framing.toward);
    var value = (particle.value - framing.base) * framing.gain;
    var share = 1.0;
    if framing.is_glow != 0u {
        value = place_on_scale(value, framing.is_log, framing.offset, framing.slope);
        share = emission(value, framing.darkest);
    }
    return Splat(
        in_cells(view, x + first * framing.period) / framing.cell + vec3f(framing.cells / 2.0, 0.0),
        h,
        peak_weight(share * particle.m / particle.rho, h * framing.cell) * SUM_SCALE,
        value,
        images.x | (images.y << 8u) | (images.z << 16u),
        min(u32(log2(max(h / CELLS_PER_H, 1.0))), framing.level_count - 1u),
    );
}

fn place_splats(a: u32) {
    var splat: Splat;
    if a < sizes.count {
        splat = splat_of(drawn(a));
    }
    var share: Partial;
    let images = images_of(splat);
    let count = images.x * images.y * images.z;
    if count == 1u {
        placed[atomicAdd(&drawing.single.vertices, 6u) / 6u] = splat;
    } else if count > 1u {
        placed[sizes.count - 1u - atomicAdd(&drawing.repeated.vertices, 6u) / 6u] = splat;
    }
    if count > 0u {
        share.low = vec4f(vec4u(count, splat.level + 1u, framing.level_count - splat.level, 0u));
    }
    let most = vec4u(merge_workgroup(a % WORKGROUP, share, 0).low);
    if a % WORKGROUP == 0u {
        atomicMax(&drawing.repeated.instances, most.x);
        atomicMax(&drawing.end_level, most.y);
        atomicMax(&drawing.levels_down, most.z);
    }
}
