// Reading the neighbour lists. A leaf's particles share one, which is made of blocks. A block names four
// sources, each a leaf in some image, and then has a mask for each member with a bit for each particle of those.

// An entry has a particle's place in its low bits, and its image in three bits an axis.
const INDEX_BITS = 23u;
const_assert BLOCK_SOURCES * LEAF == 32u;

struct Neighbour {
    index: u32,
    // The image lies at the particle's own position times the mirror, plus the shift.
    shift: vec3f,
    mirror: vec3f,
    // Where positions are split: the remainder of the particle that is looking, less this image's.
    remainder: vec3f,
}

// How far a particle has come through its list.
struct List {
    owner: u32,
    blocks: u32,
    next_block: u32,
    // The block in hand, and the neighbours in it that are still to come.
    place: u32,
    mask: u32,
}

fn entry_of(index: u32, image: vec3i) -> u32 {
    let code = vec3u(image + MAX_IMAGES);
    return index | ((code.x | (code.y << 3u) | (code.z << 6u)) << INDEX_BITS);
}

fn neighbour_named(entry: u32) -> Neighbour {
    let code = (vec3u(entry >> INDEX_BITS) >> vec3u(0u, 3u, 6u)) & vec3u(7u);
    let image = vec3i(code) - MAX_IMAGES;
    return Neighbour(entry & ((1u << INDEX_BITS) - 1u), shift_of(image), mirror_of(image), vec3f());
}

fn blocks_for(sources: u32) -> u32 {
    return (sources + BLOCK_SOURCES - 1u) / BLOCK_SOURCES;
}

fn block_at(leaf: u32, block: u32) -> u32 {
    let leaves = sizes.groups * LEAVES_PER_GROUP;
    var number = leaf * sizes.capacity + block;
    if block >= sizes.capacity {
        number = leaves * sizes.capacity + lists[2u * leaf + 1u] + block - sizes.capacity;
    }
    return 2u * leaves + number * (BLOCK_SOURCES + LEAF);
}

fn list_of(a: u32) -> List {
    return List(a, blocks_for(lists[2u * (a / LEAF)]), 0u, 0u, 0u);
}

fn has_more(list: ptr<function, List>) -> bool {
    while (*list).mask == 0u && (*list).next_block < (*list).blocks {
        (*list).place = block_at((*list).owner / LEAF, (*list).next_block);
        (*list).mask = lists[(*list).place + BLOCK_SOURCES + (*list).owner % LEAF];
        (*list).next_block++;
    }
    return (*list).mask != 0u;
}

fn next_neighbour(list: ptr<function, List>) -> Neighbour {
    let bit = firstTrailingBit((*list).mask);
    (*list).mask &= (*list).mask - 1u;
    return seen_from((*list).owner, neighbour_named(lists[(*list).place + bit / LEAF] + bit % LEAF));
}

fn seen_from(a: u32, at: Neighbour) -> Neighbour {
    return Neighbour(at.index, at.shift, at.mirror, remainder_of(a) - mirrored(remainder_of(at.index), at.mirror));
}

// x_a − x_b, for a neighbour that is stored at `to`.
fn offset_to(x: vec3f, to: vec3f, at: Neighbour) -> vec3f {
    return x - mirrored(to, at.mirror) - at.shift + at.remainder;
}
