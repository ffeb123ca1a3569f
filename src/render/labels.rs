//! What each quantity is called.

use crate::case::Case;
use crate::case::view::{Projection, View};
use crate::physics::quantity::Quantity;

/// The quantity's symbol, its name in words, and whether it has a sign.
pub fn describe(quantity: Quantity) -> (&'static str, &'static str, bool) {
    match quantity {
        Quantity::DivB => ("∇·B", "Divergence", true),
        Quantity::Psi => ("ψ", "Cleaning field", true),
        Quantity::Density => ("ρ", "Density", false),
        Quantity::Pressure => ("P", "Pressure", false),
        Quantity::B => ("|B|", "Field strength", false),
        Quantity::Bx => ("Bx", "Field", true),
        Quantity::By => ("By", "Field", true),
        Quantity::Bz => ("Bz", "Field", true),
        Quantity::Current => ("|∇×B|", "Current", false),
        Quantity::Speed => ("|v|", "Speed", false),
        Quantity::Vx => ("vx", "Velocity", true),
        Quantity::Vy => ("vy", "Velocity", true),
        Quantity::Vz => ("vz", "Velocity", true),
        Quantity::DivV => ("∇·v", "Expansion", true),
        Quantity::DivBSymmetric => ("∇·B", "Symmetric divergence", true),
        Quantity::Error => ("h|∇·B|/|B|", "Divergence error", false),
        Quantity::U => ("u", "Thermal energy", false),
        Quantity::H => ("h", "Smoothing length", false),
        Quantity::Alpha => ("α", "Viscosity switch", false),
        Quantity::AlphaB => ("α_B", "Resistivity switch", false),
        Quantity::AlphaU => ("α_u", "Conductivity switch", false),
        Quantity::Dye => ("C", "Dye", false),
    }
}

pub fn label(quantity: Quantity) -> String {
    let (symbol, name, _) = describe(quantity);
    format!("{name} {symbol}")
}

/// What a view's colours stand for, with its unit.
pub fn label_of_view(case: &Case, view: &View) -> String {
    let label = match (view.projection, view.quantity) {
        (Projection::Integral, Quantity::Density) => "Column density Σ".into(),
        (Projection::Integral, quantity) => format!("{}, integrated", label(quantity)),
        (Projection::Schlieren, quantity) => format!("{}, gradient", label(quantity)),
        (_, quantity) => label(quantity),
    };
    match case.unit_of(view).name.as_str() {
        "" => label,
        unit => format!("{label} ({unit})"),
    }
}
