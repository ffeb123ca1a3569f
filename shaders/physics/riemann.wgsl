// Fluxes along x through a face with a state on each side. Both states have the same B_x, and no χ.

fn total_pressure(gas: Gas) -> f32 {
    return gas.p + length_squared(gas.b) * 0.5;
}

fn fast_along_x(gas: Gas) -> f32 {
    let stiffness = gas.p * sound_index();
    let sum = stiffness + length_squared(gas.b);
    let root = sqrt(max(squared(sum) - stiffness * squared(gas.b.x) * 4.0, 0.0));
    return sqrt((sum + root) / (gas.rho * 2.0));
}

fn ideal_flux(gas: Gas, pressure: f32, energy: f32) -> Cell {
    let v = gas.v;
    let b = gas.b;
    let mass = gas.rho * v.x;
    let momentum = v * mass - b * b.x + vec3f(pressure, 0.0, 0.0);
    return Cell(momentum, mass, b * v.x - v * b.x, (energy + pressure) * v.x - b.x * dot(v, b), 0.0, mass * gas.dye);
}

fn behind_fast_wave(ahead: Gas, relative: f32, gap: f32, contact: f32) -> Gas {
    let bx = ahead.b.x;
    let swept = ahead.rho * relative;
    let denominator = swept * gap - squared(bx);
    let are_apart = squared(bx) * COINCIDENT + TINY < denominator;
    let jump = select(0.0, (contact - ahead.v.x) / max(denominator, TINY), are_apart);
    let v = ahead.v - ahead.b * (bx * jump);
    let b = ahead.b * (swept * jump + 1.0);
    return Gas(vec3f(contact, v.yz), swept / gap, vec3f(bx, b.yz), ahead.p, ahead.chi, ahead.dye);
}

fn hlld(left: Gas, right: Gas) -> Cell {
    let fastest = max(fast_along_x(left), fast_along_x(right));
    let speed = fastest + max(left.v.x - right.v.x, 0.0);
    let push = (total_pressure(left) - total_pressure(right)) / speed;
    let contact = (left.rho * left.v.x + right.rho * right.v.x + push) / (left.rho + right.rho);
    let narrowest = fastest * 1e-6;
    let gap_left = -max(speed + (contact - left.v.x), narrowest);
    let gap_right = max(speed + (right.v.x - contact), narrowest);
    let outer_left = behind_fast_wave(left, -speed, gap_left, contact);
    let outer_right = behind_fast_wave(right, speed, gap_right, contact);

    let is_right = contact < 0.0;
    let direction = select(-1.0, 1.0, is_right);
    let ahead = either(is_right, right, left);
    let outer = either(is_right, outer_right, outer_left);
    let relative = speed * direction;
    let bx = left.b.x;
    let pressure_ahead = total_pressure(ahead);
    let energy_ahead = carried_energy(ahead);
    let pressure = pressure_ahead + ahead.rho * relative * (contact - ahead.v.x);
    let work = pressure * contact - pressure_ahead * ahead.v.x + bx * (dot(ahead.v, ahead.b) - dot(outer.v, outer.b));
    let outer_energy = (relative * energy_ahead + work) / select(gap_left, gap_right, is_right);

    let root_left = sqrt(outer_left.rho);
    let root_right = sqrt(outer_right.rho);
    let root = select(root_left, root_right, is_right);
    let share = 1.0 / (root_left + root_right);
    let sense = select(1.0, -1.0, bx < 0.0);
    let v = (outer_left.v * root_left + outer_right.v * root_right + (outer_right.b - outer_left.b) * sense) * share;
    let twist = (outer_right.v - outer_left.v) * (root_left * root_right * sense);
    let b = (outer_right.b * root_left + outer_left.b * root_right + twist) * share;
    let inner = Gas(vec3f(contact, v.yz), outer.rho, vec3f(bx, b.yz), outer.p, outer.chi, outer.dye);
    let inner_energy = outer_energy + direction * root * sense * (dot(outer.v, outer.b) - dot(inner.v, inner.b));

    let is_inner = abs(contact) * root < abs(bx);
    let is_reached = (ahead.v.x + relative) * direction > 0.0;
    return ideal_flux(
        either(is_reached, either(is_inner, inner, outer), ahead),
        select(pressure_ahead, pressure, is_reached),
        select(energy_ahead, select(outer_energy, inner_energy, is_inner), is_reached),
    );
}

fn rusanov(left: Gas, right: Gas) -> Cell {
    let speed = max(abs(left.v.x) + fast_along_x(left), abs(right.v.x) + fast_along_x(right));
    let of_left = ideal_flux(left, total_pressure(left), carried_energy(left));
    let of_right = ideal_flux(right, total_pressure(right), carried_energy(right));
    let jump = plus(cell_of(right), cell_of(left), -1.0);
    return plus(Cell(), plus(plus(of_left, of_right, 1.0), jump, -speed), 0.5);
}

fn upwind_flux(left: Gas, right: Gas) -> Cell {
    let v = (left.v + right.v) * 0.5;
    let upwind = cell_of(either(v.x < 0.0, right, left));
    var flux = plus(Cell(), upwind, v.x * f32(!FIXED_PARTICLES));
    flux.momentum = vec3f();
    flux.b = upwind.b * v.x - v * upwind.b.x;
    return flux;
}
