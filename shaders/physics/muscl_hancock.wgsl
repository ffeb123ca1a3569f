// A grid's step, with the ψ-waves of Dedner et al. (2002).

fn monotonised(before: f32, here: f32, after: f32) -> f32 {
    let behind = here - before;
    let ahead = after - here;
    let central = (after - before) * 0.5;
    return max(min(min(behind, ahead) * 2.0, central), 0.0) + min(max(max(behind, ahead) * 2.0, central), 0.0);
}

fn monotonised_vector(before: vec3f, here: vec3f, after: vec3f) -> vec3f {
    return vec3f(
        monotonised(before.x, here.x, after.x),
        monotonised(before.y, here.y, after.y),
        monotonised(before.z, here.z, after.z),
    );
}

fn cell_slope(before: Gas, here: Gas, after: Gas) -> Gas {
    return Gas(
        monotonised_vector(before.v, here.v, after.v),
        monotonised(before.rho, here.rho, after.rho),
        monotonised_vector(before.b, here.b, after.b),
        monotonised(before.p, here.p, after.p),
        monotonised(before.chi, here.chi, after.chi),
        monotonised(before.dye, here.dye, after.dye),
    );
}

fn profile(line: array<Gas, 3>) -> array<Gas, 2> {
    var slope = cell_slope(line[0], line[1], line[2]);
    var bend: Gas;
    if LEANS_ON_WALLS {
        let of_rho = layering(line[0].rho, line[1].rho, line[2].rho, slope.rho);
        let of_p = layering(line[0].p, line[1].p, line[2].p, slope.p);
        slope.rho -= slope.rho * of_rho / 6.0;
        slope.p -= slope.p * of_p / 6.0;
        bend.rho = line[1].rho * of_rho / 12.0;
        bend.p = line[1].p * of_p / 12.0;
    }
    return array(slope, bend);
}

fn fall_along_x(gas: Gas, slope: Gas, ch: f32) -> Gas {
    let v = gas.v;
    let b = gas.b;
    var fall: Gas;
    if !FROZEN {
        fall.b = slope.b * v.x + b * slope.v.x - slope.v * b.x - v * slope.b.x;
    }
    if !FROZEN && !FIXED_PARTICLES {
        fall.rho = slope.rho * v.x + gas.rho * slope.v.x;
        fall.p = slope.p * v.x + gas.p * slope.v.x * sound_index();
        fall.dye = slope.dye * v.x;
    }
    if !FROZEN && DRIVE != DRIVE_FLOW {
        let force = slope.b * b.x - vec3f(slope.p + dot(b, slope.b), 0.0, 0.0);
        fall.v = slope.v * v.x - force / gas.rho;
    }
    fall.b.x = slope.chi * ch;
    fall.chi = slope.b.x * ch;
    return fall;
}

fn predicted_along(half: Gas, line: array<Gas, 3>, axis: u32, ch: f32, ratio: f32) -> Gas {
    let slope = turned_gas(profile(line)[0], axis);
    let fall = fall_along_x(turned_gas(line[1], axis), slope, ch);
    return shifted(half, turned_gas(fall, 3u - axis), ratio * -0.5);
}

fn at_face(half: Gas, line: array<Gas, 3>, side: f32) -> Gas {
    let shape = profile(line);
    var face = shifted(half, shape[0], side);
    face.rho += shape[1].rho;
    face.p += shape[1].p;
    return either(line[1].rho * squared(DRAINED) < face.rho && face.p > 0.0, face, line[1]);
}

fn face_flux(on_left: Gas, on_right: Gas, ch: f32, is_safe: bool) -> Cell {
    let bx = mean(on_left.b.x, on_right.b.x) - (on_right.chi - on_left.chi) * 0.5;
    let chi = mean(on_left.chi, on_right.chi) - (on_right.b.x - on_left.b.x) * 0.5;
    let left = Gas(on_left.v, on_left.rho, vec3f(bx, on_left.b.yz), on_left.p, 0.0, on_left.dye);
    let right = Gas(on_right.v, on_right.rho, vec3f(bx, on_right.b.yz), on_right.p, 0.0, on_right.dye);
    var flux: Cell;
    if FROZEN {
        flux = Cell();
    } else if DRIVE == DRIVE_FLOW {
        flux = upwind_flux(left, right);
    } else if is_safe {
        flux = rusanov(left, right);
    } else {
        flux = hlld(left, right);
    }
    flux.b.x = ch * chi;
    flux.chi = ch * bx;
    flux.energy += ch * chi * bx * f32(COUNTS_ENERGY);
    return flux;
}

fn fed(change: Cell, low: Cell, high: Cell, ratio: f32) -> Cell {
    return plus(change, plus(low, high, -1.0), ratio);
}

fn stepped(before: Cell, change: Cell, decay: f32) -> Cell {
    var cell = plus(before, change, 1.0);
    cell.energy = select(0.0, cell.energy, HAS_HEAT);
    cell.chi /= decay + squared(decay) * 0.5 + 1.0;
    return cell;
}

fn is_troubled(before: Cell, after: Cell) -> bool {
    let is_filled = is_in_range(after.rho) && before.rho * DRAINED < after.rho;
    return !is_filled || heat_of(after) + ordered_energy(after) * COLDEST < 0.0;
}
