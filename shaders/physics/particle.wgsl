// `src/gpu/structs.rs` writes Particle, Extra, Fluid and Scratch from this file's Rust twin.

const TINY = 1e-30;

struct Tally {
    sum: vec4f,
    max: vec4f,
}

fn is_alive(particle: Particle) -> bool {
    return !HAS_SINKS || particle.m > 0.0;
}

fn merge(a: Tally, b: Tally) -> Tally {
    return Tally(a.sum + b.sum, max(a.max, b.max));
}

fn squared(x: f32) -> f32 {
    return x * x;
}

fn length_squared(v: vec3f) -> f32 {
    return dot(v, v);
}
