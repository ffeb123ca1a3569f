// What a problem's formulas do to the gas from outside: accelerate it, or dictate its flow.

fn accelerate(particle: ptr<function, Particle>, acceleration: vec3f, dt: f32) {
    (*particle).dv += acceleration * (*particle).free;
    (*particle).v += acceleration * ((*particle).free * dt * 0.5);
}

fn induce(particle: ptr<function, Particle>, rate: vec3f, dt: f32) {
    (*particle).db += rate * (*particle).free;
    (*particle).b += rate * ((*particle).free * dt * 0.5);
}

fn advection(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    return (b.b - a.b) * dot(a.v, difference_weight(a, pair));
}

fn impose(particle: ptr<function, Particle>, flow: vec3f, ahead: vec3f, dt: f32) {
    let free = (*particle).free;
    (*particle).dv = (ahead - flow) * (free / dt);
    (*particle).v = flow * free + (*particle).v * (1.0 - free);
}
