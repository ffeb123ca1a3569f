// Gradients that are exact for a linear field, however the particles lie (García-Senz, Cabezón &
// Escartín 2012), with geometric densities (Wadsley, Keller & Quinn 2017; Wissing & Shen 2020).

fn contact_between(a: Fluid, b: Fluid) -> f32 {
    let n_a = to_the_dimension(a.inverse_h);
    let n_b = to_the_dimension(b.inverse_h);
    let opposed = max((n_a - n_b) * (b.sound_squared - a.sound_squared), 0.0);
    return min(opposed * 9.0 / max((n_a + n_b) * (a.sound_squared + b.sound_squared), TINY), 1.0);
}

fn geometric_k(a: Fluid, b: Fluid, contact: f32) -> f32 {
    return a.inverse_rho * (b.inverse_rho + (a.inverse_rho - b.inverse_rho) * contact);
}

fn inverse_moment(moment: Symmetric) -> Symmetric {
    let inverse_mean = f32(DIMENSIONS) / max(trace(moment), sqrt(TINY));
    var shape = scaled(moment, inverse_mean);
    shape.diagonal += vec3f(0.0, f32(DIMENSIONS < 2), f32(DIMENSIONS < 3));
    let trust = clamp(determinant_of(shape) / EVEN_ENOUGH, 0.0, 1.0);
    var blend = scaled(shape, trust);
    blend.diagonal += vec3f(1.0 - trust);
    return scaled(adjugate(blend), inverse_mean / determinant_of(blend));
}

fn corrected(pair: Pair, at_a: Symmetric, at_b: Symmetric) -> Pair {
    if !HAS_MATRIX {
        return pair;
    }
    return Pair(pair.e, pair.distance, pair.fa, pair.fb, times(at_a, pair.e), times(at_b, pair.e), pair.ka, pair.kb);
}
