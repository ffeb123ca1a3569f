//! What a problem file may hold, with a sentence on each, for the editor.

use serde::Serialize;

use crate::case::catalogue::PROBLEMS;
use crate::case::keys::KEYS;
use crate::case::keys::Scheme;
use crate::case::lattice::Lattice;
use crate::case::schema::{Group, Key, Kind};
use crate::physics::quantity::Quantity;
use crate::physics::{Choice, Eos, Matter};

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FileSchema {
    pub entries: Vec<FileEntry>,
    /// What formulas may use, each with its help.
    pub variables: &'static [(&'static str, &'static str)],
    pub functions: &'static [(&'static str, &'static str)],
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FileEntry {
    pub name: &'static str,
    pub help: &'static str,
    pub holds: Holds,
    /// Those of a table, or of each table of a list.
    pub entries: Vec<FileEntry>,
    /// If there are any, the value is one of these.
    pub words: Vec<&'static str>,
}

/// `plain` is text or a number that is no formula.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Holds {
    Table,
    List,
    Formula,
    Plain,
}

impl FileSchema {
    pub fn new() -> Self {
        Self { entries: whole_file(), variables: VARIABLES, functions: FUNCTIONS }
    }
}

fn plain(name: &'static str, help: &'static str) -> FileEntry {
    FileEntry { name, help, holds: Holds::Plain, entries: Vec::new(), words: Vec::new() }
}

fn formula(name: &'static str, help: &'static str) -> FileEntry {
    FileEntry { holds: Holds::Formula, ..plain(name, help) }
}

fn word(name: &'static str, help: &'static str, words: &[&'static str]) -> FileEntry {
    FileEntry { words: words.into(), ..plain(name, help) }
}

fn table(name: &'static str, help: &'static str, entries: Vec<FileEntry>) -> FileEntry {
    FileEntry { holds: Holds::Table, entries, ..plain(name, help) }
}

fn list(name: &'static str, help: &'static str, entries: Vec<FileEntry>) -> FileEntry {
    FileEntry { holds: Holds::List, entries, ..plain(name, help) }
}

fn defaults() -> Vec<FileEntry> {
    let entry = |key: &Key| match key.kind {
        Kind::Choice { options } => word(key.name, key.help, options),
        Kind::Number { .. } | Kind::Integer { .. } => formula(key.name, key.help),
        _ => plain(key.name, key.help),
    };
    KEYS.iter().filter(|key| key.group != Group::Page).map(entry).collect()
}

fn whole_file() -> Vec<FileEntry> {
    vec![
        plain("version", "The format's version, which is 1."),
        word(
            "extends",
            "A built-in problem that gives whatever this file leaves out.",
            &PROBLEMS.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
        ),
        plain("title", "The problem's name, for people."),
        plain("summary", "One sentence that says what happens."),
        plain("group", "A built-in problem's heading in the gallery."),
        plain("order", "A built-in problem's place in the gallery."),
        formula("dimensions", "1, 2 or 3."),
        table("note", "What the page says of the problem.", note()),
        table("defaults", "Values for link keys and parameters. t_end may be a formula.", defaults()),
        table(
            "thesis_defaults",
            "Values for the keys of a scheme, which hold only with scheme=thesis.",
            defaults().into_iter().filter(|entry| Scheme::Thesis.part(entry.name).is_some()).collect(),
        ),
        list("parameter", "A number that becomes a link key and a control.", parameter()),
        table("define", "Named formulas, which may use each other in any order.", Vec::new()),
        table("physics", "The matter and its forces.", physics()),
        plain("units", "For particles from a file: the units that it names."),
        plain("view_only", "For particles from a file: why they cannot be moved."),
        table("box", "Where the problem lies, and what its edges do.", bounds()),
        list("region", "A part of the box that is filled with particles.", region()),
        table("fields", "The first state, as formulas of position. What is left out is zero.", fields()),
        table("euler", "The field's potential, for field=euler.", euler()),
        table("view", "What the page shows first, and offers.", view()),
        table("reference", "The true solution, which the run is measured against.", reference()),
    ]
}

fn note() -> Vec<FileEntry> {
    vec![
        plain("sky", "Where in the sky this happens."),
        plain("watch", "What to watch for."),
        plain("physics", "What of it is real."),
        plain("artefact", "What of it belongs to the method."),
        plain("source", "Where the problem comes from."),
    ]
}

fn parameter() -> Vec<FileEntry> {
    vec![
        plain("key", "Its name in links and formulas."),
        formula("default", "A number or a formula."),
        plain("min", "The least that it may be."),
        plain("max", "The most that it may be."),
        plain("label", "What its control is called."),
        plain("help", "A sentence for its control."),
    ]
}

fn physics() -> Vec<FileEntry> {
    vec![
        formula("acceleration", "A list of formulas of position and time, one for each dimension."),
        formula("flow", "A velocity that is imposed, as a list of formulas. No force then acts."),
        formula("carry", "Whether an imposed flow carries the particles."),
        word("matter", "gas, or water, which needs sound_speed and rest_density.", Matter::NAMES),
        word("eos", "The equation of state. isothermal and barotropic need sound_speed.", Eos::NAMES),
        formula("gamma", "The adiabatic index, 5/3 if absent."),
        formula("sound_speed", "That of water, or of a gas whose temperature is set."),
        formula("rest_density", "The density at which water has no pressure."),
        formula("warm_density", "Below this density a barotropic gas is warm."),
        formula("opaque_density", "Above this density a barotropic gas heats up."),
        formula("spring", "The ω of a force −ω²r."),
        formula("orbit", "A shearing box's Ω."),
        formula("shear", "A shearing box's q, 1.5 if absent."),
        formula("gravity", "true for self-gravity, in 3D. It is periodic in a periodic box."),
        formula("isolated", "true if the gas pulls on itself alone, and its periodic images do not."),
        formula("sink_density", "The density at which a sink may form."),
        formula("sink_radius", "The distance from which a sink takes gas."),
        formula("stir_acceleration", "The rms of random stirring."),
        formula("stir_time", "How long the stirring's pattern lasts."),
        formula("solenoidal", "The share of the stirring that does not squeeze, 1 if absent."),
        formula("length_unit", "One unit of length, in cm."),
        formula("mass_unit", "One unit of mass, in g."),
        formula("time_unit", "One unit of time, in seconds. If it is left out, G = 1 fixes it."),
    ]
}

fn bounds() -> Vec<FileEntry> {
    vec![
        formula("min", "The low corner, with one value for each dimension."),
        formula("max", "The high corner, with one value for each dimension."),
        formula("periodic", "For each axis, whether it wraps round. It does unless it has walls."),
        formula("walls", "For each axis, whether it ends in reflecting walls."),
        formula("crossed", "For each axis, whether the field crosses its walls. Left out, the first field shows that."),
    ]
}

fn region() -> Vec<FileEntry> {
    vec![
        word("lattice", "How the particles are arranged.", Lattice::NAMES),
        formula("min", "The low corner. It is the box's if absent."),
        formula("max", "The high corner. It is the box's if absent."),
        formula("count", "The number of particles along each axis, usually in terms of n."),
        formula("inside", "A formula that is true where there are particles."),
        formula("held", "A formula that is true where particles keep their state, and coast."),
        formula("mass", "A total to share equally among the particles."),
        formula("stretch", "A factor on each particle's position."),
        word(
            "equal_along",
            "An axis along which rows are moved until equal masses give the density.",
            &["x", "y", "z"],
        ),
        formula("equal_masses", "true scatters particles of one mass, and lets them settle."),
        table("fields", "Fields for this region alone.", fields()),
    ]
}

fn fields() -> Vec<FileEntry> {
    vec![
        formula("rho", "Density."),
        formula("p", "Pressure. Give this or u."),
        formula("u", "Thermal energy for each unit of mass. Give this or p."),
        formula("vx", "Velocity along x."),
        formula("vy", "Velocity along y."),
        formula("vz", "Velocity along z."),
        formula("bx", "Magnetic field along x, with μ₀ = 1."),
        formula("by", "Magnetic field along y, with μ₀ = 1."),
        formula("bz", "Magnetic field along z, with μ₀ = 1."),
        formula("dye", "A number that each particle keeps, and that changes nothing."),
    ]
}

fn euler() -> Vec<FileEntry> {
    vec![formula("az", "The periodic part of the potential."), formula("background", "A uniform field, as [bx, by].")]
}

fn view() -> Vec<FileEntry> {
    vec![
        plain("opening", "The settings that the gallery opens the problem with, as in a link."),
        plain("controls", "The keys that the page keeps in view."),
        plain("plot", "What the first plot shows."),
        formula("along", "A formula for a profile's horizontal axis."),
        formula("growth", "The growth rate that linear theory gives."),
        formula("ranges", "The ends of a colour bar, as ranges.density = [low, high]."),
        plain("comparisons", "A ready comparison, as comparisons.\"Title\" = a value for compare."),
        plain("showpieces", "A ready case, as showpieces.\"Title\" = settings as in a link."),
    ]
}

fn reference() -> Vec<FileEntry> {
    vec![
        word("kind", "How the true solution is known.", &["riemann", "fields", "drop", "curve"]),
        word("quantity", "What the error is taken in, whatever is drawn.", Quantity::NAMES),
        plain("curve", "The true size at some times, as [[time, size], …]."),
        table("fields", "The solution's formulas, which may use t.", fields()),
    ]
}

const VARIABLES: &[(&str, &str)] = &[
    ("x", "Position."),
    ("y", "Position."),
    ("z", "Position."),
    ("t", "Time."),
    ("pi", "3.14159…"),
    ("n", "The resolution."),
    ("t_end", "When the run ends."),
    ("ohmic", "The physical resistivity η."),
    ("shear_viscosity", "The physical viscosity ν."),
];

const FUNCTIONS: &[(&str, &str)] = &[
    ("if", "if(test, yes, no)"),
    ("abs", "abs(a): its size."),
    ("sign", "sign(a): −1, 0 or 1."),
    ("sqrt", "sqrt(a): its square root."),
    ("exp", "exp(a): e to that power."),
    ("ln", "ln(a): the natural logarithm."),
    ("log", "log(a): the natural logarithm."),
    ("pow", "pow(a, b): a to the power b."),
    ("hypot", "hypot(a, b): √(a² + b²)."),
    ("log10", "log10(a): the logarithm to base ten."),
    ("sin", "sin(a), of radians."),
    ("cos", "cos(a), of radians."),
    ("tan", "tan(a), of radians."),
    ("asin", "asin(a), in radians."),
    ("acos", "acos(a), in radians."),
    ("atan", "atan(a), in radians."),
    ("sinh", "sinh(a)"),
    ("cosh", "cosh(a)"),
    ("tanh", "tanh(a): a smooth step from −1 to 1."),
    ("atan2", "atan2(y, x): the angle of a point."),
    ("floor", "floor(a): rounded down."),
    ("ceil", "ceil(a): rounded up."),
    ("round", "round(a): the nearest whole number."),
    ("mod", "mod(a, b): the remainder, with the sign of b."),
    ("min", "min(a, b): the lesser."),
    ("max", "max(a, b): the greater."),
    ("clamp", "clamp(a, low, high): a, kept between the two."),
    ("smoothstep", "smoothstep(first, last, a): smoothly from 0 at first to 1 at last."),
    ("random", "random(k): uniform from 0 to 1, and different for each particle, seed and k."),
];
