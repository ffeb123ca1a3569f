// Filling the neighbour lists from the tree, a workgroup's leaves at a time.

// For each of the workgroup's leaves, the sources that have just been found for it.
var<workgroup> fresh_sources: array<u32, LEAVES_PER_GROUP>;

// A particle's place and support radius, for the h that was guessed or for the one that has been solved for since.
fn sphere_of(b: u32, is_solved: bool) -> vec4f {
    let sphere = tree[b];
    if is_solved && sphere.w > 0.0 {
        return vec4f(sphere.xyz, support_radius_of(particles[b].h));
    }
    return sphere;
}

// An inactive particle wants no neighbours.
fn wanted_sphere(a: u32, is_solved: bool) -> vec4f {
    if is_active(a) {
        return sphere_of(a, is_solved);
    }
    return vec4f(vec3f(-FAR), 0.0);
}

fn wanted_four(a: u32, is_solved: bool) -> Four {
    return four_of(wanted_sphere(a, is_solved), wanted_sphere(a + 1u, is_solved), wanted_sphere(a + 2u, is_solved), wanted_sphere(a + 3u, is_solved));
}

fn wanted_members(leaf: u32, is_solved: bool) -> Members {
    return Members(wanted_four(leaf * LEAF, is_solved), wanted_four(leaf * LEAF + 4u, is_solved));
}

// Lists a leaf's sources and returns their number, or raises a fault and lists none: no neighbour is dropped
// silently. A list that outgrows its own blocks takes room to spill into, and is filled again.
fn list_sources(leaf: u32, start: Walk) -> u32 {
    var room = sizes.capacity * BLOCK_SOURCES;
    var found = 0u;
    for (var attempt = 0u; attempt < 2u; attempt++) {
        var walk = start;
        for (found = 0u; next_source(&walk); found++) {
            if found < room {
                lists[block_at(leaf, found / BLOCK_SOURCES) + found % BLOCK_SOURCES] = walk.source;
            }
        }
        if found <= room {
            break;
        }
        let beyond = blocks_for(found) - sizes.capacity;
        let first = atomicAdd(&control.spilled, beyond);
        if first + beyond > sizes.spill_room {
            atomicMax(&control.fault, HALT_LIST_FULL);
            found = 0u;
            break;
        }
        lists[2u * leaf + 1u] = first;
        room = found;
    }
    lists[2u * leaf] = found;
    return found;
}

// Writes a block's masks. Each particle of its sources is loaded once, and tested against all the members.
fn mask_block(place: u32, sources: u32, members: Members, is_solved: bool) {
    var low = vec4u();
    var high = vec4u();
    for (var slot = 0u; slot < sources; slot++) {
        let at = neighbour_named(lists[place + slot]);
        for (var member = 0u; member < min(LEAF, sizes.count - at.index); member++) {
            let sphere = sphere_of(at.index + member, is_solved);
            let x = mirrored(sphere.xyz, at.mirror) + at.shift;
            let bit = vec4u(1u << (slot * LEAF + member));
            low |= select(vec4u(), bit, are_within(members.low, members.low.x - x.x, members.low.y - x.y, members.low.z - x.z, sphere.w));
            high |= select(vec4u(), bit, are_within(members.high, members.high.x - x.x, members.high.y - x.y, members.high.z - x.z, sphere.w));
        }
    }
    for (var member = 0u; member < 4u; member++) {
        lists[place + BLOCK_SOURCES + member] = low[member];
        lists[place + BLOCK_SOURCES + 4u + member] = high[member];
    }
}

// The first threads each walk the tree for a leaf, and then a leaf's threads share its blocks. When `is_mending`,
// that is only for the leaves that some h has grown to reach.
fn list_workgroup(a: u32, is_mending: bool) {
    let thread = a % WORKGROUP;
    if thread < LEAVES_PER_GROUP {
        let leaf = a / WORKGROUP * LEAVES_PER_GROUP + thread;
        var found = 0u;
        if has_work(leaf * LEAF) && (!is_mending || atomicExchange(&extras[leaf * LEAF].mark, 0u) != 0u) {
            var growth = 1.0;
            if is_mending {
                growth = bitcast<f32>(atomicLoad(&control.growth));
            }
            found = list_sources(leaf, walk_for(wanted_members(leaf, is_mending), growth));
        }
        fresh_sources[thread] = found;
    }
    storageBarrier();
    workgroupBarrier();
    let found = fresh_sources[thread / LEAF];
    if a % LEAF < blocks_for(found) {
        let members = wanted_members(a / LEAF, is_mending);
        for (var block = a % LEAF; block < blocks_for(found); block += LEAF) {
            mask_block(block_at(a / LEAF, block), min(BLOCK_SOURCES, found - block * BLOCK_SOURCES), members, is_mending);
        }
    }
}

fn search(a: u32) {
    list_workgroup(a, false);
}

fn mend_lists(a: u32) {
    list_workgroup(a, true);
}

fn clear_counts(thread: u32) {
    if thread < 4u {
        atomicStore(&control.counts[thread], 0u);
    }
}

// For the benchmark: boxes tested, sources, particles listed, and neighbours among those.
fn count_search(a: u32) {
    if has_work(a) && a % LEAF == 0u {
        var walk = walk_for(wanted_members(a / LEAF, false), 1.0);
        while next_source(&walk) {}
        atomicAdd(&control.counts[0], walk.boxes);
        atomicAdd(&control.counts[1], lists[2u * (a / LEAF)]);
    }
    if is_active(a) {
        var counts = vec2u();
        for (var list = list_of(a); has_more(&list);) {
            let at = next_neighbour(&list);
            let support_radius = KERNEL_RADIUS * max(particles[a].h, particles[at.index].h);
            counts += vec2u(1u, u32(length(offset_to(particles[a].x, particles[at.index].x, at)) < support_radius));
        }
        atomicAdd(&control.counts[2], counts.x);
        atomicAdd(&control.counts[3], counts.y);
    }
}
