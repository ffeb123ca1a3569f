//! A wall is a mirror, and gas slides along it: the part of v across it is reversed in the image, and so vanishes at
//! the wall. So does that of B, unless the field crosses the wall; then its parts along the wall do, and ψ. MHD has
//! both symmetries, so neither wall passes any energy. `mirror` is −1 along each reversed axis, and else 1.

use super::gradients::Gradients;
use super::matrix::{Gradient, Symmetric};
use super::{Fluid, MethodOf, Particle, Real, Scratch, Site, Vec3};

#[inline(always)]
pub fn mirrored<R: Real>(vector: Vec3<R>, mirror: Vec3<R>) -> Vec3<R> {
    Vec3::new(vector.x * mirror.x, vector.y * mirror.y, vector.z * mirror.z)
}

/// The factor on an image's field and ψ: −1 for each wall on the way that the field crosses.
#[inline(always)]
pub fn field_sign<R: Real>(method: &MethodOf<R>, mirror: Vec3<R>) -> R {
    let constants = &method.constants;
    let sign = |mirror: R, crossed: R::Coefficient| (mirror - 1.0) * crossed + 1.0;
    sign(mirror.x, constants.crossed_x) * sign(mirror.y, constants.crossed_y) * sign(mirror.z, constants.crossed_z)
}

#[inline(always)]
pub fn mirrored_field<R: Real>(method: &MethodOf<R>, b: Vec3<R>, mirror: Vec3<R>) -> Vec3<R> {
    mirrored(b, mirror * field_sign(method, mirror))
}

/// A rotation is reversed about the axes that lie in the mirror.
#[inline(always)]
fn mirrored_rotation<R: Real>(rotation: Vec3<R>, mirror: Vec3<R>) -> Vec3<R> {
    mirrored(rotation, mirror) * (mirror.x * mirror.y * mirror.z)
}

#[inline(always)]
fn mirrored_matrix<R: Real>(matrix: &Symmetric<R>, mirror: Vec3<R>) -> Symmetric<R> {
    let next = Vec3::new(mirror.y, mirror.z, mirror.x);
    Symmetric { diagonal: matrix.diagonal, across: mirrored(matrix.across, mirrored(mirror, next)) }
}

#[inline(always)]
pub fn mirrored_gradients<R: Real>(method: &MethodOf<R>, gradients: &Gradients<R>, mirror: Vec3<R>) -> Gradients<R> {
    let Gradient { x, y, z } = gradients.of_b;
    Gradients {
        inverse: mirrored_matrix(&gradients.inverse, mirror),
        strain: mirrored_matrix(&gradients.strain, mirror),
        of_b: Gradient {
            x: mirrored_field(method, x, mirror) * mirror.x,
            y: mirrored_field(method, y, mirror) * mirror.y,
            z: mirrored_field(method, z, mirror) * mirror.z,
        },
        of_u: mirrored(gradients.of_u, mirror),
        ..*gradients
    }
}

/// In a mirror through the origin. An image's shift then puts it in its place.
#[inline(always)]
fn mirrored_fluid<R: Real>(method: &MethodOf<R>, fluid: &Fluid<R>, mirror: Vec3<R>) -> Fluid<R> {
    Fluid {
        x: mirrored(fluid.x, mirror),
        v: mirrored(fluid.v, mirror),
        b: mirrored_field(method, fluid.b, mirror),
        chi: fluid.chi * field_sign(method, mirror),
        owed: fluid.owed * field_sign(method, mirror),
        ..*fluid
    }
}

#[inline(always)]
fn mirrored_particle<R: Real>(method: &MethodOf<R>, particle: &Particle<R>, mirror: Vec3<R>) -> Particle<R> {
    Particle {
        x: mirrored(particle.x, mirror),
        v: mirrored(particle.v, mirror),
        b: mirrored_field(method, particle.b, mirror),
        dv: mirrored(particle.dv, mirror),
        db: mirrored_field(method, particle.db, mirror),
        chi: particle.chi * field_sign(method, mirror),
        dchi: particle.dchi * field_sign(method, mirror),
        owed: particle.owed * field_sign(method, mirror),
        phi: particle.phi * field_sign(method, mirror),
        remainder: mirrored(particle.remainder, mirror),
        ..*particle
    }
}

/// All that a neighbour may be asked for. Whatever is not named here is the same in an image.
#[inline(always)]
pub fn mirrored_site<R: Real>(
    method: &MethodOf<R>,
    Site { particle, fluid, scratch }: &Site<R>,
    mirror: Vec3<R>,
) -> Site<R> {
    let (rotation, direction) =
        (mirrored_rotation(scratch.rotation, mirror), scratch.direction * field_sign(method, mirror));
    Site {
        particle: mirrored_particle(method, particle, mirror),
        fluid: mirrored_fluid(method, fluid, mirror),
        scratch: Scratch { rotation, direction, ..*scratch },
    }
}

#[inline(always)]
fn confined<R: Real>(x: Vec3<R>, low: Vec3<R>, high: Vec3<R>) -> Vec3<R> {
    Vec3::new(x.x.max(low.x).min(high.x), x.y.max(low.y).min(high.y), x.z.max(low.z).min(high.z))
}

/// The mirror of the walls that `x` has gone through.
#[inline(always)]
fn bounce_mirror<R: Real>(x: Vec3<R>, low: Vec3<R>, high: Vec3<R>) -> Vec3<R> {
    (x - confined(x, low, high)).map(&mut |depth| R::select(R::zero().below(depth.abs()), R::of(-1.0), R::of(1.0)))
}

/// A particle that has gone through a wall changes places with its image.
#[inline(always)]
pub fn bounced<R: Real>(method: &MethodOf<R>, particle: &Particle<R>, low: Vec3<R>, high: Vec3<R>) -> Particle<R> {
    let (inside, mirror) = (confined(particle.x, low, high), bounce_mirror(particle.x, low, high));
    Particle { x: confined(inside - (particle.x - inside), low, high), ..mirrored_particle(method, particle, mirror) }
}
