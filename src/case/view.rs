//! The settings that choose a picture.

use glam::{DVec2, DVec3};

use super::Case;
use super::units::Unit;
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

impl Case {
    /// The unit that a view's values are shown in.
    pub(crate) fn unit_of(&self, view: &View) -> Unit {
        self.units.as_ref().map_or_else(Unit::none, |units| match view.projection {
            Projection::Schlieren => units.of_gradient(view.quantity),
            projection => units.of(view.quantity, projection == Projection::Integral),
        })
    }

    pub(crate) fn view(&self) -> View {
        View {
            quantity: self.choice("show"),
            projection: self.choice("view"),
            scale: self.choice("scale"),
            colours: self.choice("colors"),
            range: self.numbers("range"),
            follows: self.flag("follow"),
            focus: None,
            zoom: self.number("zoom"),
            centre: self.numbers("center").map(DVec2::from),
            slice: self.number("slice"),
            turn: self.number("turn"),
            tilt: self.number("tilt"),
            lines: self.flag("lines"),
            texture: self.general_key("texture").map_or(Texture::None, |key| self.choice(key.name)),
            arrows: self.flag("arrows"),
            particles: self.flag("particles"),
        }
    }
}
