// The operators and functions of formulas, as `src/formula/functions.rs` has them.

fn formula_add(a: f32, b: f32) -> f32 { return a + b; }
fn formula_subtract(a: f32, b: f32) -> f32 { return a - b; }
fn formula_multiply(a: f32, b: f32) -> f32 { return a * b; }
fn formula_divide(a: f32, b: f32) -> f32 { return a / b; }
fn formula_below(a: f32, b: f32) -> f32 { return f32(a < b); }
fn formula_at_most(a: f32, b: f32) -> f32 { return f32(a <= b); }
fn formula_above(a: f32, b: f32) -> f32 { return f32(a > b); }
fn formula_at_least(a: f32, b: f32) -> f32 { return f32(a >= b); }
fn formula_equal(a: f32, b: f32) -> f32 { return f32(a == b); }
fn formula_unequal(a: f32, b: f32) -> f32 { return f32(a != b); }
fn formula_and(a: f32, b: f32) -> f32 { return f32(a != 0.0 && b != 0.0); }
fn formula_or(a: f32, b: f32) -> f32 { return f32(a != 0.0 || b != 0.0); }
fn formula_mod(a: f32, b: f32) -> f32 { return a - b * floor(a / b); }
fn formula_min(a: f32, b: f32) -> f32 { return min(a, b); }
fn formula_max(a: f32, b: f32) -> f32 { return max(a, b); }
fn formula_hypot(a: f32, b: f32) -> f32 { return length(vec2f(a, b)); }
fn formula_negate(a: f32) -> f32 { return -a; }
fn formula_keep(a: f32) -> f32 { return a; }
fn formula_abs(a: f32) -> f32 { return abs(a); }
fn formula_sign(a: f32) -> f32 { return sign(a); }
fn formula_sqrt(a: f32) -> f32 { return sqrt(a); }
fn formula_exp(a: f32) -> f32 { return exp(a); }
fn formula_ln(a: f32) -> f32 { return log(a); }
fn formula_log10(a: f32) -> f32 { return log(a) / log(10.0); }
fn formula_sinh(a: f32) -> f32 { return sinh(a); }
fn formula_cosh(a: f32) -> f32 { return cosh(a); }
fn formula_asin(a: f32) -> f32 { return formula_atan2(a, sqrt((1.0 - a) * (1.0 + a))); }
fn formula_acos(a: f32) -> f32 { return formula_atan2(sqrt((1.0 - a) * (1.0 + a)), a); }
fn formula_atan(a: f32) -> f32 { return atan(a); }
fn formula_floor(a: f32) -> f32 { return floor(a); }
fn formula_ceil(a: f32) -> f32 { return ceil(a); }
fn formula_if(test: f32, yes: f32, no: f32) -> f32 { return select(no, yes, test != 0.0); }
fn formula_clamp(a: f32, low: f32, high: f32) -> f32 { return min(max(a, low), high); }

// WGSL's own sines are rough, and hold only from −π to π.
fn formula_sin(a: f32) -> f32 { return cos_sin(a / (2.0 * PI))[1]; }
fn formula_cos(a: f32) -> f32 { return cos_sin(a / (2.0 * PI))[0]; }
fn formula_tan(a: f32) -> f32 { return formula_sin(a) / formula_cos(a); }

// Its tanh may overflow on the way to ±1, and its round takes halves to the even side.
fn formula_tanh(a: f32) -> f32 { return tanh(clamp(a, -15.0, 15.0)); }
fn formula_round(a: f32) -> f32 { return sign(a) * floor(abs(a) + 0.5); }

// Its atan2 is not defined on the axes.
fn formula_atan2(y: f32, x: f32) -> f32 {
    if x == 0.0 || y == 0.0 {
        return select(sign(y) * PI / 2.0, PI, x < 0.0);
    }
    return atan2(y, x);
}

// Its pow is not defined for a base of zero or below.
fn formula_pow(a: f32, b: f32) -> f32 {
    if b == 0.0 || (a == 0.0 && b > 0.0) {
        return f32(b == 0.0);
    }
    if fract(b) != 0.0 {
        return pow(a, b);
    }
    return pow(abs(a), b) * select(1.0, sign(a), fract(b / 2.0) != 0.0);
}

fn formula_smoothstep(first: f32, last: f32, a: f32) -> f32 {
    if first == last {
        return f32(a >= last);
    }
    let share = saturate((a - first) / (last - first));
    return share * share * (3.0 - 2.0 * share);
}
