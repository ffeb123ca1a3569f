// The solve for h and ρ.

fn add_neighbour(sums: DensitySums, x: vec3f, h: f32, at: Neighbour) -> DensitySums {
    return add_density(sums, length(offset_to(x, fluids[at.index].x, at)) / h, weight_of(at.index));
}

fn sum_over_list(a: u32, x: vec3f, h: f32) -> DensitySums {
    var sums: DensitySums;
    for (var list = list_of(a); has_more(&list);) {
        sums = add_neighbour(sums, x, h, next_neighbour(&list));
    }
    return sums;
}

// For an h that has outgrown the list. Each leaf that it comes to may lack this particle, and is marked for mending.
fn sum_over_tree(a: u32, x: vec3f, h: f32) -> DensitySums {
    let sphere = vec4f(x, support_radius_of(h));
    atomicMax(&control.growth, bitcast<u32>(sphere.w / tree[a].w));
    let alone = four_of(sphere, sphere, sphere, sphere);
    var walk = walk_for(Members(alone, alone), 1.0);
    var sums: DensitySums;
    while next_source(&walk) {
        var at = neighbour_named(walk.source);
        atomicStore(&extras[at.index].mark, 1u);
        for (let end = min(at.index + LEAF, sizes.count); at.index < end; at.index++) {
            sums = add_neighbour(sums, x, h, seen_from(a, at));
        }
    }
    return sums;
}

fn density(a: u32) {
    if !is_active(a) || particles[a].free == 0.0 {
        return;
    }
    let sphere = tree[a];
    var bracket = Bracket(particles[a].h, 0.0, 0.0);
    for (var iteration = 0u; iteration < MAX_H_ITERATIONS; iteration++) {
        var sums: DensitySums;
        if bracket.h * KERNEL_RADIUS <= sphere.w {
            sums = sum_over_list(a, sphere.xyz, bracket.h);
        } else {
            sums = sum_over_tree(a, sphere.xyz, bracket.h);
        }
        // Only a fault leaves a particle without itself. The step is thrown away, and that must not be taken for a lack of h.
        if sums.weight == 0.0 {
            return;
        }
        let step = newton_step(sums, weight_of(a));
        if !(abs(step) > constants.h_tolerance) {
            finish_density(a, sums, bracket.h);
            return;
        }
        bracket = next_guess(bracket, step);
    }
    atomicMax(&control.fault, HALT_NO_SMOOTHING_LENGTH);
}
