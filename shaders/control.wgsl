// What every module has: a run's sizes and its control buffer. `src/gpu/layout.rs` has their Rust side, and
// `src/gpu/shader/` the other buffers and every function that no file here defines.

const PI = 3.141592653589793;
const FRACTIONS = 4294967296.0;

struct Sizes {
    origin: vec3f,
    count: u32,
    period: vec3f,
    // The blocks that each leaf's list has to itself.
    capacity: u32,
    // Workgroups in a pass over the particles.
    groups: u32,
    // The tree has 4^depth leaves.
    depth: u32,
    // Time is counted in this unit.
    time_unit: f32,
    // Blocks after those, for the ends of longer lists.
    spill_room: u32,
    between_walls: vec3f,
    padding: u32,
    // A grid's `Mesh`.
    cell_count: vec3u,
    cell_volume: f32,
    cell_width: vec3f,
    cell_h: f32,
    cell_inverse: vec3f,
    more_padding: u32,
}

// What one dispatch is asked to do.
struct Call {
    words: vec3u,
    number: f32,
}

struct Sample {
    clock: Clock,
    totals: Totals,
}

// Eight numbers of a reduction.
struct Partial {
    low: vec4f,
    high: vec4f,
}

struct Sinks {
    count: u32,
    padding: array<u32, 3>,
    each: array<Sink, MAX_SINKS>,
}

struct Control {
    clock: Clock,
    kept: Clock,
    // A halt raised by any particle, in the middle of a pass. The clock takes it up in `heed_fault`.
    fault: atomic<u32>,
    spilled: atomic<u32>,
    // The bits of the largest factor by which any h has outgrown the support radius that the tree has for it.
    growth: atomic<u32>,
    logged: u32,
    counts: array<atomic<u32>, 4>,
    // The place of the particle that becomes a sink, counted back from the end, or zero.
    chosen: atomic<u32>,
    // How far to go along the projection's search direction.
    stride: f32,
    padding: array<u32, 2>,
    mean_stirring: vec3f,
    // The bits of the highest density at which a sink might form.
    densest: atomic<u32>,
    sinks: Sinks,
    kept_sinks: Sinks,
    modes: array<Mode, MODES>,
    // One more than the beat that each was worked out for.
    mode_beats: array<u32, (MODES + 3u) / 4u * 4u>,
    waves: array<Wave, WAVES>,
    samples: array<Sample, LOG_CAPACITY>,
    // One for each workgroup, in several slots.
    partials: array<Partial>,
}

@group(0) @binding(0) var<uniform> constants: Constants;
@group(0) @binding(1) var<uniform> sizes: Sizes;
@group(0) @binding(5) var<storage, read_write> control: Control;
@group(1) @binding(0) var<uniform> call: Call;

fn is_running() -> bool {
    return control.clock.halt == HALT_RUNNING;
}

// Halts the clock on a fault, and says whether it still runs. Only a thread that has the clock to itself may
// call this. Until then the step goes on, to be thrown away: some GPUs make each load of an atomic a write.
fn heed_fault() -> bool {
    let fault = atomicLoad(&control.fault);
    if fault != HALT_RUNNING {
        control.clock.halt = fault;
    }
    return is_running();
}

fn is_iterating() -> bool {
    return is_running() && control.clock.settled == 0u;
}

fn has_work(a: u32) -> bool {
    return a < sizes.count && is_running();
}

fn tick_length() -> f32 {
    return control.clock.length / f32(TICKS);
}

// The time that the particles have drifted to.
fn now() -> f32 {
    let end = (f32(control.clock.time.x) + f32(control.clock.time.y) / FRACTIONS) * sizes.time_unit;
    return end - select(0.0, tick_length() * f32(TICKS - control.clock.tick), IS_INDIVIDUAL);
}

fn sink_count() -> u32 {
    return select(0u, min(control.sinks.count, MAX_SINKS), HAS_SINKS);
}

fn wrap(x: vec3f) -> vec3f {
    return x - sizes.period * floor((x - sizes.origin) / select(vec3f(1.0), sizes.period, sizes.period > vec3f()));
}

fn has_walls() -> vec3<bool> {
    return sizes.between_walls * f32(WALLS) > vec3f();
}

// These are as in `src/engine/domain.rs`.
fn low_walls() -> vec3f {
    return select(vec3f(-LARGEST_VALUE), sizes.origin, has_walls());
}

fn high_walls() -> vec3f {
    return select(vec3f(LARGEST_VALUE), sizes.origin + sizes.between_walls, has_walls());
}

fn mirror_of(image: vec3i) -> vec3f {
    return select(vec3f(1.0), vec3f(-1.0), has_walls() & ((image & vec3i(1)) == vec3i(1)));
}

fn shift_of(image: vec3i) -> vec3f {
    if !WALLS {
        return vec3f(image) * sizes.period;
    }
    let plain = vec3f(image) * (sizes.period + sizes.between_walls);
    return select(plain, plain + sizes.between_walls + 2.0 * sizes.origin, mirror_of(image) < vec3f());
}
