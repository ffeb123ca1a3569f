// Cells that have a marked face take their step again. The call gives the round, from 1.

fn mend_cells(a: u32) {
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
    if safe_faces != 0u {
        var change: Cell;
        var low: Cell;
        for (var face = 0u; face < u32(2 * DIMENSIONS); face++) {
            let axis = face / 2u;
            let above = place + unit_along(axis) * i32(face % 2u);
            var flux: Cell;
            if ((safe_faces >> face) & 1u) == 1u {
                flux = safe_flux_below(above, axis);
            } else {
                flux = flux_below(above, axis);
            }
            if face % 2u == 1u {
                change = fed(change, low, flux, control.clock.dt * sizes.cell_inverse[axis]);
            }
            low = flux;
        }
        mark |= finish(a, stepped(cells[a], change));
    }
    marks[sizes.count - first_mark + a] = mark;
}
