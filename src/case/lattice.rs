//! Fills a problem's regions with particles.

use glam::{DVec3, UVec3};

use super::Case;
use super::equations::{corners, named, vector};
use super::formula::{Expression, Point};
use super::mass_profile::Axis;
use super::problem::{Entry, Region};
use crate::Error;
use crate::error::{excerpt, suggestion};
use crate::physics::density::ETA;
use crate::physics::{Choice, Matter, Particle, Record, Vec3, choice};

/// The most particles in a run. A browser gives wasm at most 4 GiB.
pub const MAX_PARTICLES: usize = if cfg!(target_arch = "wasm32") { 1_200_000 } else { 4_200_000 };

/// Fewer particles than this cannot fill one kernel.
const MIN_PARTICLES: usize = 4;

const FIELDS: [&str; 8] = ["rho", "p", "vx", "vy", "vz", "bx", "by", "bz"];

choice!(Lattice { Square = "square", Triangular = "triangular", ClosePacked = "close-packed" });

impl Lattice {
    /// A site's position, in cells. Close packing is face-centred, so it repeats every three layers.
    fn site(self, cell: UVec3) -> DVec3 {
        let layer = if self == Self::ClosePacked { cell.z % 3 } else { 0 };
        let within = match self {
            Self::Square => DVec3::splat(0.5),
            Self::Triangular => DVec3::new(0.25 + 0.5 * f64::from(cell.y % 2), 0.5, 0.5),
            Self::ClosePacked => {
                DVec3::new(0.25 + 0.5 * f64::from((cell.y + layer) % 2), (0.5 + f64::from(layer)) / 3.0, 0.5)
            }
        };
        cell.as_dvec3() + within
    }
}

/// A region with its formulas compiled.
pub struct Block {
    lattice: Lattice,
    pub corners: [DVec3; 2],
    count: UVec3,
    inside: Expression,
    held: Expression,
    stretch: Option<Expression>,
    equal_along: Option<Axis>,
    mass: Option<f64>,
    /// Whether `p` is the pressure, and not the thermal energy.
    pub gives_pressure: bool,
    az: Expression,
    fields: Vec<(Entry, Expression)>,
}

/// The fluid at a point, as a problem file gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primitive {
    pub rho: f64,
    pub p: f64,
    pub v: DVec3,
    pub b: DVec3,
}

impl Case {
    /// Compiles the regions, and refuses a case with too many particles before any are made.
    pub(crate) fn blocks(&self) -> Result<Vec<Block>, Error> {
        let mut sites = 0.0;
        self.problem.regions.iter().map(|region| self.block(region, &mut sites)).collect()
    }

    fn block(&self, region: &Region, sites: &mut f64) -> Result<Block, Error> {
        let (problem, formulas) = (&*self.problem, &self.formulas);
        let count = vector(problem, formulas, &region.count, "count")?.round();
        if let Some(axis) = (0..region.count.len()).find(|axis| count[*axis] < 1.0) {
            return Err(problem.fault(&region.count[axis], format!("a count must be at least 1, not {}", count[axis])));
        }
        let count = count.max(DVec3::ONE);
        *sites += count.element_product();
        if *sites > MAX_PARTICLES as f64 {
            let also = if problem.mentions("t_end") { ". This problem also needs more for a later t_end" } else { "" };
            let message = format!(
                "{} would make at least {sites:.3e} particles, and the limit is {MAX_PARTICLES}{also}",
                self.value("n")
            );
            return Err(Error::setting("n", message));
        }
        let all_fields = || region.fields.iter().chain(&problem.fields);
        if let Some((name, entry)) = all_fields().find(|(name, _)| canonical_field(name).is_none()) {
            let message = format!(
                "\"{}\" is not one of the fields {}{}",
                excerpt(name),
                FIELDS.join(", "),
                suggestion(name, FIELDS)
            );
            return Err(problem.fault(entry, message));
        }
        let field = |name: &str| {
            let given =
                all_fields().find(|(key, _)| canonical_field(key) == Some(name)).map(|(_, entry)| entry.clone());
            let entry = match given {
                Some(entry) => entry,
                None if name == "rho"
                    || (name == "p" && self.method.matter == Matter::Gas && self.method.has_heat()) =>
                {
                    return Err(Error::file(format!("[fields] must give {name}")));
                }
                None => Entry::unplaced("0"),
            };
            formulas.compile(problem, &entry).map(|expression| (entry, expression))
        };
        let optional = |entry: Option<&Entry>, default| {
            entry.map_or(Ok(Expression::number(default)), |entry| formulas.compile(problem, entry))
        };
        let mass = |entry: &Entry| match formulas.constant(problem, entry)? {
            mass if (1e-15..1e15).contains(&mass) => Ok(mass),
            mass => Err(problem.fault(entry, format!("mass must be from 1e-15 to 1e15, not {mass}"))),
        };
        let axis = |entry: &Entry| match named::<Axis>(problem, entry)? {
            axis if axis.index() < self.method.dimensions => Ok(axis),
            axis => Err(problem.fault(entry, format!("this problem has no {} axis", axis.name()))),
        };
        let bounds = problem.bounds.as_ref().expect("a case has a box");
        Ok(Block {
            lattice: region.lattice.as_ref().map_or(Ok(Lattice::Square), |entry| named(problem, entry))?,
            corners: corners(
                problem,
                formulas,
                region.min.as_ref().unwrap_or(&bounds.min),
                region.max.as_ref().unwrap_or(&bounds.max),
            )?,
            count: count.as_uvec3(),
            inside: optional(region.inside.as_ref(), 1.0)?,
            held: optional(region.held.as_ref(), 0.0)?,
            stretch: region.stretch.as_ref().map(|entry| formulas.compile(problem, entry)).transpose()?,
            equal_along: region.equal_along.as_ref().map(axis).transpose()?,
            mass: region.mass.as_ref().map(mass).transpose()?,
            gives_pressure: all_fields()
                .find(|(key, _)| canonical_field(key) == Some("p"))
                .is_none_or(|(key, _)| !key.eq_ignore_ascii_case("u")),
            az: optional(problem.euler.as_ref().map(|euler| &euler.az), 0.0)?,
            fields: FIELDS.into_iter().map(field).collect::<Result<_, _>>()?,
        })
    }

    /// The fields of `block` at a point, each checked.
    pub(crate) fn primitive(&self, block: &Block, point: &Point) -> Result<Primitive, Error> {
        let mut values = [0.0; FIELDS.len()];
        for ((value, name), (entry, expression)) in values.iter_mut().zip(FIELDS).zip(&block.fields) {
            *value = expression.at(point);
            let fault = match name {
                _ if !(-1e15..1e15).contains(value) => "must be finite and below 1e15",
                "rho" if *value <= 0.0 => "must be above zero",
                "p" if *value < 0.0 => "must not be negative",
                "bx" | "by" | "bz" if *value != 0.0 && self.method.matter == Matter::Water => "must be zero in water",
                _ => continue,
            };
            let place = &point.x.to_array().map(|x| format!("{x:.4}"))[..self.method.dimensions];
            return Err(self.problem.fault(entry, format!("{name} {fault}, but is {value} at ({})", place.join(", "))));
        }
        let [rho, p, vx, vy, vz, bx, by, bz] = values;
        Ok(Primitive { rho, p, v: DVec3::new(vx, vy, vz), b: DVec3::new(bx, by, bz) })
    }

    /// One region's particles, numbered from `first`. Each has its cell's mass, and its pressure
    /// in place of `u`, since u must wait for the summed density.
    pub(crate) fn fill(&self, block: &Block, first: usize) -> Result<Vec<Particle<f64>>, Error> {
        let dimensions = self.method.dimensions;
        let cell = (block.corners[1] - block.corners[0]) / block.count.as_dvec3();
        let volume: f64 = cell.to_array()[..dimensions].iter().product();
        let h = ETA * libm::pow(volume, 1.0 / dimensions as f64);
        let seed = (self.number("seed") as u64) << 32;
        let UVec3 { x: columns, y: rows, .. } = block.count;
        let profile = block.equal_along.map(|axis| self.mass_profile(block, axis)).transpose()?;
        let mut particles = Vec::new();
        for site in 0..block.count.element_product() {
            let place = block.lattice.site(UVec3::new(site % columns, site / columns % rows, site / (columns * rows)));
            let id = first + particles.len();
            let site = block.corners[0] + place * cell;
            let (site, widening) = profile.as_ref().map_or((site, 1.0), |profile| profile.moved(site));
            let mut point = Point { x: self.domain.wrap(site), t: 0.0, lot: seed | id as u64 };
            if block.inside.at(&point) == 0.0 {
                continue;
            }
            if let Some(stretch) = &block.stretch {
                point.x *= stretch.at(&point);
                if !point.x.abs().cmplt(DVec3::splat(1e15)).all() {
                    return Err(Error::file("a region's stretch must be finite at every site"));
                }
            }
            let Primitive { rho, p, v, b } = self.primitive(block, &point)?;
            particles.push(Particle {
                x: Vec3::of(point.x),
                v: Vec3::of(v),
                b: Vec3::of(b),
                h: h * libm::pow(widening, 1.0 / dimensions as f64),
                u: p,
                rho,
                m: rho * volume * widening,
                omega: 1.0,
                az: block.az.at(&point),
                free: (block.held.at(&point) == 0.0).into(),
                id: id as f64,
                ..Particle::zeroed()
            });
        }
        if let Some(mass) = block.mass {
            let m = mass / particles.len() as f64;
            for particle in &mut particles {
                (particle.m, particle.h) = (m, ETA * libm::pow(m / particle.rho, 1.0 / dimensions as f64));
            }
        }
        Ok(particles)
    }
}

pub fn check_enough(particles: usize) -> Result<(), Error> {
    if particles < MIN_PARTICLES {
        return Err(Error::Input(format!("this case has {particles} particles, and needs at least {MIN_PARTICLES}")));
    }
    Ok(())
}

fn canonical_field(name: &str) -> Option<&'static str> {
    match name.to_ascii_lowercase().as_str() {
        "density" => Some("rho"),
        "pressure" | "u" => Some("p"),
        name => FIELDS.into_iter().find(|field| *field == name),
    }
}
