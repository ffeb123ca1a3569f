// Cleaning of ∇·v in weakly compressible SPH (Tricco's thesis, chapter 3).

fn cleaned_compression(a: Fluid, pair: Pair, v_a: vec3f, v_b: vec3f) -> f32 {
    return a.rho * difference_divergence(a, pair, v_a - v_b);
}

fn psi_force(a: Fluid, b: Fluid, pair: Pair) -> vec3f {
    return symmetric_gradient(a, pair, a.ch * a.chi, b.ch * b.chi) * -a.inverse_rho;
}
