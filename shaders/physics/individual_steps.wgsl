// Individual time steps, in powers of two of a tick.

fn whole_step(shortest: f32, longest: f32, last_shortest: f32, last_whole: f32) -> f32 {
    let fall = last_shortest / shortest;
    let gain = select(select(0.5, 1.0, fall < 3.0), 2.0, fall < 1.5);
    let widest = select(WIDEST_RATIO, min(gain * last_whole / max(last_shortest, TINY), WIDEST_RATIO), last_whole > 0.0);
    var ratio = 1.0;
    while ratio < 0.9 * widest && 2.0 * ratio * shortest <= longest {
        ratio *= 2.0;
    }
    return 0.999 * ratio * shortest;
}

fn ticks_allowed(rate: f32, tick: u32, is_new: bool) -> f32 {
    let aligned = 1u << countTrailingZeros(tick | TICKS);
    var allowed = 1u;
    for (var ticks = 2u; ticks <= TICKS && rate * f32(ticks) <= 1.0; ticks *= 2u) {
        allowed = select(ticks - tick % ticks, min(ticks, aligned), is_new);
    }
    return f32(allowed);
}

fn at_half_step(now: vec3f, rate: vec3f, dt: f32) -> vec3f {
    return now - rate * (dt * 0.5);
}

fn turns_taken(rate: f32, turn: u32, turns: u32) -> f32 {
    let span = min(ticks_allowed(rate, 0u, true), f32(turns));
    let due = select(2u << countTrailingZeros(turn | TICKS), 1u, turn == 0u);
    return span * f32(span < 1.5 || abs(span - f32(due)) < 0.5);
}
