//! A problem's regions: their lattices, and their fields.

use glam::{DVec2, DVec3, UVec3};

use super::Case;
use super::entry::Entry;
use super::equations::{corners, named, vector};
use super::keys::{DefaultLattice, LARGEST};
pub use super::sections::FIELDS;
use super::sections::{Region, canonical_field};
use crate::Error;
use crate::engine::Domain;
use crate::error::{excerpt, suggestion};
use crate::formula::{Expression, Point};
use crate::physics::{Choice, Matter, choice};

/// The most particles in a run. A browser gives wasm at most 4 GiB.
pub const MAX_PARTICLES: usize = if cfg!(target_arch = "wasm32") { 1_200_000 } else { 4_200_000 };

/// Fewer particles than this cannot fill one kernel.
const MIN_PARTICLES: usize = 4;

choice!(Axis { X = "x", Y = "y", Z = "z" });
choice!(Lattice {
    Square = "square",
    Triangular = "triangular",
    ClosePacked = "close-packed",
    BodyCentred = "body-centred",
});

impl Lattice {
    /// A site's position, in cells. Close packing is face-centred, so it repeats every three layers.
    pub fn site(self, cell: UVec3) -> DVec3 {
        let layer = if self == Self::ClosePacked { cell.z % 3 } else { 0 };
        let within = match self {
            Self::Square => DVec3::splat(0.5),
            Self::Triangular => DVec3::new(0.25 + 0.5 * f64::from(cell.y % 2), 0.5, 0.5),
            Self::BodyCentred => DVec2::splat(0.25 + 0.5 * f64::from(cell.z % 2)).extend(0.5),
            Self::ClosePacked => {
                DVec3::new(0.25 + 0.5 * f64::from((cell.y + layer) % 2), (0.5 + f64::from(layer)) / 3.0, 0.5)
            }
        };
        cell.as_dvec3() + within
    }

    /// The sites along each axis after which the lattice repeats, and the spacings that they then span.
    pub fn repeat(self) -> [DVec3; 2] {
        match self {
            Self::Square => [DVec3::ONE, DVec3::ONE],
            Self::Triangular => [DVec3::new(1.0, 2.0, 1.0), DVec3::new(1.0, 3f64.sqrt(), 1.0)],
            Self::BodyCentred => [DVec3::new(1.0, 1.0, 2.0), DVec3::ONE],
            Self::ClosePacked => [DVec3::new(1.0, 2.0, 3.0), DVec3::new(1.0, 3f64.sqrt(), 6f64.sqrt())],
        }
    }

    /// Sites along each axis of a region that is `spacings` across, in numbers after which the lattice repeats.
    pub fn counts_for(self, spacings: DVec3) -> DVec3 {
        let [repeat, length] = self.repeat();
        DVec3::select(spacings.cmpgt(DVec3::ZERO), repeat * (spacings / length).round().max(DVec3::ONE), DVec3::ONE)
    }
}

/// A region with its formulas compiled.
pub struct Block {
    pub lattice: Lattice,
    pub corners: [DVec3; 2],
    pub count: UVec3,
    /// It differs where that would have made an uneven lattice.
    pub asked_count: UVec3,
    /// The corners and the `inside` of each later region, which takes this one's place there.
    covers: Vec<([DVec3; 2], Expression)>,
    pub inside: Expression,
    pub held: Expression,
    pub stretch: Option<Expression>,
    pub equal_along: Option<Axis>,
    pub has_equal_masses: bool,
    /// Whether we chose a lattice that would not rest beside the walls.
    pub must_settle: bool,
    pub mass: Option<f64>,
    /// Whether `p` is the pressure, and not the thermal energy.
    pub gives_pressure: bool,
    pub az: Expression,
    fields: Vec<(Entry, Expression)>,
}

impl Block {
    /// The sides of the cell that each site has to itself.
    pub fn cell(&self) -> DVec3 {
        (self.corners[1] - self.corners[0]) / self.count.as_dvec3()
    }

    /// Where each site lies, in cells.
    pub fn places(&self) -> impl Iterator<Item = DVec3> {
        let (UVec3 { x: columns, y: rows, .. }, lattice) = (self.count, self.lattice);
        let cell = move |site| UVec3::new(site % columns, site / columns % rows, site / (columns * rows));
        (0..self.count.element_product()).map(move |site| lattice.site(cell(site)))
    }

    pub fn density(&self) -> &Expression {
        &self.fields[0].1
    }

    pub fn dye(&self) -> &Expression {
        &self.fields[FIELDS.len() - 1].1
    }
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
        let blocks = self.problem.regions.iter().map(|region| self.block(region, &mut sites));
        let mut blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        let shapes: Vec<_> = blocks.iter().map(|block| (block.corners, block.inside.clone())).collect();
        for (place, block) in blocks.iter_mut().enumerate() {
            block.covers = shapes[place + 1..].to_vec();
        }
        Ok(blocks)
    }

    /// Whether a point lies in a region of this shape, which may reach through a periodic edge.
    pub(super) fn lies_in(&self, [low, high]: [DVec3; 2], inside: &Expression, point: &Point) -> bool {
        let x = Domain { origin: low, ..self.domain }.wrap(point.x);
        (0..self.method.dimensions).all(|axis| (low[axis]..high[axis]).contains(&x[axis])) && inside.at(point) != 0.0
    }

    /// Whether a block has gas at a point within its corners.
    pub(super) fn has_gas(&self, block: &Block, point: &Point) -> bool {
        block.inside.at(point) != 0.0
            && !block.covers.iter().any(|(corners, inside)| self.lies_in(*corners, inside, point))
    }

    fn given_count(&self, entries: &[Entry]) -> Result<DVec3, Error> {
        let count = vector(&self.problem, &self.formulas, entries, "count")?.round();
        match entries.iter().zip(count.to_array()).find(|(_, count)| *count < 1.0) {
            Some((entry, count)) => Err(self.problem.fault(entry, format!("a count must be at least 1, not {count}"))),
            None => Ok(count.max(DVec3::ONE)),
        }
    }

    fn block(&self, region: &Region, sites: &mut f64) -> Result<Block, Error> {
        let (problem, formulas) = (&*self.problem, &self.formulas);
        let bounds = problem.bounds.as_ref().expect("a case has a box");
        let mut lattice = region.lattice.as_ref().map_or(Ok(Lattice::Square), |entry| named(problem, entry))?;
        let (min, max) = (region.min.as_ref().unwrap_or(&bounds.min), region.max.as_ref().unwrap_or(&bounds.max));
        let corners = corners(problem, formulas, min, max)?;
        let mut asked_count = match &region.count {
            Some(entries) => self.given_count(entries)?,
            None => lattice.counts_for((corners[1] - corners[0]) * self.values.n / (self.bounds[1] - self.bounds[0]).x),
        };
        let has_equal_masses =
            region.equal_masses.as_ref().map_or(Ok(false), |entry| formulas.flag(problem, entry, "equal_masses"))?;
        let mut count = asked_count;
        // A grid takes only a region's fields, and none of its sites.
        if !self.method.is_grid() {
            count = self.even_count(region, lattice, corners, asked_count);
            let is_left_to_us = [&region.lattice, &region.equal_along].iter().all(|entry| entry.is_none());
            if is_left_to_us && !has_equal_masses && self.values.lattice == DefaultLattice::Auto {
                (lattice, count) = self.quiet_lattice(corners, count);
                asked_count = if region.count.is_some() && lattice == Lattice::Square { asked_count } else { count };
            }
            *sites += count.element_product();
        }
        if *sites > MAX_PARTICLES as f64 {
            let also = if problem.mentions("t_end") { ". This problem also needs more for a later t_end" } else { "" };
            let message = format!(
                "{} would make at least {sites:.3e} particles, and the limit is {MAX_PARTICLES}{also}",
                self.values.n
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
        // A field may be a formula of the others. Those of v and B that are left out are zero.
        let names = all_fields().map(|(name, entry)| {
            let name = if name.eq_ignore_ascii_case("u") { "u" } else { canonical_field(name).unwrap_or(name) };
            (name, entry.text.as_str())
        });
        let with_fields = formulas.with_names(names.chain(FIELDS[2..].iter().map(|name| (*name, "0"))));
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
            with_fields.compile(problem, &entry).map(|expression| (entry, expression))
        };
        let optional = |entry: Option<&Entry>, default| {
            entry.map_or(Ok(Expression::number(default)), |entry| formulas.condition(problem, entry))
        };
        let mass = |entry: &Entry| match formulas.constant(problem, entry)? {
            mass if (LARGEST.recip()..LARGEST).contains(&mass) => Ok(mass),
            mass => Err(problem.fault(entry, format!("mass must be from 1e-100 to 1e100, not {mass}"))),
        };
        let axis = |entry: &Entry| match named::<Axis>(problem, entry)? {
            axis if axis.index() < self.method.dimensions => Ok(axis),
            axis => Err(problem.fault(entry, format!("this problem has no {} axis", axis.name()))),
        };
        let of_lattice = [&region.lattice, &region.stretch, &region.equal_along].into_iter().flatten().next();
        if let Some(entry) = of_lattice.filter(|_| has_equal_masses) {
            return Err(
                problem.fault(entry, "equal_masses places the particles, and takes no lattice, stretch or equal_along")
            );
        }
        Ok(Block {
            lattice,
            corners,
            count: count.as_uvec3(),
            asked_count: asked_count.as_uvec3(),
            covers: Vec::new(),
            inside: optional(region.inside.as_ref(), 1.0)?,
            held: optional(region.held.as_ref(), 0.0)?,
            stretch: region.stretch.as_ref().map(|entry| formulas.compile(problem, entry)).transpose()?,
            equal_along: region.equal_along.as_ref().map(axis).transpose()?,
            has_equal_masses,
            must_settle: lattice == Lattice::BodyCentred
                && region.lattice.is_none()
                && self.domain.has_walls()
                && corners == self.bounds,
            mass: region.mass.as_ref().map(mass).transpose()?,
            gives_pressure: all_fields()
                .find(|(key, _)| canonical_field(key) == Some("p"))
                .is_none_or(|(key, _)| !key.eq_ignore_ascii_case("u")),
            az: problem
                .euler
                .as_ref()
                .map_or(Ok(Expression::number(0.0)), |euler| formulas.compile(problem, &euler.az))?,
            fields: FIELDS.into_iter().map(field).collect::<Result<_, _>>()?,
        })
    }

    pub(super) fn fault_at(&self, entry: &Entry, x: DVec3, name: &str, fault: &str, value: f64) -> Error {
        let written =
            |x: f64| if x == 0.0 || (1e-3..1e6).contains(&x.abs()) { format!("{x:.4}") } else { format!("{x:.4e}") };
        let place = &x.to_array().map(written)[..self.method.dimensions];
        self.problem.fault(entry, format!("{name} {fault}, but is {value} at ({})", place.join(", ")))
    }

    /// The fields of `block` at a point, each checked.
    pub(crate) fn primitive(&self, block: &Block, point: &Point) -> Result<Primitive, Error> {
        let mut values = [0.0; FIELDS.len()];
        for ((value, name), (entry, expression)) in values.iter_mut().zip(FIELDS).zip(&block.fields) {
            *value = expression.at(point);
            let fault = match name {
                _ if !(-LARGEST..LARGEST).contains(value) => "must be finite and below 1e100",
                "rho" if *value <= 0.0 => "must be above zero",
                "p" if *value < 0.0 => "must not be negative",
                "bx" | "by" | "bz" if *value != 0.0 && self.method.matter == Matter::Water => "must be zero in water",
                _ => continue,
            };
            return Err(self.fault_at(entry, point.x, name, fault, *value));
        }
        let [rho, p, vx, vy, vz, bx, by, bz, _] = values;
        Ok(Primitive { rho, p, v: DVec3::new(vx, vy, vz), b: DVec3::new(bx, by, bz) })
    }
}

pub fn check_enough(particles: usize) -> Result<(), Error> {
    if particles < MIN_PARTICLES {
        return Err(Error::Input(format!("this case has {particles} particles, and needs at least {MIN_PARTICLES}")));
    }
    Ok(())
}
