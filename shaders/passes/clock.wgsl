// How passes change the clock. The twin of `src/engine/clock.rs`, from which `Clock` is written.
// A time is whole time units, and their fraction in 32 bits: sums of steps are exact.

const FRACTIONS = 4294967296.0;
// A step of this many time units would overflow the count.
const LONGEST_STEP = 1e9;

fn later(time: vec2u, dt: f32) -> vec2u {
    let units = dt / sizes.time_unit;
    let fraction = time.y + u32(fract(units) * FRACTIONS);
    return vec2u(time.x + u32(units) + u32(fraction < time.y), fraction);
}

fn start(dt: f32, end: vec2u) {
    control.clock.length = dt;
    control.clock.dt = dt;
    control.clock.tick = 0u;
    control.clock.leaps = 0u;
    control.clock.time = end;
    control.clock.step++;
    control.clock.settled = 0u;
    control.clock.iterations = 0u;
}

fn tick_length() -> f32 {
    return control.clock.length / f32(TICKS);
}

fn now() -> f32 {
    let end = (f32(control.clock.time.x) + f32(control.clock.time.y) / FRACTIONS) * sizes.time_unit;
    return end - select(0.0, tick_length() * f32(TICKS - control.clock.tick), IS_INDIVIDUAL);
}

fn add_work(power: f32) {
    control.clock.work += (control.clock.power + power) * 0.5 * control.clock.dt;
    control.clock.power = power;
}

fn count_iteration() {
    let counts = u32(control.clock.dt > 0.0);
    control.clock.iterations += counts;
    control.clock.total_iterations += counts;
}

@compute @workgroup_size(1)
fn aim() {
    control.clock.aim = call.words.xy;
    if control.clock.halt == HALT_ARRIVED {
        control.clock.halt = HALT_RUNNING;
    }
}

@compute @workgroup_size(1)
fn rejoin() {
    if control.clock.halt == HALT_MET {
        control.clock.halt = HALT_RUNNING;
    }
}

@compute @workgroup_size(1)
fn shorten() {
    if is_running() {
        control.clock.stable_dt *= RETRIED_SHARE;
    }
}

@compute @workgroup_size(1)
fn begin_step() {
    open_step();
}

fn open_step() {
    if !heed_fault() {
        return;
    }
    let clock = control.clock;
    let longest = LONGEST_STEP * sizes.time_unit;
    let end = later(clock.time, min(clock.stable_dt, longest));
    if clock.stable_dt > longest || end.x > clock.aim.x || (end.x == clock.aim.x && end.y > clock.aim.y) {
        control.clock.halt = HALT_ARRIVED;
    } else {
        start(clock.stable_dt, end);
    }
}

@compute @workgroup_size(1)
fn begin_short_step() {
    if heed_fault() {
        let clock = control.clock;
        let whole = clock.aim.x - clock.time.x - u32(clock.aim.y < clock.time.y);
        start((f32(whole) + f32(clock.aim.y - clock.time.y) / FRACTIONS) * sizes.time_unit, clock.aim);
    }
}

@compute @workgroup_size(1)
fn begin_rest() {
    if heed_fault() {
        control.clock.length = 0.0;
        control.clock.dt = 0.0;
        control.clock.leap = 0u;
        control.clock.settled = 0u;
    }
}

@compute @workgroup_size(WORKGROUP)
fn begin_iterations(@builtin(local_invocation_index) thread: u32) {
    let tally = merge_partials(0u, thread);
    if thread == 0u && heed_fault() {
        control.clock.dt = min(control.clock.finest_dt, 1.0 / max(tally.max.y, TINY));
        control.clock.tolerance = call.number;
        control.clock.cap = call.words.x;
        control.clock.largest_field = tally.max.x;
        control.clock.settled = 0u;
        control.clock.iterations = 0u;
        control.clock.residual_norm = 0.0;
    }
}

@compute @workgroup_size(WORKGROUP)
fn check_convergence(@builtin(local_invocation_index) thread: u32) {
    let tally = merge_partials(0u, thread);
    if thread != 0u || !is_iterating() {
        return;
    }
    let clock = control.clock;
    control.clock.memory = 0.0;
    if clock.residual_norm > 0.0 {
        control.clock.memory = tally.sum.y / clock.residual_norm;
    }
    control.clock.residual_norm = tally.sum.y;
    control.clock.largest_field = tally.max.x;
    if tally.sum.x / max(tally.sum.z, 1.0) < clock.tolerance * TOLERANCE_MARGIN {
        control.clock.settled = 1u;
    } else if clock.iterations >= clock.cap {
        control.clock.settled = 1u;
        control.clock.capped_steps++;
    }
}

@compute @workgroup_size(WORKGROUP)
fn end_step(@builtin(local_invocation_index) thread: u32) {
    close_step(thread);
}

@compute @workgroup_size(WORKGROUP)
fn next_step(@builtin(local_invocation_index) thread: u32) {
    close_step(thread);
    if thread == 0u {
        open_step();
    }
}

fn close_step(thread: u32) {
    let tally = merge_partials(0u, thread);
    if thread != 0u || !heed_fault() {
        return;
    }
    var rate = tally.max.x;
    if CLEANING_SPEED == CLEANING_SPEED_GLOBAL && !IS_INDIVIDUAL {
        rate = max(rate, wave_rate(wave_cleaning_speed(0.0, tally.max.y), tally.max.w));
    }
    let finest = 1.0 / max(max(rate, fastest_sink_rate()), TINY);
    let whole = whole_step(finest, tally.max.w, control.clock.finest_dt, control.clock.stable_dt);
    control.clock.stable_dt = select(finest, whole, IS_INDIVIDUAL);
    control.clock.finest_dt = finest;
    control.clock.largest_speed = tally.max.y;
    control.clock.largest_field = tally.max.z;
    control.clock.energy = tally.sum.x;
    control.clock.lost += tally.sum.y;
    if tally.sum.z > 0.0 {
        control.clock.halt = HALT_OUT_OF_RANGE;
    } else if tally.sum.w > 0.0 {
        control.clock.halt = HALT_NEGATIVE_HEAT;
    } else if tally.sum.x > control.clock.energy_limit {
        control.clock.halt = HALT_ENERGY_GREW;
    } else if finest < control.clock.shortest_dt {
        control.clock.halt = HALT_STEP_COLLAPSED;
    }
}
