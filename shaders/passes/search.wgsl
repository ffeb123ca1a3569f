// Filling the neighbour lists from the tree.

// How a search is made, and what it has come to.
struct Search {
    sphere: vec4f,
    // After h has been solved for: how far the tree's reaches may be out. Otherwise zero.
    growth: f32,
    // Where entries beyond the rows go, or zero while there is nowhere yet.
    spill: u32,
    is_dry_run: bool,
    found: u32,
    boxes: u32,
    tested: u32,
}

fn note(a: u32, search: ptr<function, Search>, entry: u32) {
    let k = (*search).found;
    (*search).found++;
    if !(*search).is_dry_run && (k < sizes.capacity || (*search).spill != 0u) {
        lists[select((*search).spill + k - sizes.capacity, (k + 2u) * sizes.count + a, k < sizes.capacity)] = entry;
    }
}

// Appends the particles of one image that reach, or are reached by, the sphere.
fn walk(a: u32, search: ptr<function, Search>, image: vec3i) {
    let sphere = (*search).sphere;
    let growth = (*search).growth;
    let x = mirrored(sphere.xyz - shift_of(image), mirror_of(image));
    let code = vec3u(image + MAX_IMAGES);
    let image_bits = (code.x | (code.y << 3u) | (code.z << 6u)) << INDEX_BITS;
    let first_leaf = first_of_level(sizes.depth);
    var node = 0u;
    // Nodes come in a fixed order, each at most once, so this ends whatever the numbers are.
    loop {
        // Threads first each find their next leaf, and then all test particles together.
        var leaf = 0u;
        loop {
            let high = tree[node_at(node) + 1u];
            let gap = max(max(tree[node_at(node)].xyz - x, x - high.xyz), vec3f());
            (*search).boxes++;
            let is_near = high.w > 0.0 && length_squared(gap) < squared(max(sphere.w, high.w * max(growth, 1.0)));
            leaf = select(0u, node, is_near && node >= first_leaf);
            node = select(node_after(node), 4u * node + 1u, is_near && node < first_leaf);
            if leaf != 0u || node == 0u {
                break;
            }
        }
        if leaf != 0u {
            let members = members_of(leaf);
            (*search).tested += members.y;
            for (var b = members.x; b < members.x + members.y; b++) {
                var other = tree[b];
                if growth > 0.0 {
                    other.w = reach_of(particles[b].h);
                }
                if length_squared(x - other.xyz) < squared(max(sphere.w, other.w)) {
                    note(a, search, b | image_bits);
                }
            }
        }
        if node == 0u {
            break;
        }
    }
}

fn walk_all_images(a: u32, search: ptr<function, Search>) -> bool {
    let sphere = (*search).sphere;
    let low = tree[node_at(0u)];
    let high = tree[node_at(0u) + 1u];
    let margin = max(sphere.w, high.w * max((*search).growth, 1.0));
    let periodic = sizes.period > vec3f();
    let period = select(vec3f(1.0), sizes.period, periodic);
    var first = vec3i(select(vec3f(), ceil((sphere.xyz - margin - high.xyz) / period), periodic));
    var last = vec3i(select(vec3f(), floor((sphere.xyz + margin - low.xyz) / period), periodic));
    if WALLS {
        let gap = select(vec3f(1.0), sizes.between_walls, has_walls());
        first = select(first, vec3i(floor((sphere.xyz - margin - sizes.origin) / gap)), has_walls());
        last = select(last, vec3i(floor((sphere.xyz + margin - sizes.origin) / gap)), has_walls());
    }
    // A grown margin is far too wide, and each kernel that grew has been checked in its own search.
    if (*search).growth > 0.0 {
        first = max(first, vec3i(-MAX_IMAGES));
        last = min(last, vec3i(MAX_IMAGES));
    }
    if any(first < vec3i(-MAX_IMAGES)) || any(last > vec3i(MAX_IMAGES)) {
        atomicMax(&control.fault, HALT_KERNEL_TOO_WIDE);
        return false;
    }
    // One loop and not three, so that threads with different images stay in step.
    let span = max(last - first + 1, vec3i());
    for (var image = 0; image < span.x * span.y * span.z; image++) {
        walk(a, search, first + vec3i(image % span.x, image / span.x % span.y, image / (span.x * span.y)));
    }
    return true;
}

// Fills a's list, or raises a fault and returns false: no neighbour is dropped silently. A list that turns out longer
// than the rows takes room to spill into, and is filled again.
fn list_neighbours(a: u32, sphere: vec4f, growth: f32) -> bool {
    var search = Search(sphere, growth, 0u, false, 0u, 0u, 0u);
    var is_whole = true;
    for (var attempt = 0u; attempt < 2u; attempt++) {
        search.found = 0u;
        is_whole = walk_all_images(a, &search);
        if search.found <= sizes.capacity || search.spill != 0u {
            break;
        }
        let beyond = search.found - sizes.capacity;
        let first = atomicAdd(&control.spilled, beyond);
        if first + beyond > sizes.spill_room {
            atomicMax(&control.fault, HALT_LIST_FULL);
            search.found = 0u;
            is_whole = false;
            break;
        }
        search.spill = (sizes.capacity + 2u) * sizes.count + first;
        lists[sizes.count + a] = search.spill;
    }
    lists[a] = search.found;
    return is_whole;
}

@compute @workgroup_size(WORKGROUP)
fn search(@builtin(global_invocation_id) id: vec3u) {
    if is_awake(id.x) {
        list_neighbours(id.x, tree[id.x], 0.0);
    }
}

// Lists afresh the neighbours of particles that some h has grown to reach.
@compute @workgroup_size(WORKGROUP)
fn mend_lists(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if is_active(a) && atomicExchange(&extras[a].mark, 0u) != 0u && is_awake(a) {
        let growth = bitcast<f32>(atomicLoad(&control.growth));
        list_neighbours(a, vec4f(particles[a].x, reach_of(particles[a].h)), growth);
    }
}

@compute @workgroup_size(4)
fn clear_counts(@builtin(local_invocation_index) thread: u32) {
    atomicStore(&control.counts[thread], 0u);
}

// For the benchmark: boxes and particles tested, entries listed, and neighbours among those.
@compute @workgroup_size(WORKGROUP)
fn count_search(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    var search = Search(tree[a], 0.0, 0u, true, 0u, 0u, 0u);
    walk_all_images(a, &search);
    var neighbours = 0u;
    for (var k = 1u; k <= neighbour_count(a); k++) {
        let at = neighbour(a, k);
        let reach = kernel_radius() * max(particles[a].h, particles[at.index].h);
        neighbours += u32(length(offset_to(particles[a].x, particles[at.index].x, at)) < reach);
    }
    atomicAdd(&control.counts[0], search.boxes);
    atomicAdd(&control.counts[1], search.tested);
    atomicAdd(&control.counts[2], neighbour_count(a));
    atomicAdd(&control.counts[3], neighbours);
}
