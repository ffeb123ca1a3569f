// Sink particles (Bate, Bonnell & Price 1995).

fn sink_pull(offset: vec3f, m: f32) -> Pull {
    let inverse_h = 2.0 / constants.sink_radius;
    return softened_pull(offset, m, inverse_h, inverse_h);
}

fn sink_pull_in_box(offset: vec3f, m: f32) -> Pull {
    var pull = sink_pull(nearest(offset), m);
    remove_cloud(&pull, nearest(offset), m);
    return pull;
}

fn sink_rate(sink: Sink) -> f32 {
    let inverse_h = 2.0 / constants.sink_radius;
    return max(force_rate(length(sink.dv), inverse_h), travel_rate(sink.v, inverse_h));
}

fn is_near_sink(sink: Sink, x: vec3f) -> bool {
    return length(nearest(x - sink.x)) < 2.0 * constants.sink_radius;
}

fn is_in_clump(centre: Particle, x: vec3f) -> bool {
    return length(nearest(x - centre.x)) < max(kernel_radius() * centre.h, constants.sink_radius);
}

fn potential_from(source: Particle, at: Particle) -> f32 {
    return softened_pull(nearest(at.x - source.x), source.m, 1.0 / at.h, 1.0 / source.h).potential;
}

fn formation_tally(centre: Particle, other: Particle, potential: f32) -> Tally {
    let heat = select(1.5 * pressure(other.rho, other.u) / other.rho, other.u, HAS_HEAT);
    let energy = 0.5 * (length_squared(other.v - centre.v) + length_squared(other.b) / other.rho + potential) + heat;
    return Tally(vec4f(other.drho / other.rho, energy, 0.0, 0.0) * other.m, vec4f());
}

fn inner_energy(particle: Particle) -> f32 {
    return dot(energy_tally(particle).sum.yzw, vec3f(1.0)) + particle.m * potential_from(particle, particle) * 0.5;
}

fn sink_of(particle: Particle, extra: Extra, time: f32) -> Sink {
    let potential = extra.potential - potential_from(particle, particle);
    return Sink(particle.x, particle.m, particle.v, potential, particle.dv, time, vec3f(), 1.0);
}

fn is_taken(sink: Sink, particle: Particle) -> bool {
    let offset = nearest(particle.x - sink.x);
    let v = particle.v - sink.v;
    let radius = constants.sink_radius;
    let distance = length(offset);
    let is_bound = length_squared(v) * 0.5 + sink_pull(offset, sink.m).potential < 0.0;
    let is_slow = length_squared(cross(offset, v)) < sink.m * radius;
    return (distance < 0.8 * radius || (distance < radius && is_bound && is_slow)) && particle.free > 0.0;
}

fn accretion_tallies(sink: Sink, particle: Particle, extra: Extra, m: f32) -> array<Tally, 4> {
    let offset = nearest(particle.x - sink.x);
    let v = particle.v - sink.v;
    let mutual = sink_pull(offset, sink.m).potential;
    let potential = extra.potential - potential_from(particle, particle) - mutual * 2.0;
    let energy = (length_squared(v) * 0.5 + mutual) * m + inner_energy(particle) * f32(m > 0.0);
    return array(
        Tally(vec4f(offset * m, m), vec4f()),
        Tally(vec4f(v, potential - sink.potential) * m, vec4f()),
        Tally(vec4f(cross(offset, v) * m, f32(m > 0.0)), vec4f()),
        Tally(vec4f((particle.dv - sink.dv) * m, energy), vec4f()),
    );
}

fn accrete(sink: ptr<function, Sink>, gains: array<Tally, 4>) -> f32 {
    let m = (*sink).m + gains[0].sum.w;
    let moved = gains[0].sum.xyz / m;
    let kicked = gains[1].sum.xyz / m;
    (*sink).m = m;
    (*sink).x += moved;
    (*sink).v += kicked;
    (*sink).dv += gains[3].sum.xyz / m;
    (*sink).potential += gains[1].sum.w / m;
    (*sink).spin += gains[2].sum.xyz - cross(moved, kicked) * m;
    (*sink).taken += gains[2].sum.w;
    return gains[3].sum.w - 0.5 * m * length_squared(kicked);
}

fn remains_of(particle: Particle) -> Particle {
    var remains: Particle;
    remains.x = particle.x;
    remains.h = particle.h;
    remains.rho = particle.rho;
    remains.omega = particle.omega;
    remains.id = particle.id;
    return remains;
}

fn sink_tallies(sink: Sink, number: u32) -> array<Tally, 3> {
    return array(
        Tally(vec4f(0.5 * sink.m * length_squared(sink.v), 0.0, 0.0, 0.0), vec4f()),
        Tally(vec4f(sink.v, 0.5 * sink.potential) * sink.m, vec4f()),
        Tally(vec4f(cross(sink.x, sink.v) * sink.m + sink.spin, sink.m), vec4f(f32(number + 1u), 0.0, 0.0, 0.0)),
    );
}
