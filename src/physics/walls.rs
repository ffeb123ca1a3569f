//! A wall is a mirror. Gas slides along it, and it conducts perfectly: the parts of v and B across it are
//! reversed in the image, and so vanish at the wall. `mirror` is −1 along each reversed axis, and else 1.

use super::matrix::{Gradient, Symmetric};
use super::survey::Survey;
use super::{Fluid, Particle, Real, Vec3};

#[inline(always)]
pub fn mirrored<R: Real>(vector: Vec3<R>, mirror: Vec3<R>) -> Vec3<R> {
    Vec3::new(vector.x * mirror.x, vector.y * mirror.y, vector.z * mirror.z)
}

/// A rotation is reversed about the axes that lie in the mirror.
#[inline(always)]
pub fn mirrored_rotation<R: Real>(rotation: Vec3<R>, mirror: Vec3<R>) -> Vec3<R> {
    mirrored(rotation, mirror) * (mirror.x * mirror.y * mirror.z)
}

#[inline(always)]
pub fn mirrored_matrix<R: Real>(matrix: &Symmetric<R>, mirror: Vec3<R>) -> Symmetric<R> {
    let next = Vec3::new(mirror.y, mirror.z, mirror.x);
    Symmetric { diagonal: matrix.diagonal, across: mirrored(matrix.across, mirrored(mirror, next)) }
}

#[inline(always)]
pub fn mirrored_survey<R: Real>(survey: &Survey<R>, mirror: Vec3<R>) -> Survey<R> {
    let Gradient { x, y, z } = survey.of_b;
    Survey {
        inverse: mirrored_matrix(&survey.inverse, mirror),
        strain: mirrored_matrix(&survey.strain, mirror),
        of_b: Gradient {
            x: mirrored(x, mirror) * mirror.x,
            y: mirrored(y, mirror) * mirror.y,
            z: mirrored(z, mirror) * mirror.z,
        },
        of_u: mirrored(survey.of_u, mirror),
        ..*survey
    }
}

/// In a mirror through the origin. An image's shift then puts it in its place.
#[inline(always)]
pub fn mirrored_fluid<R: Real>(fluid: &Fluid<R>, mirror: Vec3<R>) -> Fluid<R> {
    Fluid { x: mirrored(fluid.x, mirror), v: mirrored(fluid.v, mirror), b: mirrored(fluid.b, mirror), ..*fluid }
}

#[inline(always)]
pub fn mirrored_particle<R: Real>(particle: &Particle<R>, mirror: Vec3<R>) -> Particle<R> {
    Particle {
        x: mirrored(particle.x, mirror),
        v: mirrored(particle.v, mirror),
        b: mirrored(particle.b, mirror),
        dv: mirrored(particle.dv, mirror),
        db: mirrored(particle.db, mirror),
        ..*particle
    }
}

#[inline(always)]
fn confined<R: Real>(x: Vec3<R>, low: Vec3<R>, high: Vec3<R>) -> Vec3<R> {
    Vec3::new(x.x.max(low.x).min(high.x), x.y.max(low.y).min(high.y), x.z.max(low.z).min(high.z))
}

/// A particle that has gone through a wall changes places with its image.
#[inline(always)]
pub fn bounced<R: Real>(particle: &Particle<R>, low: Vec3<R>, high: Vec3<R>) -> Particle<R> {
    let inside = confined(particle.x, low, high);
    let beyond = particle.x - inside;
    let mirror = beyond.map(&mut |depth| R::select(R::zero().below(depth.abs()), R::of(-1.0), R::of(1.0)));
    Particle { x: confined(inside - beyond, low, high), ..mirrored_particle(particle, mirror) }
}
