// What acts on a cell apart from its faces, and what limits a grid's step.

fn kicked(cell: Cell, dv: vec3f, db: vec3f) -> Cell {
    let momentum = cell.momentum + dv * cell.rho;
    let b = cell.b + db;
    let gain = (dot(dv, cell.momentum + momentum) + dot(db, cell.b + b)) * 0.5;
    return Cell(momentum, cell.rho, b, cell.energy + gain * f32(COUNTS_ENERGY), cell.chi, cell.dye);
}

fn outer_force(x: vec3f, drive: vec3f) -> vec3f {
    return drive * f32(DRIVE == DRIVE_ACCELERATION) + spring_force(x);
}

fn pushed(cell: Cell, x: vec3f, drive: vec3f, dt: f32) -> Cell {
    if DRIVE == DRIVE_FLOW {
        return Cell(drive * cell.rho, cell.rho, cell.b, cell.energy, cell.chi, cell.dye);
    }
    let v = cell.momentum / cell.rho;
    let force = outer_force(x, drive);
    let middle = v + (force + orbital_force(v)) * (dt * 0.5);
    return kicked(cell, (force + orbital_force(middle)) * dt, orbital_winding(cell.b) * dt);
}

fn work_of(before: Cell, after: Cell, drive: vec3f, dt: f32) -> f32 {
    return dot(drive, before.momentum + after.momentum) * dt * (0.5 * f32(DRIVE == DRIVE_ACCELERATION));
}

fn outrunning_speed(gas: Gas, fast: f32) -> f32 {
    let has_wake = has_waves() && !FROZEN && DRIVE != DRIVE_FLOW && length_squared(gas.b) > 0.0;
    return select(0.0, length(in_space(gas.v)) + fast * 0.5, has_wake);
}

fn cell_tally(cell: Cell, x: vec3f, drive: vec3f, inverse: vec3f, volume: f32) -> Tally {
    let gas = gas_of(cell);
    let reach = inverse.x + inverse.y + inverse.z;
    let tension = length_squared(gas.b) * f32(DRIVE != DRIVE_FLOW);
    let motion = dot(abs(gas.v), inverse) * f32(!FROZEN);
    let fast = sqrt((gas.p * sound_index() + tension) / gas.rho);
    let speed = max(motion / reach + fast, outrunning_speed(gas, fast));
    let parabolic = parabolic_diffusivity(speed, inverse) * length_squared(inverse) * 2.0;
    let force = length(outer_force(x, drive)) + constants.stir_acceleration;
    let pushing = sqrt(force * reach) * 2.0 + swing_rate() * 2.5;
    let rate = (speed * reach + parabolic + diffusive_rate(inverse) + pushing) / constants.courant;

    let energy = (ordered_energy(cell) + heat_of(cell)) * volume;
    let is_sound = is_in_range(abs(energy) + abs(cell.dye)) && cell.rho > 0.0;
    return Tally(vec4f(energy, 0.0, f32(!is_sound), 0.0), vec4f(rate, speed, length(gas.b), reach));
}
