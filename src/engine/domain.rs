//! The box, and its periodic images.

use glam::{DVec3, IVec3};

/// A kernel may span this many periodic boxes each way.
pub const MAX_IMAGES: i32 = 3;

/// Neighbours are listed this far beyond the guessed h, so that one search nearly always serves
/// the solved h as well.
pub const SEARCH_SLACK: f64 = 1.04;

#[derive(Clone, Copy, Debug, Default)]
pub struct Domain {
    pub origin: DVec3,
    /// The box's length along each periodic axis, and zero along the others.
    pub period: DVec3,
}

impl Domain {
    pub fn wrap(&self, mut x: DVec3) -> DVec3 {
        for axis in (0..3).filter(|axis| self.period[*axis] > 0.0) {
            x[axis] -= self.period[axis] * ((x[axis] - self.origin[axis]) / self.period[axis]).floor();
        }
        x
    }

    /// The first and last image of the box `occupied` that touch the box `wanted`.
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
/// periodic image in three bits an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Image(pub u32);

impl Image {
    const INDEX_BITS: u32 = 23;
    /// How many different values `shift_code` can take.
    pub const SHIFT_CODES: usize = 512;

    pub fn new(index: usize, shift: IVec3) -> Self {
        let code = (shift + MAX_IMAGES).as_uvec3();
        Self(index as u32 | (code.x | code.y << 3 | code.z << 6) << Self::INDEX_BITS)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 & ((1 << Self::INDEX_BITS) - 1)) as usize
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
