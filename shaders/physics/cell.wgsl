// What a grid stores for each cell. `src/gpu/structs.rs` writes Cell and Gas from this file's Rust twin.

fn plus(cell: Cell, change: Cell, factor: f32) -> Cell {
    return Cell(
        cell.momentum + change.momentum * factor,
        cell.rho + change.rho * factor,
        cell.b + change.b * factor,
        cell.energy + change.energy * factor,
        cell.chi + change.chi * factor,
        cell.dye + change.dye * factor,
    );
}

fn shifted(gas: Gas, change: Gas, factor: f32) -> Gas {
    return Gas(
        gas.v + change.v * factor,
        gas.rho + change.rho * factor,
        gas.b + change.b * factor,
        gas.p + change.p * factor,
        gas.chi + change.chi * factor,
        gas.dye + change.dye * factor,
    );
}

fn either(is_so: bool, yes: Gas, no: Gas) -> Gas {
    return Gas(
        select(no.v, yes.v, is_so),
        select(no.rho, yes.rho, is_so),
        select(no.b, yes.b, is_so),
        select(no.p, yes.p, is_so),
        select(no.chi, yes.chi, is_so),
        select(no.dye, yes.dye, is_so),
    );
}

fn turned(vector: vec3f, axis: u32) -> vec3f {
    return select(select(vector, vector.yzx, axis == 1u), vector.zxy, axis == 2u);
}

fn turned_gas(gas: Gas, axis: u32) -> Gas {
    return Gas(turned(gas.v, axis), gas.rho, turned(gas.b, axis), gas.p, gas.chi, gas.dye);
}

fn turned_back(flux: Cell, axis: u32) -> Cell {
    return Cell(turned(flux.momentum, 3u - axis), flux.rho, turned(flux.b, 3u - axis), flux.energy, flux.chi, flux.dye);
}

fn mirrored_gas(gas: Gas, mirror: vec3f) -> Gas {
    return Gas(mirrored(gas.v, mirror), gas.rho, mirrored_field(gas.b, mirror), gas.p, gas.chi * field_sign(mirror), gas.dye);
}

fn sound_index() -> f32 {
    return select(1.0, constants.gamma, HAS_HEAT);
}

fn ordered_energy(cell: Cell) -> f32 {
    return (length_squared(cell.momentum) / cell.rho + length_squared(cell.b) + squared(cell.chi)) * 0.5;
}

fn heat_of(cell: Cell) -> f32 {
    let excess = constants.gamma - 1.0;
    if COUNTS_ENERGY {
        return cell.energy - ordered_energy(cell);
    }
    return select(0.0, cell.energy * pow(max(cell.rho, TINY), excess) / excess, HAS_HEAT);
}

fn gas_of(cell: Cell) -> Gas {
    let of_heat = max(heat_of(cell), ordered_energy(cell) * COLDEST + TINY) * (constants.gamma - 1.0);
    let p = select(cell.rho * squared(constants.sound_speed), of_heat, HAS_HEAT);
    let inverse_rho = 1.0 / cell.rho;
    return Gas(cell.momentum * inverse_rho, cell.rho, cell.b, p, cell.chi, cell.dye * inverse_rho);
}

fn carried_energy(gas: Gas) -> f32 {
    return gas.p / (constants.gamma - 1.0) + (gas.rho * length_squared(gas.v) + length_squared(gas.b)) * 0.5;
}

fn cell_of(gas: Gas) -> Cell {
    let entropy = select(0.0, gas.p * pow(max(gas.rho, TINY), 1.0 - constants.gamma), HAS_HEAT);
    let energy = select(entropy, carried_energy(gas) + squared(gas.chi) * 0.5, COUNTS_ENERGY);
    return Cell(gas.v * gas.rho, gas.rho, gas.b, energy, gas.chi, gas.dye * gas.rho);
}

// Its dye belongs in `Extra`.
fn as_particle(gas: Gas, x: vec3f, volume: f32, h: f32) -> Particle {
    var particle: Particle;
    particle.x = x;
    particle.h = h;
    particle.v = gas.v;
    particle.u = select(0.0, gas.p / (gas.rho * (constants.gamma - 1.0)), HAS_HEAT);
    particle.b = gas.b;
    particle.rho = gas.rho;
    particle.m = gas.rho * volume;
    particle.omega = 1.0;
    particle.chi = gas.chi;
    particle.free = 1.0;
    return particle;
}
