// The neighbour search, and the solve for h and ρ.

fn sum_density(a: u32, x: vec3f, h: f32) -> DensitySums {
    var sums: DensitySums;
    let count = neighbour_count(a);
    for (var k = 1u; k <= count; k++) {
        let at = neighbour(a, k);
        sums = add_density(sums, length(offset_to(x, fluids[at.index].x, at)) / h, fluids[at.index].m);
    }
    return sums;
}

fn store_density(a: u32, guess: f32, sums: DensitySums) {
    let volume = solved_volume(sums, guess, particles[a].m);
    let h = volume.h;
    let rho = volume.rho;
    if EVOLVES_B_OVER_RHO {
        var particle = particles[a];
        fluids[a].b *= field_gain(particle.rho, rho);
        set_density(&particle, rho);
        particles[a].b = particle.b;
        particles[a].db = particle.db;
    }
    particles[a].h = h;
    particles[a].rho = rho;
    particles[a].omega = omega(sums);
    var fluid: Fluid;
    set_volume(&fluid, h, rho, omega(sums));
    fluids[a].inverse_h = fluid.inverse_h;
    fluids[a].rho = fluid.rho;
    fluids[a].inverse_rho = fluid.inverse_rho;
    fluids[a].k = fluid.k;
    // Matrix gradients need it of each neighbour, before the derivatives would set it.
    if HAS_MATRIX {
        fluids[a].sound_squared = sound_squared(rho, fluids[a].u);
    }
}

// Its list now holds all the particles whose own lists may lack it.
fn note_growth(a: u32, factor: f32) {
    atomicMax(&control.growth, bitcast<u32>(factor));
    for (var k = 1u; k <= neighbour_count(a); k++) {
        atomicStore(&extras[neighbour(a, k).index].mark, 1u);
    }
}

@compute @workgroup_size(WORKGROUP)
fn density(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    if !is_awake(a) {
        return;
    }
    var sphere = tree[a];
    var bracket = Bracket(particles[a].h, 0.0, 0.0);
    var is_listed = false;
    for (var iteration = 0u; iteration < MAX_H_ITERATIONS; iteration++) {
        if !is_listed {
            is_listed = list_neighbours(a, sphere, 0.0);
        }
        // After a fault the step is thrown away, and a cut list must not be taken for a lack of h.
        if MATTER == MATTER_WATER || particles[a].free == 0.0 || !is_listed {
            return;
        }
        let sums = sum_density(a, sphere.xyz, bracket.h);
        let step = newton_step(sums, particles[a].m);
        if !(abs(step) > constants.h_tolerance) {
            store_density(a, bracket.h, sums);
            if bracket.h * kernel_radius() > tree[a].w {
                note_growth(a, reach_of(bracket.h) / tree[a].w);
            }
            return;
        }
        bracket = next_guess(bracket, step);
        is_listed = bracket.h * kernel_radius() <= sphere.w;
        if !is_listed {
            sphere.w = reach_of(bracket.h);
        }
    }
    atomicMax(&control.fault, HALT_NO_SMOOTHING_LENGTH);
}
