// What is stored for each particle. The Rust twin explains the fields.

const TINY = 1e-30;

struct Particle {
    x: vec3f,
    h: f32,
    v: vec3f,
    u: f32,
    b: vec3f,
    rho: f32,
    dv: vec3f,
    du: f32,
    db: vec3f,
    drho: f32,
    alpha: f32,
    alpha_b: f32,
    dalpha: f32,
    dalpha_b: f32,
    m: f32,
    omega: f32,
    chi: f32,
    dchi: f32,
    alpha_u: f32,
    az: f32,
    free: f32,
    id: f32,
}

// The last fields of the Rust `Particle`.
struct Extra {
    rate: f32,
    zeta: f32,
    potential: f32,
    balsara: f32,
}

struct Fluid {
    x: vec3f,
    inverse_h: f32,
    v: vec3f,
    m: f32,
    b: vec3f,
    u: f32,
    rho: f32,
    inverse_rho: f32,
    k: f32,
    zeta: f32,
    pressure: f32,
    sound_squared: f32,
    ch: f32,
    chi: f32,
    alpha: f32,
    alpha_b: f32,
    alpha_u: f32,
    balsara: f32,
}

struct Scratch {
    cleaning: vec3f,
    lost: f32,
    elapsed: f32,
    remaining: f32,
    current: f32,
    div_b: f32,
    div_b_symmetric: f32,
    div_v: f32,
    signal: f32,
    direction: f32,
    correction: vec3f,
    inverse_diagonal: f32,
}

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
