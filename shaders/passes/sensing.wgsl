// Sets the switches that need a pass of their own.

@compute @workgroup_size(WORKGROUP)
fn sense(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let survey = survey_at(a);
    let dv = particles[a].dv;
    var signs: Signs;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = flow_of(at);
        let dv_ab = dv - mirrored(particles[at.index].dv, at.mirror);
        add_signs(&signs, fluid, survey, other, mirrored_survey(survey_at(at.index), at.mirror), pair_with(fluid, other, at), dv_ab);
    }
    let switches = sensed_switches(fluid, survey, signs, own_dt(a));
    if senses_viscosity() {
        particles[a].alpha = switches.x;
        fluids[a].alpha = switches.x;
    }
    if senses_resistivity() {
        particles[a].alpha_b = switches.y;
        fluids[a].alpha_b = switches.y;
    }
    if senses_conductivity() {
        particles[a].alpha_u = switches.z;
        fluids[a].alpha_u = switches.z;
    }
}
