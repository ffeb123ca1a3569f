// The places of a grid's cells, as in `src/engine/mesh.rs`.

struct Source {
    index: u32,
    mirror: vec3f,
}

fn place_of(a: u32) -> vec3i {
    let count = sizes.cell_count;
    return vec3i(vec3u(a % count.x, a / count.x % count.y, a / (count.x * count.y)));
}

fn centre_of(a: u32) -> vec3f {
    return sizes.origin + (vec3f(place_of(a)) + 0.5) * sizes.cell_width;
}

fn unit_along(axis: u32) -> vec3i {
    return vec3i(vec3u(axis) == vec3u(0u, 1u, 2u));
}

// A place is at most two cells beyond an edge, and an axis may have a single cell.
fn source_of(place: vec3i) -> Source {
    let count = vec3i(sizes.cell_count);
    var source = place;
    var mirror = vec3f(1.0);
    for (var fold = 0; fold < 2; fold++) {
        let side = vec3i(source >= count) - vec3i(source < vec3i());
        let is_reflected = has_walls() & (side != vec3i());
        source = select(source, source - side * count, sizes.period > vec3f());
        source = select(source, (side + 1) * count - 1 - source, is_reflected);
        mirror = select(mirror, -mirror, is_reflected);
    }
    source = clamp(source, vec3i(), count - 1);
    return Source(u32((source.z * count.y + source.y) * count.x + source.x), mirror);
}

fn gas_at(place: vec3i) -> Gas {
    let source = source_of(place);
    return mirrored_gas(gas_of(cells[source.index]), source.mirror);
}

fn half_at(place: vec3i) -> Gas {
    let source = source_of(place);
    return mirrored_gas(halves[source.index], source.mirror);
}

fn is_exchanging(a: u32) -> bool {
    return has_work(a) && control.clock.dt > 0.0;
}
