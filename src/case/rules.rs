//! Which settings make sense together. A case that breaks a rule is refused by name, and the
//! page greys out the same choices with the same words.

use super::Case;
use super::events::{Action, Brush};
use super::keys::{Precision, Processor, key};
use super::schema::Need;
use super::view::Projection;
use crate::physics::{Cleaning, Drive, Field, Matter, Resistivity, Viscosity};

/// Single precision cannot measure a mean divergence error much below this.
const SINGLE_PRECISION_FLOOR: f64 = 1e-7;

/// Why a key with this need has no effect in this case, if it has none.
fn lack(case: &Case, need: Need) -> Option<String> {
    let (method, view) = (&case.method, case.values.view);
    let with = |other: &str| format!("with {other}={}", case.text_of(other));
    let reason = match need {
        Need::Particles if method.is_grid() => with(key!(solver)),
        Need::Gas if method.matter == Matter::Water => "on water".into(),
        Need::Motion if method.frozen => with(key!(frozen)),
        Need::Forces if method.drive == Drive::Flow => "on an imposed flow".into(),
        Need::Waves if !method.cleaning.has_waves() => with(key!(cleaning)),
        Need::Projection if method.cleaning != Cleaning::Projection => with(key!(cleaning)),
        Need::SharedStep if method.is_individual() => with(key!(timesteps)),
        Need::Viscosity if method.viscosity == Viscosity::None => with(key!(viscosity)),
        Need::ResistiveSwitch
            if matches!(method.resistivity, Resistivity::Shear | Resistivity::Relative | Resistivity::None) =>
        {
            with(key!(resistivity))
        }
        Need::Heat if !method.has_heat() => "on a gas whose temperature is set".into(),
        Need::Gravity if !method.gravity => "without gravity".into(),
        Need::FreeLattice if !case.problem.leaves_a_lattice(method.dimensions) => "on this problem's regions".into(),
        Need::Cpu if case.values.engine == Processor::Gpu => with(key!(engine)),
        Need::FixedView if case.values.follow => with(key!(follow)),
        Need::Slice if method.dimensions < 3 || !matches!(view, Projection::Slice | Projection::Schlieren) => {
            with(key!(view))
        }
        Need::Depth if method.dimensions < 3 || view == Projection::Profile => with(key!(view)),
        Need::Picture if view == Projection::Profile => with(key!(view)),
        _ => return None,
    };
    Some(format!("has no effect {reason}"))
}

/// Why `key` has no effect in this case, if it has none.
pub fn idle(case: &Case, key: &str) -> Option<String> {
    case.general_key(key)?.needs.iter().find_map(|need| lack(case, *need))
}

pub fn needs(case: &Case, key: &str, need: Need) -> bool {
    case.general_key(key).is_some_and(|key| key.needs.contains(&need))
}

pub fn needs_other_solver(case: &Case, key: &str) -> bool {
    needs(case, key, Need::Particles) && lack(case, Need::Particles).is_some()
}

/// Why only the other solver can take this option, if that is so.
pub fn for_other_solver(case: &Case, key: &str, value: &str) -> Option<&'static str> {
    match (key, value, case.method.is_grid()) {
        (key!(cleaning), "symmetric" | "unconstrained" | "projection", true) => {
            Some("is for particles; solver=grid takes constrained, parabolic or none")
        }
        (key!(cleaning), "parabolic", false) => Some("needs solver=grid"),
        _ => None,
    }
}

/// Why `key` cannot take `value` in this case, if it cannot.
pub fn forbidden(case: &Case, key: &str, value: &str) -> Option<String> {
    let method = &case.method;
    // Whatever else is wrong with a key of the other solver, that is the reason to give.
    if case.general_key(key).is_none() || needs_other_solver(case, key) {
        return None;
    } else if let Some(reason) = for_other_solver(case, key, value) {
        return Some(reason.into());
    }
    let number = value.parse::<f64>().unwrap_or(f64::NAN);
    let is_euler = method.field == Field::Euler;
    let reason = match (key, value) {
        (key!(solver), "grid") => case.why_no_grid()?,
        (key!(engine), "gpu") if case.values.precision == Precision::Double => {
            "has no precision=64, as WebGPU has no double precision"
        }
        (key!(field), "euler") if method.dimensions != 2 => "works only in two dimensions",
        (key!(field), "euler") if case.problem.euler.is_none() => "needs a potential, and this problem gives none",
        (key!(field), "euler") if method.walls => "does not go with walls",
        (key!(field), "euler") | (key!(evolve), "b_over_rho") if method.fixed_particles => {
            "needs particles that the flow carries"
        }
        (key!(ohmic), _) if is_euler && number > 0.0 => {
            "cannot change a field that field=euler takes from its potential"
        }
        (key!(frozen), "1") if is_euler => "would leave nothing to evolve with field=euler",
        (key!(cleaning) | key!(resistivity), _) if is_euler && value != "none" => {
            "cannot change a field that field=euler takes from its potential"
        }
        (key!(cleaning), "symmetric" | "unconstrained" | "projection") if method.matter == Matter::Water => {
            "is for magnetic fields; water takes constrained or none"
        }
        (key!(scheme), "sharp")
        | (key!(gradients), "matrix")
        | (key!(slopes), "1")
        | (key!(cleaning_speed), "step")
            if method.matter == Matter::Water =>
        {
            "is for a gas; water has its own equations"
        }
        (key!(alpha), _) if number > 1.0 && method.viscosity != Viscosity::Fixed => {
            "may pass 1 only with viscosity=fixed"
        }
        (key!(alpha_b), _) if number > 1.0 && method.resistivity != Resistivity::Fixed => {
            "may pass 1 only with resistivity=fixed"
        }
        (key!(projection_tolerance) | key!(subcycle_tolerance), _)
            if number < SINGLE_PRECISION_FLOOR && case.values.precision == Precision::Single =>
        {
            "is below single precision's reach of 1e-7; add precision=64"
        }
        (key!(view), "map") if method.dimensions != 2 => "is for two dimensions",
        (key!(view), "slice" | "column" | "integral" | "glow") if method.dimensions != 3 => "is for three dimensions",
        (key!(view), "schlieren") if method.dimensions == 1 => "is for two or three dimensions",
        _ => return None,
    };
    Some(reason.into())
}

/// Why a brush, or with `None` a one-off cleaning, can do nothing in this case.
pub fn idle_tool(case: &Case, brush: Option<Brush>) -> Option<&'static str> {
    let acts_on_field = matches!(brush, None | Some(Brush::Inject));
    match () {
        _ if brush == Some(Brush::Dye) => {
            case.method.fixed_particles.then_some("this flow leaves the particles in place")
        }
        _ if brush == Some(Brush::Stir) && case.method.drive == Drive::Flow => Some("this flow is imposed"),
        _ if case.method.matter == Matter::Water && brush != Some(Brush::Stir) => {
            Some("water has neither field nor heat")
        }
        _ if brush == Some(Brush::Heat) && !case.method.has_heat() => Some("this gas's temperature is set"),
        _ if acts_on_field && case.method.field == Field::Euler => {
            Some("field=euler takes the field from its potential")
        }
        _ if !acts_on_field && case.method.frozen => Some("nothing moves with frozen=1"),
        _ => None,
    }
}

/// The first setting that breaks a rule, and why.
pub fn first_conflict(case: &Case) -> Option<(String, String)> {
    case.settings.iter().find_map(|setting| {
        let (key, value) = (setting.key.as_str(), setting.value.as_str());
        // Naming a default, or turning off what is off already, asks for nothing that is not done.
        let asks_for_something = value != setting.default && value != "none" && !(value == "0" && key != key!(sigma));
        let reason = forbidden(case, key, value).or_else(|| idle(case, key).filter(|_| asks_for_something))?;
        Some((key.to_owned(), format!("{value} {reason}")))
    })
}

impl Case {
    /// Whether any cleaning of the run is to reach a tolerance that single precision cannot measure.
    pub(crate) fn has_fine_tolerance(&self) -> bool {
        let is_fine = |key: &str, value: &str| {
            matches!(key, key!(projection_tolerance) | key!(subcycle_tolerance))
                && value.parse().is_ok_and(|own: f64| 0.0 < own && own < SINGLE_PRECISION_FLOOR)
        };
        let changes = self.events.iter().filter_map(|event| match &event.action {
            Action::Set(changes) => Some(changes),
            _ => None,
        });
        let later = changes.flatten().map(|(key, value)| (key.as_str(), value.as_str()));
        self.settings().chain(later).any(|(key, value)| is_fine(key, value) && self.general_key(key).is_some())
    }
}
