// A grid's derivatives, and the fluxes that follow from them. `slopes` are those along x, y and z.

fn measured(slopes: array<Gas, 3>) -> Scratch {
    let x = slopes[0];
    let y = slopes[1];
    let z = slopes[2];
    var scratch: Scratch;
    scratch.current = length(vec3f(y.b.z - z.b.y, z.b.x - x.b.z, x.b.y - y.b.x));
    scratch.div_b = x.b.x + y.b.y + z.b.z;
    scratch.div_b_symmetric = scratch.div_b;
    scratch.div_v = x.v.x + y.v.y + z.v.z;
    return scratch;
}

fn parabolic_diffusivity(speed: f32, inverse: vec3f) -> f32 {
    let share = select(0.0, PARABOLIC_SHARE, CLEANING == CLEANING_PARABOLIC);
    return speed * (inverse.x + inverse.y + inverse.z) / length_squared(inverse) * share;
}

fn diffusive_flux(left: Gas, right: Gas, slopes: array<Gas, 3>, parabolic: f32) -> Cell {
    let x = slopes[0];
    let y = slopes[1];
    let z = slopes[2];
    let scratch = measured(slopes);
    let rho = left.rho * right.rho * 2.0 / (left.rho + right.rho);
    let strain = x.v + vec3f(x.v.x - scratch.div_v * (2.0 / 3.0), y.v.x, z.v.x);
    let momentum = strain * (rho * -constants.shear_viscosity);
    let b = vec3f(-parabolic * scratch.div_b, (vec2f(y.b.x, z.b.x) - x.b.yz) * constants.ohmic);
    let energy = (dot(momentum, left.v + right.v) + dot(b, left.b + right.b)) * 0.5;
    return Cell(momentum, 0.0, b, energy * f32(COUNTS_ENERGY), 0.0, 0.0);
}

fn diffusive_rate(inverse: vec3f) -> f32 {
    return length_squared(inverse) * (2.0 * max(constants.ohmic, 4.0 / 3.0 * constants.shear_viscosity));
}
