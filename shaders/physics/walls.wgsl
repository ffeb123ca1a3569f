// A wall is a mirror. `mirror` is −1 along each reversed axis, and else 1.

fn mirrored(vector: vec3f, mirror: vec3f) -> vec3f {
    return select(vector, vector * mirror, WALLS);
}

fn mirrored_rotation(rotation: vec3f, mirror: vec3f) -> vec3f {
    return mirrored(rotation, mirror * (mirror.x * mirror.y * mirror.z));
}

fn mirrored_matrix(matrix: Symmetric, mirror: vec3f) -> Symmetric {
    return Symmetric(matrix.diagonal, mirrored(matrix.across, mirror * mirror.yzx));
}

fn mirrored_survey(survey: Survey, mirror: vec3f) -> Survey {
    var image = survey;
    image.inverse = mirrored_matrix(survey.inverse, mirror);
    image.strain = mirrored_matrix(survey.strain, mirror);
    image.of_b = Gradient(
        mirrored(survey.of_b.x, mirror * mirror.x),
        mirrored(survey.of_b.y, mirror * mirror.y),
        mirrored(survey.of_b.z, mirror * mirror.z),
    );
    image.of_u = mirrored(survey.of_u, mirror);
    return image;
}

fn mirrored_fluid(fluid: Fluid, mirror: vec3f) -> Fluid {
    var image = fluid;
    image.x = mirrored(fluid.x, mirror);
    image.v = mirrored(fluid.v, mirror);
    image.b = mirrored(fluid.b, mirror);
    return image;
}

fn mirrored_particle(particle: Particle, mirror: vec3f) -> Particle {
    var image = particle;
    image.x = mirrored(particle.x, mirror);
    image.v = mirrored(particle.v, mirror);
    image.b = mirrored(particle.b, mirror);
    image.dv = mirrored(particle.dv, mirror);
    image.db = mirrored(particle.db, mirror);
    return image;
}

fn confined(x: vec3f, low: vec3f, high: vec3f) -> vec3f {
    return min(max(x, low), high);
}

fn bounced(particle: Particle, low: vec3f, high: vec3f) -> Particle {
    let inside = confined(particle.x, low, high);
    let beyond = particle.x - inside;
    var image = mirrored_particle(particle, select(vec3f(1.0), vec3f(-1.0), beyond != vec3f()));
    image.x = confined(inside - beyond, low, high);
    return image;
}
