// The field in the plane as the curl of a potential A_z that each particle carries.

fn field_from_potential(gradient_az: vec3f, bz: f32) -> vec3f {
    return vec3f(gradient_az.y + constants.background_x, -gradient_az.x + constants.background_y, bz);
}

fn potential_rate(v: vec3f) -> f32 {
    return v.x * constants.background_y - v.y * constants.background_x;
}
