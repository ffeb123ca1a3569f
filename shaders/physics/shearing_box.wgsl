// A patch of a disc, with the background shear taken out of v (Hawley & Balbus 1992).

fn orbital_force(v: vec3f) -> vec3f {
    return vec3f(v.z * 2.0, 0.0, v.x * (constants.shear - 2.0)) * constants.orbit;
}

fn orbital_winding(b: vec3f) -> vec3f {
    return vec3f(0.0, 0.0, b.x * (-constants.shear * constants.orbit));
}
