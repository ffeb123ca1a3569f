// The rates of v, B and u, and the second kick.

struct Rates {
    dv: vec3f,
    db: vec3f,
    du: f32,
    cleaning: vec3f,
    dchi: f32,
    signal: f32,
}

fn add_rates(rates: ptr<function, Rates>, a: Fluid, at_a: Survey, b: Fluid, at_b: Survey, plain: Pair) {
    let pair = corrected(plain, at_a.inverse, at_b.inverse);
    let whole = whole_jumps(a, b, pair);
    let jumps = limited_jumps(whole, at_a, at_b, pair);
    let fast = select(mean(fast_speed(a, pair.e), fast_speed(b, pair.e)), mean(at_a.speed, at_b.speed), SLOPES);
    var signal = viscous_signal(fast, whole.w);
    let viscous = viscosity(a, b, pair, fast, jumps.w);
    (*rates).dv += pressure_force(a, b, pair) + tension_force(a, b, pair) + viscous.rate;
    (*rates).db += induction(a, b, pair);
    if HAS_HEAT {
        (*rates).du += compressive_heating(a, b, pair) + viscous.heating
            + conduction(a, b, pair, conductive_signal(a, b, pair, fast), jumps.u);
    }
    if GRAVITY {
        (*rates).dv += softening_force(a, b, pair);
    }
    if RESISTIVITY != RESISTIVITY_NONE {
        let speed = resistive_signal(a, b, pair, fast);
        let resistive = resistivity(a, b, pair, speed, jumps.b);
        (*rates).db += resistive.rate;
        (*rates).du += resistive.heating;
        if RESISTIVITY == RESISTIVITY_RELATIVE {
            signal = max(signal, speed);
        }
    }
    (*rates).signal = max((*rates).signal, select(0.0, signal, pair.fa + pair.fb < 0.0));
    if has_waves() {
        if MATTER == MATTER_GAS {
            (*rates).cleaning -= psi_gradient(a, b, pair);
        } else {
            (*rates).dv += psi_force(a, b, pair);
        }
        if DIFFUSES_PSI {
            (*rates).dchi += psi_diffusion(a, b, pair);
        }
    }
}

fn apply_rates(a: u32, fluid: Fluid, rates: Rates) {
    var particle = particles[a];
    let cleaning = rates.cleaning * particle.free;
    scratches[a].cleaning = cleaning;
    scratches[a].signal = rates.signal;
    var dv = rates.dv + beside_walls(spring_force(particle.x), particle.x, particle.h, low_walls(), high_walls());
    var db = rates.db;
    // Their passes have left their accelerations in `dv`.
    if GRAVITY || HAS_STIRRING {
        dv += particle.dv - control.mean_stirring;
    }
    if HAS_ORBIT {
        dv += orbital_force(fluid.v);
        db += orbital_winding(fluid.b);
    }
    particle.dv = dv * particle.free;
    particle.db = db * particle.free + cleaning;
    particle.du = select(0.0, rates.du * particle.free, HAS_HEAT);
    if !WARM_START {
        particle.dchi = rates.dchi;
    }
    if FIELD == FIELD_EULER {
        particle.db = vec3f(0.0, 0.0, particle.db.z);
    }
    kick(&particle, own_dt(a) * 0.5);
    particles[a] = particle;
}

fn sum_rates(a: u32) {
    if !is_awake(a) {
        return;
    }
    let fluid = fluids[a];
    let survey = survey_at(a);
    var rates: Rates;
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let other = fluid_of(at);
        add_rates(&rates, fluid, survey, other, mirrored_survey(survey_at(at.index), at.mirror), pair_with(fluid, other, at));
    }
    apply_rates(a, fluid, rates);
}

@compute @workgroup_size(WORKGROUP)
fn forces(@builtin(global_invocation_id) id: vec3u) {
    sum_rates(id.x);
}

@compute @workgroup_size(WORKGROUP)
fn forces_and_tally(@builtin(global_invocation_id) id: vec3u) {
    sum_rates(id.x);
    leave_step_tally(id.x);
}
