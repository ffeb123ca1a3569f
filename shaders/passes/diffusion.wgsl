// Physical diffusion. It adds to the rates that `forces` has set, and to its kick.

struct DiffusionRates {
    dv: vec3f,
    db: vec3f,
    du: f32,
    levelling: f32,
}

fn swirl_in(a: u32, mirror: vec3f) -> Swirl {
    return Swirl(mirrored_rotation(scratches[a].lent, mirror), scratches[a].spread, scratches[a].div_v);
}

fn add_diffusion(rates: ptr<function, DiffusionRates>, a: Fluid, at_a: Swirl, b: Fluid, at_b: Swirl, pair: Pair) {
    let of_a = conductance(b, pair, pair.fa, at_a);
    let of_b = conductance(b, pair, pair.fb, at_b);
    let ohmic = ohmic_diffusion(a, b, of_a, of_b);
    (*rates).db += ohmic.rate;
    (*rates).du += ohmic.heating;
    if constants.shear_viscosity > 0.0 {
        let viscous = shear_viscosity(a, b, shearing(a.v - b.v, pair, at_a) * of_a, shearing(a.v - b.v, pair, at_b) * of_b);
        (*rates).dv += viscous.rate;
        (*rates).du += viscous.heating;
    }
    (*rates).levelling += levelling(a, b, of_a, of_b);
}

fn apply_diffusion(a: u32, rates: DiffusionRates) {
    var particle = particles[a];
    let du = rates.du * particle.free * f32(HAS_HEAT);
    accelerate(&particle, rates.dv, own_dt(a));
    induce(&particle, rates.db, own_dt(a));
    particle.du += du;
    particle.u += du * (own_dt(a) * 0.5);
    particles[a] = particle;
    scratches[a].signal += diffusive_signal(rates.levelling, particle.h);
}

@compute @workgroup_size(WORKGROUP)
fn find_swirl(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    var sums: SwirlSums;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = flow_of(at);
        add_swirl(&sums, fluid, other, pair_with(fluid, other, at));
    }
    let swirl = swirl_of(sums);
    scratches[a].lent = swirl.rotation;
    scratches[a].spread = swirl.spread;
    scratches[a].div_v = swirl.div_v;
}

@compute @workgroup_size(WORKGROUP)
fn diffuse(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let swirl = swirl_in(a, vec3f(1.0));
    var rates: DiffusionRates;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = flow_of(at);
        add_diffusion(&rates, fluid, swirl, other, swirl_in(at.index, at.mirror), pair_with(fluid, other, at));
    }
    apply_diffusion(a, rates);
}
