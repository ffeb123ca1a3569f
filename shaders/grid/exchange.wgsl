// What cells give each other through their faces in a step. Each works out the fluxes through all its own,
// which costs less than storing them.

fn whole_flux_below(place: vec3i, axis: u32, is_safe: bool) -> Cell {
    var flux: Cell;
    if is_safe {
        flux = safe_flux_below(place, axis);
    } else {
        flux = flux_below(place, axis);
    }
    return both(flux, diffusion_below(place, axis));
}

// The call gives the round. After the first, only cells that have a marked face take their step again.
// `marks` has a 1 for each cell whose faces must take the safe flux, in two sets that take turns.
fn exchange_cells(a: u32) {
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
            let flux = whole_flux_below(place + unit_along(axis) * i32(face % 2u), axis, ((safe_faces >> face) & 1u) == 1u);
            if face % 2u == 1u {
                change = fed(change, low, flux, control.clock.dt * sizes.cell_inverse[axis]);
            }
            low = flux;
        }
        let after = stepped(cells[a], change);
        next_cells[a] = after;
        mark |= u32(is_troubled(cells[a], after));
    }
    marks[sizes.count - first_mark + a] = mark;
}
