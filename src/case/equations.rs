//! Turns settings and a problem's physics into the method and the box that engines work with.

use glam::{BVec3, DVec3};

use super::entry::{Entry, find};
use super::keys::LARGEST;
use super::problem::Problem;
use super::sections::PhysicsEntry;
use super::settings::Formulas;
use super::unit_names;
use super::units::{Measure, Names, Units};
use crate::Error;
use crate::engine::Domain;
use crate::engine::waves::cloud_radius;
use crate::error::{excerpt, suggestion};
use crate::physics::sensing::{senses_conductivity, senses_resistivity, senses_viscosity};
use crate::physics::{
    Choice, Cleaning, Conductivity, Constants, Drive, Eos, Matter, Method, Resistivity, Timesteps, Viscosity,
};

/// The solve for h stops when its step is below this fraction of h.
const H_TOLERANCE: f64 = 1e-4;

pub fn dimensions_of(problem: &Problem) -> Result<usize, Error> {
    let entry = problem.dimensions.as_ref().ok_or_else(|| Error::file("the file must give dimensions = 1, 2 or 3"))?;
    problem.check_not_flag(entry)?;
    entry
        .text
        .parse()
        .ok()
        .filter(|count| (1..=3).contains(count))
        .ok_or_else(|| problem.fault(entry, "dimensions must be 1, 2 or 3"))
}

/// A word of the problem file that names one of `C`'s values.
pub fn named<C: Choice>(problem: &Problem, entry: &Entry) -> Result<C, Error> {
    C::named(&entry.text.to_ascii_lowercase()).ok_or_else(|| {
        problem.fault(entry, format!("\"{}\" is not one of {}", excerpt(&entry.text), C::NAMES.join(", ")))
    })
}

/// One value for each of the problem's axes, and the default for the rest.
pub fn per_axis<T: Copy + Default>(
    problem: &Problem,
    entries: &[Entry],
    what: &str,
    value_of: impl Fn(&Entry) -> Result<T, Error>,
) -> Result<[T; 3], Error> {
    let dimensions = dimensions_of(problem)?;
    if entries.len() != dimensions {
        let message = format!("{what} needs {dimensions} values, one for each dimension");
        return Err(entries.first().map_or_else(|| Error::file(&message), |entry| problem.fault(entry, &message)));
    }
    let mut values = [T::default(); 3];
    for (value, entry) in values.iter_mut().zip(entries) {
        *value = value_of(entry)?;
    }
    Ok(values)
}

pub fn vector(problem: &Problem, formulas: &Formulas, entries: &[Entry], what: &str) -> Result<DVec3, Error> {
    per_axis(problem, entries, what, |entry| formulas.constant(problem, entry)).map(DVec3::from)
}

/// The low and high corners of a box.
pub fn corners(problem: &Problem, formulas: &Formulas, min: &[Entry], max: &[Entry]) -> Result<[DVec3; 2], Error> {
    let (low, high) = (vector(problem, formulas, min, "min")?, vector(problem, formulas, max, "max")?);
    match (0..max.len()).find(|axis| high[*axis] <= low[*axis]) {
        Some(axis) => {
            Err(problem
                .fault(&max[axis], format!("max must be above min, but they are {} and {}", high[axis], low[axis])))
        }
        None => Ok([low, high]),
    }
}

pub fn domain_of(problem: &Problem, formulas: &Formulas) -> Result<(Domain, [DVec3; 2]), Error> {
    let bounds = problem.bounds.as_ref().ok_or_else(|| Error::file("the file must have a [box]"))?;
    let [low, high] = corners(problem, formulas, &bounds.min, &bounds.max)?;
    let flags = |entries: &Option<Vec<Entry>>, what| {
        let flags =
            |entries: &Vec<Entry>| per_axis(problem, entries, what, |entry| formulas.flag(problem, entry, what));
        entries.as_ref().map(|entries| flags(entries).map(BVec3::from)).transpose()
    };
    let walls = flags(&bounds.walls, "walls")?.unwrap_or(BVec3::FALSE);
    let periodic = flags(&bounds.periodic, "periodic")?.unwrap_or(!walls);
    if let Some((_, entry)) = bounds.walls.iter().flatten().enumerate().find(|(axis, _)| (walls & periodic).test(*axis))
    {
        return Err(problem.fault(entry, "an axis cannot both be periodic and end in walls"));
    }
    let [period, between_walls] = [periodic, walls].map(|axes| DVec3::select(axes, high - low, DVec3::ZERO));
    Ok((Domain { origin: low, period, between_walls, mesh: None }, [low, high]))
}

pub const PHYSICS: [&str; PhysicsEntry::NAMES.len()] = *PhysicsEntry::NAMES.first_chunk().unwrap();

pub fn check_physics_names(problem: &Problem) -> Result<(), Error> {
    match problem.physics.entries.iter().find(|(name, _)| !PHYSICS.contains(&name.as_str())) {
        Some((name, entry)) => {
            Err(problem.fault(entry, format!("[physics] has no \"{}\"{}", excerpt(name), suggestion(name, PHYSICS))))
        }
        None => Ok(()),
    }
}

struct Physics<'a> {
    problem: &'a Problem,
    formulas: &'a Formulas,
}

impl Physics<'_> {
    fn word<C: Choice>(&self, name: PhysicsEntry) -> Result<C, Error> {
        self.problem.physics.get(name).map_or(Ok(C::ALL[0]), |entry| named(self.problem, entry))
    }

    /// A number, if it is given, which must pass a test that `wanted` puts into words.
    fn checked(&self, name: PhysicsEntry, wanted: &str, is_good: impl Fn(f64) -> bool) -> Result<Option<f64>, Error> {
        let Some(entry) = self.problem.physics.get(name) else { return Ok(None) };
        match self.formulas.constant(self.problem, entry)? {
            value if is_good(value) => Ok(Some(value)),
            value => Err(self.problem.fault(entry, format!("{} must be {wanted}, not {value}", name.name()))),
        }
    }

    fn number(&self, name: PhysicsEntry, default: f64) -> Result<f64, Error> {
        Ok(self.checked(name, "below 1e100 in size", |value| value.abs() < LARGEST)?.unwrap_or(default))
    }

    fn flag(&self, name: PhysicsEntry) -> Result<bool, Error> {
        self.problem.physics.get(name).map_or(Ok(false), |entry| self.formulas.flag(self.problem, entry, name.name()))
    }

    fn positive(&self, name: PhysicsEntry) -> Result<Option<f64>, Error> {
        self.checked(name, "above 0", |value| value > 0.0)
    }

    /// A number above zero that `user`, if there is one, cannot do without. Otherwise it is 1.
    fn needed(&self, name: PhysicsEntry, user: Option<&str>) -> Result<f64, Error> {
        match (self.positive(name)?, user) {
            (None, Some(user)) => Err(Error::file(format!("{user} needs a {} under [physics]", name.name()))),
            (value, _) => Ok(value.unwrap_or(1.0)),
        }
    }

    fn check_fit(&self, method: &Method, domain: &Domain) -> Result<(), Error> {
        let (is_gas, period) = (method.matter == Matter::Gas, domain.period);
        let is_cube = period.x > 0.0 && (period / period.x).abs_diff_eq(DVec3::ONE, 1e-6);
        let is_forced = method.has_body_force() || self.problem.physics.acceleration.is_some();
        if let (Drive::Flow, [entry, ..]) = self.problem.drive()
            && (is_forced || !is_gas)
        {
            return Err(self.problem.fault(entry, "an imposed flow is for a gas, and leaves no room for any force"));
        }
        if let (true, [entry, ..]) = (method.fixed_particles && method.dye, self.problem.drive().1) {
            return Err(self
                .problem
                .fault(entry, "this flow leaves the particles in place; for dye, add carry = true"));
        }
        let rules = [
            (PhysicsEntry::Eos, method.has_heat() || is_gas, "is for a gas"),
            (PhysicsEntry::Carry, method.drive == Drive::Flow || !self.flag(PhysicsEntry::Carry)?, "needs a flow"),
            (
                PhysicsEntry::Gravity,
                !method.gravity || (is_gas && method.dimensions == 3),
                "needs a gas in three dimensions",
            ),
            (PhysicsEntry::SinkRadius, !method.has_sinks() || method.gravity, "needs gravity = true"),
            (
                PhysicsEntry::SinkRadius,
                !method.has_sinks() || !method.walls,
                "does not go with walls, which a sink would pass through",
            ),
            (
                PhysicsEntry::SinkRadius,
                !method.has_sinks() || 2.0 * method.constants.cloud_radius <= period.min_element(),
                "needs a box that is nearly a cube where gravity is periodic, or else isolated = true",
            ),
            (PhysicsEntry::StirAcceleration, !method.has_stirring() || is_cube, "needs a periodic cube"),
            (
                PhysicsEntry::Orbit,
                !method.has_orbit() || method.dimensions < 3,
                "is for one or two dimensions, with v_z along the orbit",
            ),
        ];
        match rules.into_iter().find(|(_, is_kept, _)| !is_kept) {
            Some((name, _, reason)) => {
                Err(self.problem.fault(&self.problem.physics.entries[name.name()], format!("{} {reason}", name.name())))
            }
            None => Ok(()),
        }
    }
}

pub fn units_of(problem: &Problem, formulas: &Formulas) -> Result<Option<Units>, Error> {
    let physics = Physics { problem, formulas };
    let Some(length) = physics.positive(PhysicsEntry::LengthUnit)? else {
        let needs_length = problem.units.is_some() || problem.physics.has(PhysicsEntry::TimeUnit);
        return physics.needed(PhysicsEntry::LengthUnit, needs_length.then_some("any other unit")).map(|_| None);
    };
    let units = Units::new(
        length,
        physics.needed(PhysicsEntry::MassUnit, Some("length_unit"))?,
        physics.positive(PhysicsEntry::TimeUnit)?,
    );
    let Some(given) = &problem.units else {
        return match problem.physics.get(PhysicsEntry::TimeUnit) {
            Some(entry) if physics.flag(PhysicsEntry::Gravity)? => {
                Err(problem.fault(entry, "with gravity, G = 1 fixes the unit of time"))
            }
            _ => Ok(Some(units)),
        };
    };
    let mut names = Names::default();
    for (name, entry) in given {
        let unknown = || problem.fault(entry, format!("[units] has only {}", Measure::NAMES.join(", ")));
        names[Measure::named(name).ok_or_else(unknown)?.index()] = unit_names::tidy(&entry.text);
    }
    units.with_names(&names, dimensions_of(problem)?).map(Some).map_err(|measure| {
        let message = format!("\"{}\" is no unit of {} that is known", names[measure.index()], measure.name());
        problem.fault(&given[measure.name()], message)
    })
}

/// Completes the method that the keys have `asked` for.
pub fn method_of(
    problem: &Problem,
    formulas: &Formulas,
    asked: Method,
    seed: u32,
    domain: &Domain,
) -> Result<Method, Error> {
    let physics = Physics { problem, formulas };
    let fixed_particles = problem.drive().0 == Drive::Flow && !physics.flag(PhysicsEntry::Carry)?;
    let is_water = physics.word::<Matter>(PhysicsEntry::Matter)? == Matter::Water;
    // Such particles keep their density, so nothing true could be said of their heat.
    let eos = if fixed_particles { Eos::Isothermal } else { physics.word::<Eos>(PhysicsEntry::Eos)? };
    let needs_sound = (eos != Eos::Adiabatic && !fixed_particles).then_some("this eos");
    let (water, barotropic) = (is_water.then_some("water"), (eos == Eos::Barotropic).then_some("a barotropic gas"));
    let mut background = [0.0; 2];
    for (value, entry) in background.iter_mut().zip(problem.euler.iter().flat_map(|euler| &euler.background).flatten())
    {
        *value = formulas.constant(problem, entry)?;
    }
    let stir_acceleration =
        physics.checked(PhysicsEntry::StirAcceleration, "0 or more", |value| value >= 0.0)?.unwrap_or(0.0);
    let sink_radius = physics.positive(PhysicsEntry::SinkRadius)?;
    let (gravity, period) = (physics.flag(PhysicsEntry::Gravity)?, domain.period);
    let periodic_gravity = gravity && period.min_element() > 0.0 && !physics.flag(PhysicsEntry::Isolated)?;
    let method = Method {
        matter: physics.word(PhysicsEntry::Matter)?,
        eos,
        // Frozen waves keep their energy only on a shared step.
        timesteps: if asked.frozen { Timesteps::Global } else { asked.timesteps },
        warm_start: asked.warm_start && asked.cleaning == Cleaning::Projection,
        gravity,
        periodic_gravity,
        dye: problem.regions.iter().any(|region| find(region.fields.iter().chain(&problem.fields), "dye").is_some()),
        walls: domain.has_walls(),
        drive: problem.drive().0,
        fixed_particles,
        viscosity: if problem.drive().0 == Drive::Flow || asked.is_grid() { Viscosity::None } else { asked.viscosity },
        resistivity: if is_water || asked.is_grid() { Resistivity::None } else { asked.resistivity },
        conductivity: if is_water || eos != Eos::Adiabatic { Conductivity::None } else { asked.conductivity },
        constants: Constants {
            gamma: physics.checked(PhysicsEntry::Gamma, "above 1", |gamma| gamma > 1.0)?.unwrap_or(5.0 / 3.0),
            sound_speed: physics.needed(PhysicsEntry::SoundSpeed, water.or(needs_sound))?,
            rest_density: physics.needed(PhysicsEntry::RestDensity, water)?,
            spring: physics.number(PhysicsEntry::Spring, 0.0)?,
            psi_compression: if is_water { 0.0 } else { asked.constants.psi_compression },
            h_tolerance: H_TOLERANCE,
            background_x: background[0],
            background_y: background[1],
            warm_density: physics.positive(PhysicsEntry::WarmDensity)?.unwrap_or(0.0),
            opaque_density: physics.needed(PhysicsEntry::OpaqueDensity, barotropic)?,
            orbit: physics.number(PhysicsEntry::Orbit, 0.0)?,
            shear: physics.number(PhysicsEntry::Shear, 1.5)?,
            sink_density: physics.needed(PhysicsEntry::SinkDensity, sink_radius.map(|_| "sink_radius"))?,
            sink_radius: sink_radius.unwrap_or(0.0),
            stir_acceleration,
            stir_time: physics.needed(PhysicsEntry::StirTime, (stir_acceleration > 0.0).then_some("stirring"))?,
            solenoidal: physics
                .checked(PhysicsEntry::Solenoidal, "from 0 to 1", |share| (0.0..=1.0).contains(&share))?
                .unwrap_or(1.0),
            corner_x: domain.origin.x,
            corner_y: domain.origin.y,
            corner_z: domain.origin.z,
            period_x: period.x,
            period_y: period.y,
            period_z: period.z,
            cloud_radius: if periodic_gravity { cloud_radius(period) } else { 0.0 },
            seed_low: f64::from(seed % 65536),
            seed_high: f64::from(seed / 65536),
            ..asked.constants
        },
        ..asked
    };
    physics.check_fit(&method, domain)?;
    let senses = senses_viscosity(&method) || senses_resistivity(&method) || senses_conductivity(&method);
    Ok(Method { senses: senses && !method.frozen, ..method })
}
