// The quantities that can be drawn.

struct Largest {
    speed: f32,
    field: f32,
}

fn present_cleaning_speed(particle: Particle, scratch: Scratch, largest: Largest) -> f32 {
    return select(wave_cleaning_speed(own_speed(particle), largest.speed), scratch.ch, CLEANS_BY_STEP);
}

fn value_of(quantity: u32, particle: Particle, extra: Extra, scratch: Scratch, largest: Largest) -> f32 {
    switch quantity {
        case QUANTITY_DIVB: { return scratch.div_b; }
        case QUANTITY_PSI: { return present_cleaning_speed(particle, scratch, largest) * particle.chi; }
        case QUANTITY_DENSITY: { return particle.rho; }
        case QUANTITY_PRESSURE: { return pressure(particle.rho, particle.u); }
        case QUANTITY_B: { return length(particle.b); }
        case QUANTITY_BX: { return particle.b.x; }
        case QUANTITY_BY: { return particle.b.y; }
        case QUANTITY_BZ: { return particle.b.z; }
        case QUANTITY_CURRENT: { return scratch.current; }
        case QUANTITY_SPEED: { return length(particle.v); }
        case QUANTITY_VX: { return particle.v.x; }
        case QUANTITY_VY: { return particle.v.y; }
        case QUANTITY_VZ: { return particle.v.z; }
        case QUANTITY_DIVV: { return scratch.div_v; }
        case QUANTITY_DIVB_SYMMETRIC: { return scratch.div_b_symmetric; }
        case QUANTITY_ERROR: { return divergence_error(particle, scratch.div_b, largest.field); }
        case QUANTITY_U: { return particle.u; }
        case QUANTITY_H: { return particle.h; }
        case QUANTITY_ALPHA: { return particle.alpha; }
        case QUANTITY_ALPHA_B: { return particle.alpha_b; }
        case QUANTITY_DYE: { return extra.dye; }
        case QUANTITY_ALPHA_U, default: { return particle.alpha_u; }
    }
}
