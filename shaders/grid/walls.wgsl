// The gas before and after a cell from which its slope is taken, where a force may press it against a wall.

fn beside_wall(place: vec3i, axis: u32, before: Gas, here: Gas, after: Gas) -> array<Gas, 2> {
    let source = source_of(place);
    let own = place_of(source.index);
    let sides = vec3f(own == vec3i()) - vec3f(own + 1 == vec3i(sizes.cell_count));
    if !has_walls()[axis] || sides[axis] == 0.0 {
        return array(before, after);
    }
    let lean = lean_of(centre_of(source.index), sides * source.mirror)[axis];
    return held_up(before, here, after, lean, vec3f(1 - unit_along(axis)));
}
