//! Turns settings and a problem's physics into the method and the box that engines work with.

use glam::{BVec3, DVec3};

use super::keys::LARGEST;
use super::problem::{Entry, Problem};
use super::settings::{Formulas, Setting, find};
use super::unit_names;
use super::units::{Measure, Names, Units};
use crate::Error;
use crate::engine::Domain;
use crate::engine::waves::cloud_radius;
use crate::error::{excerpt, suggestion};
use crate::physics::sensing::{senses_conductivity, senses_resistivity, senses_viscosity};
use crate::physics::{
    Choice, Cleaning, Conductivity, Constants, Drive, Eos, Evolve, Matter, Method, Record, Resistivity, Timesteps,
    Viscosity,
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

/// The entries of `[physics]`.
pub const PHYSICS: [&str; 23] = [
    "acceleration",
    "flow",
    "carry",
    "matter",
    "eos",
    "gamma",
    "sound_speed",
    "rest_density",
    "warm_density",
    "opaque_density",
    "spring",
    "orbit",
    "shear",
    "gravity",
    "isolated",
    "sink_density",
    "sink_radius",
    "stir_acceleration",
    "stir_time",
    "solenoidal",
    "length_unit",
    "mass_unit",
    "time_unit",
];

struct Physics<'a> {
    problem: &'a Problem,
    formulas: &'a Formulas,
}

impl Physics<'_> {
    fn word<C: Choice>(&self, name: &str) -> Result<C, Error> {
        self.problem.physics.entries.get(name).map_or(Ok(C::ALL[0]), |entry| named(self.problem, entry))
    }

    /// A number, if it is given, which must pass a test that `wanted` puts into words.
    fn checked(&self, name: &str, wanted: &str, is_good: impl Fn(f64) -> bool) -> Result<Option<f64>, Error> {
        let Some(entry) = self.problem.physics.entries.get(name) else { return Ok(None) };
        match self.formulas.constant(self.problem, entry)? {
            value if is_good(value) => Ok(Some(value)),
            value => Err(self.problem.fault(entry, format!("{name} must be {wanted}, not {value}"))),
        }
    }

    fn number(&self, name: &str, default: f64) -> Result<f64, Error> {
        Ok(self.checked(name, "below 1e100 in size", |value| value.abs() < LARGEST)?.unwrap_or(default))
    }

    fn flag(&self, name: &str) -> Result<bool, Error> {
        self.problem.physics.entries.get(name).map_or(Ok(false), |entry| self.formulas.flag(self.problem, entry, name))
    }

    fn positive(&self, name: &str) -> Result<Option<f64>, Error> {
        self.checked(name, "above 0", |value| value > 0.0)
    }

    /// A number above zero that `user`, if there is one, cannot do without. Otherwise it is 1.
    fn needed(&self, name: &str, user: Option<&str>) -> Result<f64, Error> {
        match (self.positive(name)?, user) {
            (None, Some(user)) => Err(Error::file(format!("{user} needs a {name} under [physics]"))),
            (value, _) => Ok(value.unwrap_or(1.0)),
        }
    }

    fn check_names(&self) -> Result<(), Error> {
        match self.problem.physics.entries.iter().find(|(name, _)| !PHYSICS.contains(&name.as_str())) {
            Some((name, entry)) => Err(self
                .problem
                .fault(entry, format!("[physics] has no \"{}\"{}", excerpt(name), suggestion(name, PHYSICS)))),
            None => Ok(()),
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
            ("eos", method.has_heat() || is_gas, "is for a gas"),
            ("carry", method.drive == Drive::Flow || !self.flag("carry")?, "needs a flow"),
            ("gravity", !method.gravity || (is_gas && method.dimensions == 3), "needs a gas in three dimensions"),
            ("sink_radius", !method.has_sinks() || method.gravity, "needs gravity = true"),
            (
                "sink_radius",
                !method.has_sinks() || !method.walls,
                "does not go with walls, which a sink would pass through",
            ),
            (
                "sink_radius",
                !method.has_sinks() || 2.0 * method.constants.cloud_radius <= period.min_element(),
                "needs a box that is nearly a cube where gravity is periodic, or else isolated = true",
            ),
            ("stir_acceleration", !method.has_stirring() || is_cube, "needs a periodic cube"),
            (
                "orbit",
                !method.has_orbit() || method.dimensions < 3,
                "is for one or two dimensions, with v_z along the orbit",
            ),
        ];
        match rules.into_iter().find(|(_, is_kept, _)| !is_kept) {
            Some((name, _, reason)) => {
                Err(self.problem.fault(&self.problem.physics.entries[name], format!("{name} {reason}")))
            }
            None => Ok(()),
        }
    }
}

pub fn units_of(problem: &Problem, formulas: &Formulas, method: &Method) -> Result<Option<Units>, Error> {
    let physics = Physics { problem, formulas };
    let Some(length) = physics.positive("length_unit")? else {
        let needs_length = problem.units.is_some() || problem.physics.entries.contains_key("time_unit");
        return physics.needed("length_unit", needs_length.then_some("any other unit")).map(|_| None);
    };
    let units = Units::new(length, physics.needed("mass_unit", Some("length_unit"))?, physics.positive("time_unit")?);
    let Some(given) = &problem.units else {
        return match problem.physics.entries.get("time_unit").filter(|_| method.gravity) {
            Some(entry) => Err(problem.fault(entry, "with gravity, G = 1 fixes the unit of time")),
            None => Ok(Some(units)),
        };
    };
    let mut names = Names::default();
    for (name, entry) in given {
        let unknown = || problem.fault(entry, format!("[units] has only {}", Measure::NAMES.join(", ")));
        names[Measure::named(name).ok_or_else(unknown)?.index()] = unit_names::tidy(&entry.text);
    }
    units.with_names(&names, method.dimensions).map(Some).map_err(|measure| {
        let message = format!("\"{}\" is no unit of {} that is known", names[measure.index()], measure.name());
        problem.fault(&given[measure.name()], message)
    })
}

/// The choices and numbers that keys of the same names set. The rest are for the problem to give.
fn method_asked(dimensions: usize, settings: &[Setting]) -> Method {
    let text = |key: &str| {
        let own = settings.iter().find(|setting| setting.key == key && setting.group.is_of_the_equations());
        own.map(|setting| setting.value.as_str())
    };
    let number = |name| text(name).map_or(0.0, |text| text.parse().expect("the schema checked this number"));
    let mut numbers = Constants::<f64>::fields().into_iter().map(|(name, _)| number(name));
    Method::of(dimensions, Constants::from_fn(&mut || numbers.next().unwrap_or_default()), text)
}

pub fn method_of(
    problem: &Problem,
    formulas: &Formulas,
    settings: &[Setting],
    domain: &Domain,
) -> Result<Method, Error> {
    let text = |key: &str| settings.iter().find(|setting| setting.key == key).map_or("", |setting| &setting.value);
    let seed: f64 = text("seed").parse().expect("the schema checked this number");
    let asked = method_asked(dimensions_of(problem)?, settings);
    let physics = Physics { problem, formulas };
    physics.check_names()?;
    let fixed_particles = problem.drive().0 == Drive::Flow && !physics.flag("carry")?;
    let is_water = physics.word::<Matter>("matter")? == Matter::Water;
    // Such particles keep their density, so nothing true could be said of their heat.
    let eos = if fixed_particles { Eos::Isothermal } else { physics.word::<Eos>("eos")? };
    let needs_sound = (eos != Eos::Adiabatic && !fixed_particles).then_some("this eos");
    let (water, barotropic) = (is_water.then_some("water"), (eos == Eos::Barotropic).then_some("a barotropic gas"));
    let mut background = [0.0; 2];
    for (value, entry) in background.iter_mut().zip(problem.euler.iter().flat_map(|euler| &euler.background).flatten())
    {
        *value = formulas.constant(problem, entry)?;
    }
    let stir_acceleration = physics.checked("stir_acceleration", "0 or more", |value| value >= 0.0)?.unwrap_or(0.0);
    let sink_radius = physics.positive("sink_radius")?;
    let (gravity, period) = (physics.flag("gravity")?, domain.period);
    let periodic_gravity = gravity && period.min_element() > 0.0 && !physics.flag("isolated")?;
    let method = Method {
        matter: physics.word("matter")?,
        eos,
        // Frozen waves keep their energy only on a shared step.
        timesteps: if asked.frozen { Timesteps::Global } else { asked.timesteps },
        // The key is missing where a parameter has its name.
        evolve: Evolve::named(text("evolve")).unwrap_or(Evolve::suited_to(sink_radius.is_some())),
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
            gamma: physics.checked("gamma", "above 1", |gamma| gamma > 1.0)?.unwrap_or(5.0 / 3.0),
            sound_speed: physics.needed("sound_speed", water.or(needs_sound))?,
            rest_density: physics.needed("rest_density", water)?,
            spring: physics.number("spring", 0.0)?,
            psi_compression: if is_water { 0.0 } else { asked.constants.psi_compression },
            h_tolerance: H_TOLERANCE,
            background_x: background[0],
            background_y: background[1],
            warm_density: physics.positive("warm_density")?.unwrap_or(0.0),
            opaque_density: physics.needed("opaque_density", barotropic)?,
            orbit: physics.number("orbit", 0.0)?,
            shear: physics.number("shear", 1.5)?,
            sink_density: physics.needed("sink_density", sink_radius.map(|_| "sink_radius"))?,
            sink_radius: sink_radius.unwrap_or(0.0),
            stir_acceleration,
            stir_time: physics.needed("stir_time", (stir_acceleration > 0.0).then_some("stirring"))?,
            solenoidal: physics
                .checked("solenoidal", "from 0 to 1", |share| (0.0..=1.0).contains(&share))?
                .unwrap_or(1.0),
            corner_x: domain.origin.x,
            corner_y: domain.origin.y,
            corner_z: domain.origin.z,
            period_x: period.x,
            period_y: period.y,
            period_z: period.z,
            cloud_radius: if periodic_gravity { cloud_radius(period) } else { 0.0 },
            seed_low: seed % 65536.0,
            seed_high: (seed / 65536.0).floor(),
            ..asked.constants
        },
        ..asked
    };
    physics.check_fit(&method, domain)?;
    let senses = senses_viscosity(&method) || senses_resistivity(&method) || senses_conductivity(&method);
    Ok(Method { senses: senses && !method.frozen, ..method })
}
