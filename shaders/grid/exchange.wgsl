// What cells give each other through their faces in a step. Each works out the fluxes through all its own,
// which costs less than storing them.

fn is_exchanging(a: u32) -> bool {
    return is_active(a) && control.clock.dt > 0.0;
}

fn cell_cleaning_speed() -> f32 {
    return wave_cleaning_speed(0.0, control.clock.largest_speed);
}

// A cell, and the gas before and after it from which its slope is taken.
fn line_through(place: vec3i, axis: u32, line: array<Gas, 3>) -> array<Gas, 3> {
    if !LEANS_ON_WALLS || FROZEN {
        return line;
    }
    let source = source_of(place);
    let own = place_of(source.index);
    let sides = vec3f(own == vec3i()) - vec3f(own + 1 == vec3i(sizes.cell_count));
    if !has_walls()[axis] || sides[axis] == 0.0 {
        return line;
    }
    let x = centre_of(source.index);
    let force = outer_force(x, drive_at(x, now() - 0.5 * control.clock.dt));
    return held_up(line, (abs(force) * sizes.cell_width * sides * source.mirror)[axis], axis);
}

@compute @workgroup_size(WORKGROUP)
fn predict_cells(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_exchanging(a) {
        return;
    }
    let here = gas_of(cells[a]);
    var half = here;
    for (var axis = 0u; axis < u32(DIMENSIONS); axis++) {
        let line = array(gas_at(place_of(a) - unit_along(axis)), here, gas_at(place_of(a) + unit_along(axis)));
        half = predicted_along(half, line_through(place_of(a), axis, line), axis, cell_cleaning_speed(), control.clock.dt * sizes.cell_inverse[axis]);
    }
    halves[a] = half;
    marks[a] = 0u;
}

fn diffusion_below(place: vec3i, axis: u32) -> Cell {
    let below = place - unit_along(axis);
    let left = turned_gas(half_at(below), axis);
    let right = turned_gas(half_at(place), axis);
    var slopes: array<Gas, 3>;
    slopes[0] = shifted(Gas(), shifted(right, left, -1.0), sizes.cell_inverse[axis]);
    for (var turn = 1u; turn < 3u; turn++) {
        let other = (axis + turn) % 3u;
        if other < u32(DIMENSIONS) {
            let unit = unit_along(other);
            let of_left = shifted(half_at(below + unit), half_at(below - unit), -1.0);
            let both = shifted(of_left, shifted(half_at(place + unit), half_at(place - unit), -1.0), 1.0);
            slopes[turn] = shifted(Gas(), turned_gas(both, axis), sizes.cell_inverse[other] * 0.25);
        }
    }
    return diffusive_flux(left, right, slopes, parabolic_diffusivity(control.clock.largest_speed, sizes.cell_inverse));
}

// Through the face below a cell. A safe flux is of first order.
fn flux_below(place: vec3i, axis: u32, is_safe: bool) -> Cell {
    let unit = unit_along(axis);
    let below = gas_at(place - unit);
    let above = gas_at(place);
    let lower = line_through(place - unit, axis, array(gas_at(place - 2 * unit), below, above));
    let upper = line_through(place, axis, array(below, above, gas_at(place + unit)));
    let left = either(is_safe, below, at_face(half_at(place - unit), lower, 0.5));
    let right = either(is_safe, above, at_face(half_at(place), upper, -0.5));
    var flux = face_flux(turned_gas(left, axis), turned_gas(right, axis), cell_cleaning_speed(), is_safe);
    if HAS_DIFFUSION || CLEANING == CLEANING_PARABOLIC {
        flux = plus(flux, diffusion_below(place, axis), 1.0);
    }
    return turned_back(flux, axis);
}

// The call gives the round. After the first, only cells that have a marked face take their step again.
@compute @workgroup_size(WORKGROUP)
fn exchange_cells(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_exchanging(a) {
        return;
    }
    let place = place_of(a);
    let first_mark = call.words.x % 2u * sizes.count;
    var mark = marks[first_mark + a];
    // A bit for each face, the lower before the upper.
    var safe_faces = 0u;
    for (var face = 0u; face < u32(2 * DIMENSIONS); face++) {
        let beside = source_of(place + unit_along(face / 2u) * (2 * i32(face % 2u) - 1));
        safe_faces |= (mark | marks[first_mark + beside.index]) << face;
    }
    if call.words.x == 0u || safe_faces != 0u {
        var change: Cell;
        var low: Cell;
        for (var face = 0u; face < u32(2 * DIMENSIONS); face++) {
            let axis = face / 2u;
            let flux = flux_below(place + unit_along(axis) * i32(face % 2u), axis, ((safe_faces >> face) & 1u) == 1u);
            if face % 2u == 1u {
                change = fed(change, low, flux, control.clock.dt * sizes.cell_inverse[axis]);
            }
            low = flux;
        }
        let after = stepped(cells[a], change, constants.sigma * cell_cleaning_speed() * control.clock.dt / sizes.cell_h);
        next_cells[a] = after;
        mark |= u32(is_troubled(cells[a], after));
    }
    marks[sizes.count - first_mark + a] = mark;
}

@compute @workgroup_size(WORKGROUP)
fn take_next_cells(@builtin(global_invocation_id) id: vec3u) {
    if is_exchanging(id.x) {
        cells[id.x] = next_cells[id.x];
    }
}
