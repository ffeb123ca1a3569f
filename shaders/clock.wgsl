// How steps begin, as in `src/engine/clock.rs`, from which `Clock` is written.
// A time is whole time units, and their fraction in 32 bits: sums of steps are exact.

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
    control.clock.substeps = 0u;
    control.clock.time = end;
    control.clock.step++;
    control.clock.settled = 0u;
    control.clock.iterations = 0u;
}

fn count_iteration() {
    let counts = u32(control.clock.dt > 0.0);
    control.clock.iterations += counts;
    control.clock.total_iterations += counts;
}

fn count_cycle(thread: u32) {
    if thread == 0u && is_iterating() {
        count_iteration();
    }
}

fn aim(thread: u32) {
    if thread == 0u {
        control.clock.aim = call.words.xy;
        control.clock.halt = select(control.clock.halt, HALT_RUNNING, control.clock.halt == HALT_ARRIVED);
    }
}

fn rejoin(thread: u32) {
    if thread == 0u && control.clock.halt == HALT_MET {
        control.clock.halt = HALT_RUNNING;
    }
}

fn shorten(thread: u32) {
    if thread == 0u && is_running() {
        control.clock.stable_dt *= RETRIED_SHARE;
    }
}

fn begin_step(thread: u32) {
    if thread != 0u || !heed_fault() {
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

fn begin_short_step(thread: u32) {
    if thread == 0u && heed_fault() {
        let clock = control.clock;
        let whole = clock.aim.x - clock.time.x - u32(clock.aim.y < clock.time.y);
        start((f32(whole) + f32(clock.aim.y - clock.time.y) / FRACTIONS) * sizes.time_unit, clock.aim);
    }
}

fn begin_rest(thread: u32) {
    if thread == 0u && heed_fault() {
        control.clock.length = 0.0;
        control.clock.dt = 0.0;
        control.clock.substep_ticks = 0u;
        control.clock.settled = 0u;
    }
}
