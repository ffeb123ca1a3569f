//! B-spline kernels: W = C·w(r/h)/h^ν.

use std::f64::consts::PI;

use super::{Coefficient, Kernel, Method, MethodOf, Real};

/// The kernel's support radius, in units of h.
#[inline(always)]
pub fn kernel_radius<C: Coefficient>(method: &Method<C>) -> f64 {
    match method.kernel {
        Kernel::Cubic => 2.0,
        Kernel::Quintic => 3.0,
    }
}

/// The constant C that makes W integrate to one.
#[inline(always)]
pub fn kernel_norm<C: Coefficient>(method: &Method<C>) -> f64 {
    let [line, plane, space] = match method.kernel {
        Kernel::Cubic => [2.0 / 3.0, 10.0 / (7.0 * PI), 1.0 / PI],
        Kernel::Quintic => [1.0 / 120.0, 7.0 / (478.0 * PI), 1.0 / (120.0 * PI)],
    };
    match method.dimensions {
        1 => line,
        2 => plane,
        _ => space,
    }
}

/// (edge − q)₊
#[inline(always)]
fn ramp<R: Real>(edge: f64, q: R) -> R {
    (R::of(edge) - q).at_least(0.0)
}

/// w(q) of the cubic spline, which also smooths every picture.
#[inline(always)]
pub fn cubic_shape<R: Real>(q: R) -> R {
    let (one, two) = (ramp(1.0, q), ramp(2.0, q));
    two.squared() * two * 0.25 - one.squared() * one
}

/// w(q)
#[inline(always)]
pub fn kernel_shape<R: Real>(method: &MethodOf<R>, q: R) -> R {
    if method.kernel == Kernel::Cubic {
        return cubic_shape(q);
    }
    let (one, two, three) = (ramp(1.0, q), ramp(2.0, q), ramp(3.0, q));
    three.squared().squared() * three - two.squared().squared() * two * 6.0 + one.squared().squared() * one * 15.0
}

/// dw/dq
#[inline(always)]
pub fn kernel_slope<R: Real>(method: &MethodOf<R>, q: R) -> R {
    let (one, two) = (ramp(1.0, q).squared(), ramp(2.0, q).squared());
    match method.kernel {
        Kernel::Cubic => one * 3.0 - two * 0.75,
        Kernel::Quintic => two.squared() * 30.0 - ramp(3.0, q).squared().squared() * 5.0 - one.squared() * 75.0,
    }
}

/// x^ν
#[inline(always)]
pub fn to_the_dimension<R: Real>(method: &MethodOf<R>, x: R) -> R {
    match method.dimensions {
        1 => x,
        2 => x * x,
        _ => x * x * x,
    }
}
