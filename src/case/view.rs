//! The settings that choose a picture.

use glam::{DVec2, DVec3};

use crate::physics::choice;
use crate::physics::quantity::Quantity;

choice!(Projection {
    Map = "map",
    Slice = "slice",
    Column = "column",
    Integral = "integral",
    Profile = "profile",
    Glow = "glow",
    Schlieren = "schlieren",
});
choice!(Texture { None = "none", Field = "field", Flow = "flow" });
choice!(ScaleKind { Auto = "auto", Linear = "linear", Log = "log", Diverging = "diverging" });
choice!(ColourMap {
    Auto = "auto",
    Inferno = "inferno",
    Viridis = "viridis",
    Magma = "magma",
    Cividis = "cividis",
    IceFire = "icefire",
    BlueRed = "bluered",
    Lifted = "lifted",
    Ocean = "ocean",
    Silver = "silver",
});

#[derive(Clone, Copy)]
pub struct Focus {
    pub centre: DVec3,
    pub magnification: f64,
}

#[derive(Clone, Copy)]
pub struct View {
    pub quantity: Quantity,
    pub projection: Projection,
    pub scale: ScaleKind,
    pub colours: ColourMap,
    pub range: Option<[f64; 2]>,
    pub zoom: f64,
    pub follows: bool,
    /// What the view has followed to, once there are particles to look at.
    pub focus: Option<Focus>,
    pub centre: Option<DVec2>,
    pub slice: f64,
    pub turn: f64,
    pub tilt: f64,
    pub lines: bool,
    pub texture: Texture,
    pub arrows: bool,
    pub particles: bool,
}
