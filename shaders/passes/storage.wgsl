// The buffers that every pass shares. `src/gpu/layout.rs` has their Rust side.

struct Sizes {
    origin: vec3f,
    count: u32,
    period: vec3f,
    // Neighbours that each particle's list can hold.
    capacity: u32,
    // Workgroups in a pass over the particles.
    groups: u32,
    // The tree has 4^depth leaves.
    depth: u32,
    // Time is counted in this unit.
    time_unit: f32,
    padding: u32,
}

// What one dispatch is asked to do.
struct Call {
    words: vec3u,
    number: f32,
}

struct Sample {
    clock: Clock,
    energy: Tally,
    motion: Tally,
    divergence: Tally,
}

struct Control {
    clock: Clock,
    kept: Clock,
    // A halt raised by any particle, in the middle of a pass.
    fault: atomic<u32>,
    longest_list: atomic<u32>,
    // Whether some h has outgrown the reach that it was searched with.
    outgrew: atomic<u32>,
    logged: u32,
    samples: array<Sample, LOG_CAPACITY>,
    // One tally for each workgroup, in up to three sets.
    partials: array<Tally>,
}

@group(0) @binding(1) var<uniform> sizes: Sizes;
@group(0) @binding(2) var<uniform> call: Call;
@group(0) @binding(3) var<storage, read_write> particles: array<Particle>;
@group(0) @binding(4) var<storage, read_write> fluids: array<Fluid>;
@group(0) @binding(5) var<storage, read_write> scratches: array<Scratch>;
@group(0) @binding(6) var<storage, read_write> control: Control;
// A sphere (x, reach) for each particle, then two corners for each node.
@group(0) @binding(7) var<storage, read_write> tree: array<vec4f>;
// Row 0 has each list's length, and row k its kth entry, so that neighbouring threads read together.
@group(0) @binding(8) var<storage, read_write> lists: array<u32>;
// Sort keys, in two halves that take turns.
@group(0) @binding(9) var<storage, read_write> keys: array<vec4u>;
// The particles' other copy: the kept one, or the one being sorted.
@group(0) @binding(10) var<storage, read_write> spare: array<Particle>;

fn is_running() -> bool {
    return control.clock.halt == HALT_RUNNING && atomicLoad(&control.fault) == HALT_RUNNING;
}

fn is_iterating() -> bool {
    return is_running() && control.clock.settled == 0u;
}

fn is_active(a: u32) -> bool {
    return a < sizes.count && is_running();
}

fn is_cycling(a: u32) -> bool {
    return a < sizes.count && is_iterating();
}

fn wrap(x: vec3f) -> vec3f {
    return x - sizes.period * floor((x - sizes.origin) / select(vec3f(1.0), sizes.period, sizes.period > vec3f()));
}
