//! The box, and its images: periodic ones, and those in its walls.

use glam::{DVec3, IVec3};

use super::Mesh;
use crate::physics::LARGEST_VALUE;

/// A kernel may span this many boxes each way.
pub const MAX_IMAGES: i32 = 3;

/// Neighbours are listed this far beyond the guessed h, so that one search nearly always serves
/// the solved h as well.
pub const SEARCH_SLACK: f64 = 1.02;

#[derive(Clone, Copy, Debug, Default)]
pub struct Domain {
    pub origin: DVec3,
    /// The box's length along each periodic axis, and zero along the others.
    pub period: DVec3,
    /// The same for the axes that end in walls.
    pub between_walls: DVec3,
    /// With `solver=grid`, how the box is cut into cells.
    pub mesh: Option<Mesh>,
}

impl Domain {
    pub fn has_walls(&self) -> bool {
        self.between_walls != DVec3::ZERO
    }

    /// Where the low and high walls are. Along an axis with none, they are out of any particle's reach.
    pub fn walls(&self) -> [DVec3; 2] {
        let (has_walls, far) = (self.between_walls.cmpgt(DVec3::ZERO), DVec3::splat(LARGEST_VALUE));
        [DVec3::select(has_walls, self.origin, -far), DVec3::select(has_walls, self.origin + self.between_walls, far)]
    }

    /// −1 along each axis that an image reverses, and else 1. Between walls, every other image is reversed.
    pub fn mirror_of(&self, image: IVec3) -> DVec3 {
        DVec3::select(self.between_walls.cmpgt(DVec3::ZERO) & (image & 1).cmpeq(IVec3::ONE), DVec3::NEG_ONE, DVec3::ONE)
    }

    /// An image of x lies at x times its mirror, plus this.
    pub fn shift_of(&self, image: IVec3) -> DVec3 {
        let plain = image.as_dvec3() * (self.period + self.between_walls);
        DVec3::select(self.mirror_of(image).cmplt(DVec3::ZERO), plain + self.between_walls + 2.0 * self.origin, plain)
    }

    /// As `images`, with those in the walls.
    #[inline(always)]
    pub fn all_images(&self, occupied: [DVec3; 2], wanted: [DVec3; 2]) -> [IVec3; 2] {
        let mut images = self.images(occupied, wanted);
        for axis in (0..3).filter(|axis| self.between_walls[*axis] > 0.0) {
            for (image, end) in images.iter_mut().zip(wanted) {
                image[axis] = ((end[axis] - self.origin[axis]) / self.between_walls[axis]).floor() as i32;
            }
        }
        images
    }

    pub fn wrap(&self, mut x: DVec3) -> DVec3 {
        for axis in (0..3).filter(|axis| self.period[*axis] > 0.0) {
            x[axis] -= self.period[axis] * ((x[axis] - self.origin[axis]) / self.period[axis]).floor();
        }
        x
    }

    /// The first and last periodic image of the box `occupied` that touch the box `wanted`.
    #[inline(always)]
    pub fn images(&self, occupied: [DVec3; 2], wanted: [DVec3; 2]) -> [IVec3; 2] {
        let (mut first, mut last) = (IVec3::ZERO, IVec3::ZERO);
        for axis in (0..3).filter(|axis| self.period[*axis] > 0.0) {
            first[axis] = ((wanted[0][axis] - occupied[1][axis]) / self.period[axis]).ceil() as i32;
            last[axis] = ((wanted[1][axis] - occupied[0][axis]) / self.period[axis]).floor() as i32;
        }
        [first, last]
    }
}

/// One entry of a neighbour list: a particle's place in storage in the low 23 bits, and its
/// image in three bits an axis.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Image(pub u32);

impl Image {
    const INDEX_BITS: u32 = 23;
    /// How many different values `shift_code` can take.
    pub const SHIFT_CODES: usize = 512;

    #[inline(always)]
    pub fn new(index: usize, shift: IVec3) -> Self {
        let code = (shift + MAX_IMAGES).as_uvec3();
        Self(index as u32 | (code.x | code.y << 3 | code.z << 6) << Self::INDEX_BITS)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 & ((1 << Self::INDEX_BITS) - 1)) as usize
    }

    /// The same image of the particle in another place.
    #[inline(always)]
    pub fn at_index(self, index: usize) -> Self {
        Self(self.0 - self.index() as u32 + index as u32)
    }

    #[inline(always)]
    pub fn shift_code(self) -> usize {
        (self.0 >> Self::INDEX_BITS) as usize
    }

    pub fn shift(code: usize) -> IVec3 {
        let code = code as i32;
        IVec3::new(code & 7, code >> 3 & 7, code >> 6) - MAX_IMAGES
    }
}
