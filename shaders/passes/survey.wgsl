// Making, storing and reading surveys. No binding is free for them, so they take the end of the tree's buffer.

fn survey_place(a: u32) -> u32 {
    return arrayLength(&tree) - SURVEY_VECTORS * (a + 1u);
}

fn inverse_at(a: u32) -> Symmetric {
    if !HAS_MATRIX && !SENSES {
        return Symmetric();
    }
    return Symmetric(tree[survey_place(a)].xyz, tree[survey_place(a) + 1u].xyz);
}

fn survey_at(a: u32) -> Survey {
    var survey: Survey;
    survey.inverse = inverse_at(a);
    if SLOPES || SENSES {
        let at = survey_place(a);
        survey.calm = tree[at + 2u].w;
        survey.speed = tree[at + 3u].w;
        survey.strain = Symmetric(tree[at + 2u].xyz, tree[at + 3u].xyz);
        survey.of_b = Gradient(tree[at + 4u].xyz, tree[at + 5u].xyz, tree[at + 6u].xyz);
        survey.of_u = vec3f(tree[at + 4u].w, tree[at + 5u].w, tree[at + 6u].w);
    }
    return survey;
}

// `sums` are corrected.
fn store_survey(a: u32, fluid: Fluid, sums: Sums) {
    let survey = survey_of(fluid, sums);
    let at = survey_place(a);
    tree[at] = vec4f(survey.inverse.diagonal, 0.0);
    tree[at + 1u] = vec4f(survey.inverse.across, 0.0);
    tree[at + 2u] = vec4f(survey.strain.diagonal, survey.calm);
    tree[at + 3u] = vec4f(survey.strain.across, survey.speed);
    tree[at + 4u] = vec4f(survey.of_b.x, survey.of_u.x);
    tree[at + 5u] = vec4f(survey.of_b.y, survey.of_u.y);
    tree[at + 6u] = vec4f(survey.of_b.z, survey.of_u.z);
    if CLEANS_BY_STEP {
        scratches[a].stiffness = stiffness_of(sums);
    }
}

// `inverse` is a's own.
fn corrected_pair(a: Fluid, inverse: Symmetric, b: Fluid, at: Neighbour) -> Pair {
    return corrected(pair_with(a, b, at), inverse, mirrored_matrix(inverse_at(at.index), at.mirror));
}

// All of a neighbour that a survey reads, and that nothing writes meanwhile.
fn flow_of(at: Neighbour) -> Fluid {
    var fluid = geometry_of(at);
    fluid.v = mirrored(fluids[at.index].v, at.mirror);
    fluid.b = mirrored_field(fluids[at.index].b, at.mirror);
    fluid.u = fluids[at.index].u;
    return fluid;
}

fn cleaning_speed_at(a: u32, own: f32) -> f32 {
    return cleaning_speed(extra_of(a), scratches[a], own, control.clock.largest_speed, control.clock.finest_dt);
}

@compute @workgroup_size(WORKGROUP)
fn take_survey(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    var sums: Sums;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = flow_of(at);
        add_sums(&sums, fluid, other, pair_with(fluid, other, at));
    }
    store_survey(a, fluid, corrected_sums(sums));
    if CLEANS_BY_STEP {
        fluids[a].ch = cleaning_speed_at(a, 0.0);
    }
}
