// The heat of cold gas on a grid, from its own equation where the flow is smooth.

struct Surroundings {
    contrast: f32,
    kinks: f32,
    carried: f32,
    swelling: f32,
}

fn beyond(value: f32, start: f32) -> f32 {
    return clamp(value / max(start, TINY) - 1.0, 0.0, 1.0);
}

fn coldness(gas: Gas, largest_speed: f32) -> f32 {
    return beyond(gas.rho * squared(largest_speed), gas.p * (COLDNESS / (constants.gamma - 1.0)));
}

fn contrast(rho: f32, first: Gas, second: Gas) -> f32 {
    return rho * length_squared(second.v - first.v) + length_squared(second.b - first.b);
}

fn kink(rho: f32, a: Gas, b: Gas, c: Gas, d: Gas) -> f32 {
    return rho * length_squared(d.v - a.v - (c.v - b.v) * 3.0) + length_squared(d.b - a.b - (c.b - b.b) * 3.0);
}

fn surrounded_along_x(so_far: Surroundings, line: array<Gas, 5>, half: array<Gas, 3>, ratio: f32) -> Surroundings {
    let a = line[0];
    let b = line[1];
    let c = line[2];
    let d = line[3];
    let e = line[4];
    let contrasts = contrast(c.rho, a, b) + contrast(c.rho, b, c) + contrast(c.rho, c, d) + contrast(c.rho, d, e);
    let slope = monotonised(b.p, c.p, d.p);
    let from_before = half[1].p - half[0].p + (slope - monotonised(a.p, b.p, c.p)) * 0.5;
    let from_after = half[2].p - half[1].p + (slope - monotonised(c.p, d.p, e.p)) * 0.5;
    return Surroundings(
        so_far.contrast + contrasts * 0.25,
        so_far.kinks + (kink(c.rho, a, b, c, d) + kink(c.rho, b, c, d, e)) * 0.25,
        so_far.carried - half[1].v.x * select(from_before, from_after, half[1].v.x < 0.0) * ratio,
        so_far.swelling + (half[2].v.x - half[0].v.x) * ratio * 0.5,
    );
}

fn with_smooth_heat(cell: Cell, gas: Gas, half: Gas, slopes: array<Gas, 3>, around: Surroundings, cold: f32, dt: f32) -> Cell {
    let gamma = constants.gamma;
    let p = max(gas.p + around.carried - half.p * around.swelling * gamma, gas.p * DRAINED);
    let heat = p / (gamma - 1.0) + diffusive_heating(half.rho, slopes) * dt;
    let is_needed = beyond(around.contrast, gas.p * (HARMLESS_CONTRAST / (gamma - 1.0)));
    let share = cold * is_needed * (1.0 - beyond(around.kinks, around.contrast * SMOOTH_KINKS));
    var mended = cell;
    mended.energy += select(0.0, (heat - heat_of(cell)) * share, share > 0.0);
    return mended;
}
