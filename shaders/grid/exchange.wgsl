// The end of a cell's step. Each cell works out the fluxes through all its own faces, which costs less than storing them.

// In a unit of mass.
fn unresolved_at(place: vec3i) -> f32 {
    let index = source_of(place).index;
    return cells[index].unresolved / cells[index].rho;
}

// Returns the cell's mark: 1 if its faces must take the safe flux. `marks` has two sets of them, which take turns.
fn finish(a: u32, exchanged: Cell) -> u32 {
    var after = exchanged;
    if is_cold(place_of(a), after) {
        after = with_cold_flow(place_of(a), after);
    }
    next_cells[a] = after;
    return u32(is_troubled(cells[a], after));
}
