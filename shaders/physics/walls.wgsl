// A wall is a mirror. `mirror` is −1 along each reversed axis, and else 1.

fn mirrored(vector: vec3f, mirror: vec3f) -> vec3f {
    return select(vector, vector * mirror, WALLS);
}

fn field_sign(mirror: vec3f) -> f32 {
    let sign = (mirror - 1.0) * vec3f(constants.crossed_x, constants.crossed_y, constants.crossed_z) + 1.0;
    return select(1.0, sign.x * sign.y * sign.z, WALLS);
}

fn mirrored_field(b: vec3f, mirror: vec3f) -> vec3f {
    return mirrored(b, mirror * field_sign(mirror));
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
        mirrored(survey.of_b.x, mirror * (mirror.x * field_sign(mirror))),
        mirrored(survey.of_b.y, mirror * (mirror.y * field_sign(mirror))),
        mirrored(survey.of_b.z, mirror * (mirror.z * field_sign(mirror))),
    );
    image.of_u = mirrored(survey.of_u, mirror);
    return image;
}

fn mirrored_fluid(fluid: Fluid, mirror: vec3f) -> Fluid {
    var image = fluid;
    image.x = mirrored(fluid.x, mirror);
    image.v = mirrored(fluid.v, mirror);
    image.b = mirrored_field(fluid.b, mirror);
    image.chi *= field_sign(mirror);
    return image;
}

fn mirrored_particle(particle: Particle, mirror: vec3f) -> Particle {
    var image = particle;
    image.x = mirrored(particle.x, mirror);
    image.v = mirrored(particle.v, mirror);
    image.b = mirrored_field(particle.b, mirror);
    image.dv = mirrored(particle.dv, mirror);
    image.db = mirrored_field(particle.db, mirror);
    image.chi *= field_sign(mirror);
    image.dchi *= field_sign(mirror);
    return image;
}

fn confined(x: vec3f, low: vec3f, high: vec3f) -> vec3f {
    return min(max(x, low), high);
}

fn bounce_mirror(x: vec3f, low: vec3f, high: vec3f) -> vec3f {
    return select(vec3f(1.0), vec3f(-1.0), x != confined(x, low, high));
}

fn bounced(particle: Particle, low: vec3f, high: vec3f) -> Particle {
    let inside = confined(particle.x, low, high);
    let beyond = particle.x - inside;
    var image = mirrored_particle(particle, bounce_mirror(particle.x, low, high));
    image.x = confined(inside - beyond, low, high);
    return image;
}
