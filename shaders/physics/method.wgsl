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
}

@group(0) @binding(0) var<uniform> constants: Constants;

fn has_waves() -> bool {
    return CLEANING != CLEANING_NONE && CLEANING != CLEANING_PROJECTION;
}
