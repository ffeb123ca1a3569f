// Sink particles (Bate, Bonnell & Price 1995).

fn sink_pull(offset: vec3f, m: f32) -> Pull {
    let inverse_h = 2.0 / constants.sink_radius;
    return softened_pull(offset, m, inverse_h, inverse_h);
}

fn sink_rate(sink: Sink) -> f32 {
    return force_rate(length(sink.dv), 2.0 / constants.sink_radius);
}

fn is_near_sink(sink: Sink, x: vec3f) -> bool {
    return length(x - sink.x) < 2.0 * constants.sink_radius;
}

fn formation_tally(centre: Particle, other: Particle, extra: Extra) -> Tally {
    let heat = select(1.5 * pressure(other.rho, other.u) / other.rho, other.u, HAS_HEAT);
    let energy = 0.5 * (length_squared(other.v - centre.v) + length_squared(other.b) / other.rho) + heat + extra.potential;
    return Tally(vec4f(other.drho / other.rho, energy, 0.0, 0.0) * other.m, vec4f());
}

fn sink_of(particle: Particle, extra: Extra, time: f32) -> Sink {
    return Sink(particle.x, particle.m, particle.v, extra.potential, particle.dv, time, vec3f(), 1.0);
}

fn is_taken(sink: Sink, particle: Particle) -> bool {
    let offset = particle.x - sink.x;
    let v = particle.v - sink.v;
    let radius = constants.sink_radius;
    let distance = length(offset);
    let is_bound = length_squared(v) * 0.5 + sink_pull(offset, sink.m).potential < 0.0;
    let is_slow = length_squared(cross(offset, v)) < sink.m * radius;
    return (distance < 0.8 * radius || (distance < radius && is_bound && is_slow)) && particle.free > 0.0;
}

fn accretion_tallies(sink: Sink, particle: Particle, extra: Extra, m: f32) -> array<Tally, 4> {
    let offset = particle.x - sink.x;
    let v = particle.v - sink.v;
    let mutual = sink_pull(offset, sink.m).potential * 2.0;
    return array(
        Tally(vec4f(offset * m, m), vec4f()),
        Tally(vec4f(v, extra.potential - sink.potential - mutual) * m, vec4f()),
        Tally(vec4f(cross(offset, v) * m, f32(m > 0.0)), vec4f()),
        Tally(vec4f((particle.dv - sink.dv) * m, 0.0), vec4f()),
    );
}

fn accrete(sink: ptr<function, Sink>, gains: array<Tally, 4>) {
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
