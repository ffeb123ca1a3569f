//! Colour scales, fixed from a run's first state. One that followed the values would hide decay.

use super::camera::axes_of;
use super::colour::Scale;
use super::labels::describe;
use crate::Error;
use crate::case::Case;
use crate::case::view::{ColourMap, Projection, ScaleKind, View};
use crate::physics::Choice;
use crate::physics::density::ETA;
use crate::physics::quantity::Quantity;
use crate::snapshot::Snapshot;

/// A log scale whose range reaches zero spans this ratio instead.
const LOG_DEPTH: f64 = 1e-4;

/// A schlieren picture is white where the quantity changes by this share of its range from one particle to the next.
const STEEPEST: f64 = 0.25;

/// Gas that varies by less than this share is drawn on a range that is as narrow.
const FAINT: f64 = 0.05;

/// The sizes of things in a run's first state.
#[derive(Clone)]
pub struct Scales {
    pub field: f64,
    pub speed: f64,
    pub heat: f64,
    pub density: f64,
    /// The median distance between particles.
    pub spacing: f64,
    extremes: Vec<[f64; 2]>,
}

fn extremes(values: &[f64]) -> [f64; 2] {
    values.iter().fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(*value), high.max(*value)])
}

/// A range that holds the values with a little room, and is never empty. It leaves out a `share` of them at each end.
pub fn extremes_with_margin(mut values: Vec<f64>, share: f64) -> [f64; 2] {
    values.sort_unstable_by(f64::total_cmp);
    let left_out = (share * values.len() as f64) as usize;
    let [low, high] =
        if values.is_empty() { [0.0; 2] } else { [values[left_out], values[values.len() - 1 - left_out]] };
    let margin = (0.05 * (high - low)).max(1e-5 * high.abs()).max(if high == 0.0 { 1e-12 } else { 0.0 });
    [low - margin, high + margin]
}

impl Scales {
    pub fn of(snapshot: &Snapshot) -> Self {
        let extremes: Vec<_> = Quantity::ALL.iter().map(|quantity| extremes(&snapshot.values(*quantity))).collect();
        let largest = |quantity: Quantity| extremes[quantity.index()][1];
        let mut h = snapshot.values(Quantity::H);
        let middle = h.len() / 2;
        let or_else = |value: f64, fallback: f64| if value > 0.0 { value } else { fallback };
        let stirred = (snapshot.method.constants.stir_acceleration * snapshot.domain.period.max_element()).sqrt();
        let speed = or_else(largest(Quantity::Speed).max(stirred), or_else(0.5 * snapshot.largest.speed, 1.0));
        Self {
            field: or_else(largest(Quantity::B), or_else(0.3 * largest(Quantity::Pressure).sqrt(), 1.0)),
            speed,
            heat: or_else(largest(Quantity::U), speed * speed),
            density: largest(Quantity::Density),
            spacing: *h.select_nth_unstable_by(middle, f64::total_cmp).1 / ETA,
            extremes,
        }
    }

    /// Each number with a name, by which a checkpoint keeps it.
    pub fn numbers(&mut self) -> Vec<(String, &mut f64)> {
        let Self { field, speed, heat, density, spacing, extremes } = self;
        let sizes = [("field", field), ("speed", speed), ("heat", heat), ("density", density), ("spacing", spacing)];
        let ends = Quantity::NAMES.iter().zip(extremes);
        let ends = ends.flat_map(|(name, [low, high])| [(format!("{name}_min"), low), (format!("{name}_max"), high)]);
        sizes.into_iter().map(|(name, size)| (name.to_owned(), size)).chain(ends).collect()
    }

    /// Whether the quantity is anywhere other than zero.
    #[cfg(any(target_arch = "wasm32", test))]
    pub fn starts_with(&self, quantity: Quantity) -> bool {
        self.extremes[quantity.index()] != [0.0; 2]
    }

    /// What a quantity that starts from nothing typically grows to.
    fn typical(&self, quantity: Quantity, wave_speed: f64) -> f64 {
        let h = ETA * self.spacing;
        let first_divergence = self.extremes[Quantity::DivB.index()][1];
        match quantity {
            Quantity::DivB => 0.03 * self.field / h,
            Quantity::DivBSymmetric | Quantity::Current => 0.4 * self.field / h,
            Quantity::Psi => wave_speed * (0.01 * self.field).max(h * first_divergence),
            Quantity::B | Quantity::Bx | Quantity::By | Quantity::Bz => self.field,
            Quantity::Speed | Quantity::Vx | Quantity::Vy | Quantity::Vz => self.speed,
            Quantity::DivV => 0.2 * self.speed / h,
            Quantity::Error => 0.05,
            Quantity::U => self.heat,
            Quantity::Alpha | Quantity::AlphaB | Quantity::AlphaU => 1.0,
            Quantity::Density | Quantity::Pressure | Quantity::H | Quantity::Dye => 0.0,
        }
    }

    /// The range of a quantity in a gas that has only faint waves, if this one has.
    fn of_faint_waves(&self, quantity: Quantity) -> Option<[f64; 2]> {
        use Quantity::*;
        let ends = |quantity: Quantity| self.extremes[quantity.index()];
        let widest = |parts: &[Quantity]| parts.iter().map(|own| ends(*own)[1] - ends(*own)[0]).fold(0.0, f64::max);
        let (pressure, field) = (ends(Pressure)[1], ends(B)[1]);
        // The gas's stiffness, as a field and as a speed.
        let stiffness = (pressure + field * field).sqrt();
        let wave = stiffness / self.density.sqrt();
        let of_gas = (widest(&[Density]) / self.density).max(widest(&[Pressure]) / pressure);
        let share = of_gas.max(widest(&[Vx, Vy, Vz]) / wave).max(widest(&[Bx, By, Bz]) / stiffness);
        let [low, high] = ends(quantity);
        let extent = match quantity {
            Density | Pressure | U | H => share * high,
            Speed | Vx | Vy | Vz => 0.5 * share * wave,
            B | Bx | By | Bz => 0.5 * share * field.min(stiffness),
            _ => return None,
        };
        let (middle, extent) = (low.midpoint(high), extent.max(0.6 * (high - low)));
        let range = match describe(quantity).2 {
            true if middle.abs() < extent => [-extent - middle.abs(), extent + middle.abs()],
            true => [middle - extent, middle + extent],
            false => [(middle - extent).max(0.0), middle + extent],
        };
        // Fainter than this is the rounding of a uniform gas.
        ((1e-5..FAINT).contains(&share) && extent > 0.0).then_some(range)
    }

    fn automatic(&self, case: &Case, quantity: Quantity) -> [f64; 2] {
        if let Some(range) = self.of_faint_waves(quantity).filter(|_| !case.method.is_forced()) {
            return range;
        }
        let [low, high] = self.extremes[quantity.index()];
        let wave_speed = self.speed.max(self.heat.sqrt());
        let extent = low.abs().max(high.abs()).max(self.typical(quantity, wave_speed));
        let extent = if extent > 0.0 { extent } else { 1.0 };
        match quantity {
            _ if describe(quantity).2 => [-extent, extent],
            Quantity::Alpha | Quantity::AlphaB | Quantity::AlphaU => [0.0, extent],
            Quantity::Dye => [low.min(0.0), extent],
            _ if low > 0.9 * extent => [0.0, 2.0 * extent],
            _ => [0.0, 1.2 * extent],
        }
    }

    /// The range in the link, else in the problem file, else one that suits the first state.
    pub fn scale(&self, case: &Case, view: &View) -> Result<Scale, Error> {
        if view.projection == Projection::Schlieren {
            return self.scale_of_gradient(case, view);
        }
        let (problem, formulas) = (&*case.problem, &case.formulas);
        let (factor, is_integral) = (case.unit_of(view).factor, view.projection == Projection::Integral);
        let name = format!("{}{}", if is_integral { "integral_" } else { "" }, view.quantity.name());
        // This is the box's depth along any axis, and for a cube is the same from all sides.
        let sight = axes_of(view).z_axis;
        let depth = if is_integral { (sight * sight).dot(case.bounds[1] - case.bounds[0]) } else { 1.0 };
        // Gas that shrinks with the picture keeps its colour.
        let squeezed = view.focus.filter(|_| view.quantity == Quantity::Density && view.range.is_none());
        let gain = squeezed.map_or(1.0, |focus| focus.magnification.powi(if is_integral { 2 } else { 3 }));
        let range = match (view.range, problem.view.ranges.get(&name)) {
            (Some(range), _) => range,
            (None, Some([low, high])) => match [formulas.constant(problem, low)?, formulas.constant(problem, high)?] {
                range if range[0] < range[1] => range,
                _ => return Err(problem.fault(high, "a range's low end must be below its high end")),
            },
            (None, None) => self.automatic(case, view.quantity).map(|end| end * factor * depth),
        };
        let [low, high] = range.map(|end| end * gain);
        let extent = low.abs().max(high.abs());
        let is_diverging =
            view.scale == ScaleKind::Diverging || (view.scale == ScaleKind::Auto && describe(view.quantity).2);
        let [low, high] = match view.scale {
            ScaleKind::Log if low <= 0.0 => [extent * LOG_DEPTH, extent],
            ScaleKind::Diverging if view.range.is_none() && describe(view.quantity).2 => [-extent, extent],
            _ => [low, high],
        };
        let colours = match view.colours {
            ColourMap::Auto if is_diverging => ColourMap::IceFire,
            colours => colours,
        };
        Ok(Scale { low, high, is_log: view.scale == ScaleKind::Log, colours, factor })
    }

    fn scale_of_gradient(&self, case: &Case, view: &View) -> Result<Scale, Error> {
        let plain = View { projection: Projection::Slice, scale: ScaleKind::Linear, range: None, ..*view };
        let (plain, factor) = (self.scale(case, &plain)?, case.unit_of(view).factor);
        let spacing = self.spacing / view.focus.map_or(1.0, |focus| focus.magnification);
        let steepest = STEEPEST * (plain.high - plain.low) / plain.factor / spacing * factor;
        let ([low, high], is_log) = (view.range.unwrap_or([0.0, steepest]), view.scale == ScaleKind::Log);
        let extent = low.abs().max(high.abs());
        let [low, high] = if is_log && low <= 0.0 { [extent * LOG_DEPTH.sqrt(), extent] } else { [low, high] };
        let colours = if view.colours == ColourMap::Auto { ColourMap::Silver } else { view.colours };
        Ok(Scale { low, high, is_log, colours, factor })
    }
}
