// The method's numbers. Its choices, such as KERNEL and KERNEL_CUBIC, are constants that
// `src/gpu/shader.rs` writes ahead of this file.

struct Constants {
    gamma: f32,
    sound_speed: f32,
    rest_density: f32,
    spring: f32,
    courant: f32,
    tensile: f32,
    sigma: f32,
    overclean: f32,
    psi_compression: f32,
    alpha_psi: f32,
    alpha: f32,
    beta: f32,
    alpha_b: f32,
    h_tolerance: f32,
    background_x: f32,
    background_y: f32,
    warm_density: f32,
    opaque_density: f32,
    orbit: f32,
    shear: f32,
    opening_angle: f32,
    sink_density: f32,
    sink_radius: f32,
    stir_acceleration: f32,
    stir_time: f32,
    solenoidal: f32,
    stir_length: f32,
    seed_low: f32,
    seed_high: f32,
    padding_1: f32,
    padding_2: f32,
    padding_3: f32,
}

@group(0) @binding(0) var<uniform> constants: Constants;

fn has_waves() -> bool {
    return CLEANING != CLEANING_NONE && CLEANING != CLEANING_PROJECTION;
}

const HAS_HEAT = EOS == EOS_ADIABATIC;
const IS_INDIVIDUAL = TIMESTEPS == TIMESTEPS_INDIVIDUAL;
