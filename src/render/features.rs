//! What a run has, so that the page offers only the tools, pictures and plots that can show something.

use serde::Serialize;

use super::scales::Scales;
use crate::case::Case;
use crate::case::events::{Action, Brush};
use crate::case::sections::PhysicsEntry;
use crate::physics::quantity::Quantity;
use crate::physics::{Choice, Cleaning, Matter, Method};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Feature {
    Field,
    /// A divergence that can be cleaned: the field's, or water's own.
    Divergence,
    Waves,
    /// Cleaning that takes more than one go at a step.
    Iterations,
    Motion,
    Heat,
    /// Self-gravity, or a force from outside that does work.
    Gravity,
    /// The problem's acceleration, whose potential is counted from the start.
    Work,
    Sinks,
    Particles,
}

fn own_features(case: &Case, has_field: bool) -> impl Iterator<Item = Feature> {
    let (method, moves) = (&case.method, !case.method.frozen);
    let has_divergence = has_field || method.matter == Matter::Water;
    let sub_cycles = case.values.subcycles > 1 || case.values.subcycle_tolerance.is_some();
    let is_pushed = case.problem.physics.acceleration.is_some() || case.problem.physics.has(PhysicsEntry::Spring);
    let all = [
        (Feature::Field, has_field),
        (Feature::Divergence, has_divergence),
        (Feature::Waves, has_divergence && method.cleaning.has_waves()),
        (Feature::Iterations, has_divergence && (sub_cycles || method.cleaning == Cleaning::Projection)),
        (Feature::Motion, moves),
        (Feature::Heat, moves && method.has_heat()),
        (Feature::Gravity, moves && (method.gravity || is_pushed)),
        (Feature::Work, moves && case.problem.physics.acceleration.is_some()),
        (Feature::Sinks, method.constants.sink_radius > 0.0),
        (Feature::Particles, !method.is_grid()),
    ];
    all.into_iter().filter_map(|(feature, is_there)| is_there.then_some(feature))
}

/// What the run has at its start, or gains by its changes on the way.
pub fn features(case: &Case, scales: &Scales) -> Vec<Feature> {
    let injects = |action: &Action| matches!(action, Action::Stroke { brush: Brush::Inject, .. });
    let has_field = scales.starts_with(Quantity::B) || case.events.iter().any(|event| injects(&event.action));
    let changed = case.events.iter().any(|event| matches!(event.action, Action::Set(_)));
    let last = changed.then(|| case.after_events(case.events.len()).ok()).flatten();
    [case].into_iter().chain(&last).flat_map(|case| own_features(case, has_field)).collect()
}

/// The names of the quantities that are not the same everywhere and for ever, in a run with these features.
pub fn quantities(method: &Method, features: &[Feature], scales: &Scales) -> Vec<&'static str> {
    use Feature::*;
    let is_gas = method.matter == Matter::Gas;
    let can_turn_to =
        |axis: usize, quantity| method.dimensions > axis || features.contains(&Field) || scales.starts_with(quantity);
    let can_show = |quantity: &&Quantity| {
        let (needs, is_possible): (&[Feature], bool) = match **quantity {
            Quantity::Density => (&[], true),
            Quantity::DivB | Quantity::Error | Quantity::Current => (&[Field], true),
            Quantity::B | Quantity::Bx | Quantity::By | Quantity::Bz => (&[Field], true),
            Quantity::DivBSymmetric => (&[Field, Particles], true),
            Quantity::Psi => (&[Waves], true),
            Quantity::Pressure | Quantity::Speed | Quantity::Vx | Quantity::DivV => (&[Motion], true),
            Quantity::Vy => (&[Motion], can_turn_to(1, Quantity::Vy)),
            Quantity::Vz => (&[Motion], can_turn_to(2, Quantity::Vz)),
            Quantity::U => (&[Heat], true),
            Quantity::H => (&[Particles], is_gas),
            Quantity::Alpha => (&[Motion, Particles], !method.fixed_particles),
            Quantity::AlphaB => (&[Motion, Particles, Field], true),
            Quantity::AlphaU => (&[Heat, Particles], true),
            Quantity::Dye => (&[Motion], !method.fixed_particles),
        };
        is_possible && needs.iter().all(|need| features.contains(need))
    };
    Quantity::ALL.iter().filter(can_show).map(|quantity| quantity.name()).collect()
}
