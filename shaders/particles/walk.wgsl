// A walk of the tree on behalf of one leaf's particles. It finds their sources: the leaves, in any
// image of the box, that hold a particle which may reach one of them or be reached by it.

// Four spheres, so that one vector operation serves them all.
struct Four {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    support_radius: vec4f,
}

const_assert LEAF == 8u;

struct Members {
    low: Four,
    high: Four,
}

struct Walk {
    members: Members,
    // The factor by which any h may have outgrown the support radius that the tree has for it.
    growth: f32,
    // The images run from `first` to `last`, x fastest.
    first: vec3i,
    last: vec3i,
    image: vec3i,
    node: u32,
    // The latest source, as a list names it.
    source: u32,
    boxes: u32,
}

fn four_of(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> Four {
    let columns = transpose(mat4x4f(a, b, c, d));
    return Four(columns[0], columns[1], columns[2], columns[3]);
}

// Which of the spheres reach a box, or are within `support_radius` of it.
fn touch(four: Four, low: vec3f, high: vec3f, support_radius: f32) -> vec4<bool> {
    let x = four.x - min(max(four.x, vec4f(low.x)), vec4f(high.x));
    let y = four.y - min(max(four.y, vec4f(low.y)), vec4f(high.y));
    let z = four.z - min(max(four.z, vec4f(low.z)), vec4f(high.z));
    return are_within(four, x, y, z, support_radius);
}

fn are_within(four: Four, x: vec4f, y: vec4f, z: vec4f, support_radius: f32) -> vec4<bool> {
    let longer = max(four.support_radius, vec4f(support_radius));
    var squares = x * x + y * y;
    if DIMENSIONS == 3 {
        squares += z * z;
    }
    return squares < longer * longer;
}

// The least of each coordinate, over the spheres that reach anything.
fn least_of(four: Four, sign: f32) -> vec3f {
    let is_there = four.support_radius > vec4f();
    let far = vec4f(FAR);
    let rows = transpose(mat3x4f(select(far, four.x * sign, is_there), select(far, four.y * sign, is_there), select(far, four.z * sign, is_there)));
    return min(min(rows[0], rows[1]), min(rows[2], rows[3]));
}

// A walk that finds nothing has no sphere to serve, or has raised a fault.
fn walk_for(members: Members, growth: f32) -> Walk {
    let radii = max(members.low.support_radius, members.high.support_radius);
    let support_radius = max(max(radii.x, radii.y), max(radii.z, radii.w));
    let root = tree[node_at(0u) + 1u];
    let margin = max(support_radius, root.w * growth);
    let low = min(least_of(members.low, 1.0), least_of(members.high, 1.0)) - margin;
    let high = margin - min(least_of(members.low, -1.0), least_of(members.high, -1.0));
    let periodic = sizes.period > vec3f();
    let period = select(vec3f(1.0), sizes.period, periodic);
    var first = vec3i(select(vec3f(), ceil((low - root.xyz) / period), periodic));
    var last = vec3i(select(vec3f(), floor((high - tree[node_at(0u)].xyz) / period), periodic));
    if WALLS {
        let gap = select(vec3f(1.0), sizes.between_walls, has_walls());
        first = select(first, vec3i(floor((low - sizes.origin) / gap)), has_walls());
        last = select(last, vec3i(floor((high - sizes.origin) / gap)), has_walls());
    }
    // A grown margin is far too wide, and each kernel that grew has been checked in its own walk.
    if growth > 1.0 {
        first = max(first, vec3i(-MAX_IMAGES));
        last = min(last, vec3i(MAX_IMAGES));
    }
    var is_empty = !(support_radius > 0.0) || any(last < first);
    if !is_empty && (any(first < vec3i(-MAX_IMAGES)) || any(last > vec3i(MAX_IMAGES))) {
        atomicMax(&control.fault, HALT_KERNEL_TOO_WIDE);
        is_empty = true;
    }
    first = select(first, vec3i(), is_empty);
    return Walk(members, growth, first, select(last, vec3i(-1), is_empty), first, 0u, 0u, 0u);
}

fn image_after(walk: Walk) -> vec3i {
    let is_row_done = walk.image.x == walk.last.x;
    let is_plane_done = is_row_done && walk.image.y == walk.last.y;
    let next = walk.image + vec3i(1, i32(is_row_done), i32(is_plane_done));
    return select(next, walk.first, vec3(is_row_done, is_plane_done, false));
}

// Nodes come in a fixed order, each at most once an image, so this ends whatever the numbers are.
// It is one loop and not two, so that threads in different images stay in step.
fn next_source(walk: ptr<function, Walk>) -> bool {
    let first_leaf = first_of_level(sizes.depth);
    var is_found = false;
    while !is_found && (*walk).image.z <= (*walk).last.z {
        let node = (*walk).node;
        let image = (*walk).image;
        let corner = tree[node_at(node) + 1u];
        let one = mirrored(tree[node_at(node)].xyz, mirror_of(image)) + shift_of(image);
        let other = mirrored(corner.xyz, mirror_of(image)) + shift_of(image);
        let low = min(one, other);
        let high = max(one, other);
        let support_radius = corner.w * (*walk).growth;
        let is_near = support_radius > 0.0 && any(touch((*walk).members.low, low, high, support_radius) | touch((*walk).members.high, low, high, support_radius));
        is_found = is_near && node >= first_leaf;
        (*walk).source = entry_of((node - first_leaf) * LEAF, image);
        (*walk).node = select(node_after(node), 4u * node + 1u, is_near && node < first_leaf);
        (*walk).image = select(image, image_after(*walk), (*walk).node == 0u);
        (*walk).boxes++;
    }
    return is_found;
}
