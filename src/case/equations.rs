//! Turns settings and a problem's physics into the method and the box that engines work with.

use glam::DVec3;

use super::problem::{Entry, Problem};
use super::settings::{Formulas, Setting};
use crate::Error;
use crate::engine::Domain;
use crate::error::excerpt;
use crate::physics::{Choice, Conductivity, Constants, Matter, Method, Resistivity};

/// The solve for h stops when its step is below this fraction of h.
const H_TOLERANCE: f64 = 1e-4;

pub fn dimensions_of(problem: &Problem) -> Result<usize, Error> {
    let entry = problem.dimensions.as_ref().ok_or_else(|| Error::file("the file must give dimensions = 1, 2 or 3"))?;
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

/// One number for each of the problem's axes, and zero for the rest.
pub fn vector(problem: &Problem, formulas: &Formulas, entries: &[Entry], what: &str) -> Result<DVec3, Error> {
    let dimensions = dimensions_of(problem)?;
    if entries.len() != dimensions {
        let message = format!("{what} needs {dimensions} values, one for each dimension");
        return Err(entries.first().map_or_else(|| Error::file(&message), |entry| problem.fault(entry, &message)));
    }
    let mut vector = DVec3::ZERO;
    for (axis, entry) in entries.iter().enumerate() {
        vector[axis] = formulas.constant(problem, entry)?;
    }
    Ok(vector)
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
    let mut period = high - low;
    if let Some(periodic) = &bounds.periodic {
        period =
            DVec3::select(vector(problem, formulas, periodic, "periodic")?.cmpeq(DVec3::ZERO), DVec3::ZERO, period);
    }
    Ok((Domain { origin: low, period }, [low, high]))
}

pub fn method_of(problem: &Problem, formulas: &Formulas, settings: &[Setting]) -> Result<Method, Error> {
    let text = |key: &str| settings.iter().find(|setting| setting.key == key).map_or("", |setting| &setting.value);
    let number = |key: &str| text(key).parse::<f64>().expect("the schema checked this number");
    fn choice<C: Choice>(text: &str) -> C {
        C::named(text).expect("the schema checked this choice")
    }
    let physics = &problem.physics;
    let above = |entry: &Option<Entry>, name: &str, floor: f64| match entry {
        None => Ok(None),
        Some(entry) => match formulas.constant(problem, entry)? {
            value if value > floor => Ok(Some(value)),
            value => Err(problem.fault(entry, format!("{name} must be above {floor}, not {value}"))),
        },
    };
    let matter = physics.matter.as_ref().map_or(Ok(Matter::Gas), |entry| named(problem, entry))?;
    let of_water = |entry: &Option<Entry>, name: &str| match (above(entry, name, 0.0)?, matter) {
        (None, Matter::Water) => Err(Error::file(format!("water needs a {name} under [physics]"))),
        (value, _) => Ok(value.unwrap_or(1.0)),
    };
    let mut background = [0.0; 2];
    for (value, entry) in background.iter_mut().zip(problem.euler.iter().flat_map(|euler| &euler.background).flatten())
    {
        *value = formulas.constant(problem, entry)?;
    }
    let is_water = matter == Matter::Water;
    Ok(Method {
        dimensions: dimensions_of(problem)?,
        kernel: choice(text("kernel")),
        matter,
        field: choice(text("field")),
        cleaning: choice(text("cleaning")),
        cleaning_speed: choice(text("cleaning_speed")),
        viscosity: choice(text("viscosity")),
        balsara: text("balsara") == "1",
        resistivity: if is_water { Resistivity::None } else { choice(text("resistivity")) },
        resistivity_speed: choice(text("resistivity_speed")),
        conductivity: if is_water { Conductivity::None } else { choice(text("conductivity")) },
        constants: Constants {
            gamma: above(&physics.gamma, "gamma", 1.0)?.unwrap_or(5.0 / 3.0),
            sound_speed: of_water(&physics.sound_speed, "sound_speed")?,
            rest_density: of_water(&physics.rest_density, "rest_density")?,
            spring: physics.spring.as_ref().map_or(Ok(0.0), |entry| formulas.constant(problem, entry))?,
            courant: number("courant"),
            tensile: number("tensile"),
            sigma: number("sigma"),
            overclean: number("overclean"),
            psi_compression: if is_water { 0.0 } else { number("psi_compression") },
            alpha_psi: number("alpha_psi"),
            alpha: number("alpha"),
            beta: number("beta"),
            alpha_b: number("alpha_b"),
            h_tolerance: H_TOLERANCE,
            background_x: background[0],
            background_y: background[1],
        },
    })
}
