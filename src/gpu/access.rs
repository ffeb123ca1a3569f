//! Which buffers a shader writes. The rest are bound read-only, so that a GPU may cache and reorder its loads.

/// A run's storage buffers, by their bindings. `Buffers::bind` has them in this order, after the two uniforms.
#[derive(Clone, Copy, PartialEq)]
pub enum Buffer {
    /// Or a grid's cells, whose other arrays take the places of those that it has no use for.
    Particles = 2,
    Fluids,
    Scratches,
    Control,
    Tree,
    Lists,
    Extras,
    Kept,
}

/// A bit for each binding that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access(u16);

impl Access {
    /// WGSL allows atomics only in a writable buffer, and these two hold some.
    pub const LEAST: Self = Self(0).and(Buffer::Control).and(Buffer::Extras);

    pub const fn and(self, written: Buffer) -> Self {
        Self(self.0 | 1 << written as u16)
    }

    pub fn writes(self, binding: u32) -> bool {
        self.0 >> binding & 1 == 1
    }
}
