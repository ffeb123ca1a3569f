// Orders particles along a Hilbert curve. Each thread finds its own key's rank, first within a
// tile and then in ever longer merged runs, so the order never depends on scheduling.

// Sorting spoils the lists anyway, so its keys take their memory, in two halves that take turns.
@group(0) @binding(7) var<storage, read_write> keys: array<vec4u>;

const CURVE_BITS = 21u;

// Distance along the curve, in 63 bits (Skilling 2004).
fn hilbert(cell: vec3u) -> vec2u {
    var axes = cell;
    if DIMENSIONS > 1 {
        for (var bit = 1u << (CURVE_BITS - 1u); bit > 1u; bit >>= 1u) {
            for (var axis = 0; axis < DIMENSIONS; axis++) {
                let is_set = (axes[axis] & bit) != 0u;
                let swapped = select((axes.x ^ axes[axis]) & (bit - 1u), 0u, is_set);
                axes.x ^= select(swapped, bit - 1u, is_set);
                axes[axis] ^= swapped;
            }
        }
        for (var axis = 1; axis < DIMENSIONS; axis++) {
            axes[axis] ^= axes[axis - 1];
        }
        var flips = 0u;
        for (var bit = 1u << (CURVE_BITS - 1u); bit > 1u; bit >>= 1u) {
            flips ^= select(0u, bit - 1u, (axes[DIMENSIONS - 1] & bit) != 0u);
        }
        axes ^= vec3u(flips);
    }
    var key = vec2u();
    for (var place = CURVE_BITS; place > 0u; place--) {
        for (var axis = 0; axis < DIMENSIONS; axis++) {
            key = vec2u((key.x << 1u) | (key.y >> 31u), (key.y << 1u) | ((axes[axis] >> (place - 1u)) & 1u));
        }
    }
    return key;
}

// A key's third word is its particle's place, so no two are equal.
fn precedes(a: vec4u, b: vec4u) -> bool {
    return select(select(a.z < b.z, a.y < b.y, a.y != b.y), a.x < b.x, a.x != b.x);
}

fn make_keys(a: u32) {
    if !has_work(a) {
        return;
    }
    let periodic = sizes.period > vec3f();
    let low = select(tree[node_at(0u)].xyz, sizes.origin, periodic);
    let extent = select(tree[node_at(0u) + 1u].xyz - low, sizes.period, periodic);
    let side = max(max(extent.x, extent.y), max(extent.z, TINY));
    let cell = saturate((wrap(particles[a].x) - low) / side) * f32((1u << CURVE_BITS) - 1u);
    // Accreted particles go last, where they dilute no leaf.
    keys[a] = vec4u(select(vec2u(0xffffffffu), hilbert(vec3u(cell)), is_alive(a)), a, 0u);
}

fn sort_tiles(a: u32) {
    if !has_work(a) {
        return;
    }
    let key = keys[a];
    let first = a / SORT_TILE * SORT_TILE;
    var place = first;
    for (var other = first; other < min(first + SORT_TILE, sizes.count); other++) {
        place += u32(precedes(keys[other], key));
    }
    keys[sizes.count + place] = key;
}

// The call gives the length of the sorted runs, and which half of `keys` holds them.
fn merge_runs(a: u32) {
    if !has_work(a) {
        return;
    }
    let run = call.words.x;
    let source = call.words.y * sizes.count;
    let key = keys[source + a];
    let sibling = min(((a / run) ^ 1u) * run, sizes.count);
    var low = sibling;
    var high = min(sibling + run, sizes.count);
    while low < high {
        let middle = (low + high) / 2u;
        if precedes(keys[source + middle], key) {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    keys[sizes.count - source + a / (2u * run) * (2u * run) + a % run + low - sibling] = key;
}

fn reorder(a: u32) {
    if has_work(a) {
        let source = keys[call.words.y * sizes.count + a].z;
        var particle = kept[source];
        particle.x = wrap(particle.x);
        particles[a] = particle;
        extras[a].now = extras[source].kept;
    }
}
