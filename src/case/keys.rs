//! Every key that all problems share. A link's version fixes these defaults, and `first_version` has the earlier ones.

use super::schema::{Group, Key, Kind, Need};
use super::typed::{FromKey, keys};
use super::view::{ColourMap, Projection, ScaleKind, Texture};
use crate::physics::quantity::Quantity;
use crate::physics::{
    Choice, Cleaning, CleaningSpeed, Conductivity, Constants, Evolve, Field, GradientKind, Kernel, Method, Record,
    Resistivity, ResistivitySpeed, Solver, Timesteps, Viscosity, choice,
};

/// The most cells along a side of the analysis's grid.
pub const MAX_GRID: u32 = 4096;

/// The largest size of a number that has units. It leaves room for any system of them, and its cube is finite.
pub const LARGEST: f64 = 1e100;

/// The latest time that a run may reach.
pub const LATEST_TIME: f64 = LARGEST;

/// `www/drawing/plots.ts` says what each shows.
pub const PLOTS: &[&str] = &[
    "auto",
    "divergence",
    "symmetric",
    "error",
    "exchange",
    "energy",
    "magnetic",
    "kinetic",
    "momentum",
    "compression",
    "growth",
    "mach",
    "density",
    "binding",
    "star",
    "iterations",
];

choice!(Processor { Auto = "auto", Gpu = "gpu", Cpu = "cpu" });
choice!(Precision { Auto = "auto", Single = "32", Double = "64" });
choice!(Scheme { Thesis = "thesis", Sharp = "sharp" });
choice!(DefaultLattice { Auto = "auto", Square = "square" });
choice!(Weighting { Mass = "mass", Volume = "volume" });

const fn choice(options: &'static [&'static str]) -> Kind {
    Kind::Choice { options }
}

const fn number(min: f64, max: f64) -> Kind {
    Kind::Number { min, max }
}

const fn integer(min: f64, max: f64) -> Kind {
    Kind::Integer { min, max }
}

keys! {
    Problem {
        n: f64 = "64", integer(4.0, 1e5), "Resolution",
            "Particles along x; for a tube, along its left half. On a grid, cells along x.";
        t_end = "1", number(0.0, LATEST_TIME), "End time",
            "When the run ends.";
        seed: u32 = "1", integer(0.0, 4_294_967_295.0), "Seed",
            "Chooses the random numbers of problems that use any.";
    }
    Engine {
        engine: Processor = "auto", choice(Processor::NAMES), "Engine",
            "auto takes a real GPU if there is one, and else the CPU. gpu also takes a software adapter.";
        precision: Precision = "auto", choice(Precision::NAMES), "Precision",
            "Bits in a number. auto takes 32 unless that would lose the answer. 64 implies the CPU.";
        threads: u32 = "0", integer(0.0, 1024.0), "Threads",
            "CPU threads, or 0 for one a core. Results do not depend on it.",
            needs Cpu;
    }
    Method {
        solver in method = "particles", choice(Solver::NAMES), "Solver",
            "Particles that move with the gas, or a fixed grid of cells that it flows through.";
        scheme = "sharp", choice(Scheme::NAMES), "Scheme",
            "sharp is far truer with few particles. thesis sets the defaults gradients=kernel, slopes=0, resistivity=gradient, cleaning_speed=global and courant=0.2.",
            needs Particles;
        lattice: DefaultLattice = "auto", choice(DefaultLattice::NAMES), "Lattice",
            "For regions that name none. auto takes one that stays still, with about as many particles as were asked for. square takes just that many, in rows and columns.",
            needs Particles FreeLattice;
        gradients in method = "matrix", choice(GradientKind::NAMES), "Gradients",
            "matrix corrects each particle's gradients for how its neighbours lie, so that they are exact for a linear field. It also lets unequal masses rest.",
            needs Particles;
        kernel in method = "cubic", choice(Kernel::NAMES), "Kernel",
            "The smoothing kernel. quintic reaches half as far again, and is less noisy.",
            needs Particles;
        timesteps in method = "global", choice(Timesteps::NAMES), "Time steps",
            "One step for all particles, or for each the longest power of two that it and its neighbours allow. Frozen runs always share one.",
            needs Particles;
        opening_angle in constants = "0.55", number(0.0, 1.0), "Opening angle",
            "Gravity takes a group of particles as one from beyond its radius divided by this. 0 sums every pair.",
            needs Particles Gravity;
        field in method = "induction", choice(Field::NAMES), "Field method",
            "Evolve B itself, or in 2D take it from an Euler potential that particles carry.",
            needs Particles Gas Field;
        evolve in method = "b", choice(Evolve::NAMES), "Evolved field",
            "Evolve B, or B/ρ, which follows the density through orders of magnitude. The default is b_over_rho where sinks can form.",
            needs Particles Gas Motion Field;
        courant in constants = "0.3", number(0.001, 1.0), "Courant number",
            "The time step, as a fraction of a signal's time to cross h. On a grid it is a cell, along all axes together, and the default is 0.8.";
        tensile in constants = "1", number(0.0, 1.0), "Tensile correction",
            "How much of the force on monopoles to subtract. 0 conserves momentum exactly, but strong fields then clump particles.",
            needs Particles Gas Motion Forces Field;
        frozen in method = "0", Kind::Flag, "Frozen gas",
            "Nothing moves, and only the cleaning acts.",
            needs Gas Field;
    }
    Cleaning {
        cleaning in method = "constrained", choice(Cleaning::NAMES), "Cleaning",
            "How divergence is removed. constrained and symmetric conserve energy; unconstrained does not; projection solves for it after each step. A grid takes constrained, none, or parabolic, which diffuses it.";
        sigma in constants = "0.3", number(0.0, 10.0), "Damping σ",
            "How fast ψ decays, in units of c_h/h. 0 leaves the waves undamped. The default is 1 in 3D.",
            needs Waves;
        cleaning_speed in method = "step", choice(CleaningSpeed::NAMES), "Cleaning speed",
            "ψ-waves travel at the fastest wave speed in the box, at each particle's own, or as fast as the time step allows.",
            needs Particles Gas Waves;
        overclean in constants = "1", number(0.01, 1000.0), "Over-cleaning",
            "Multiplies the cleaning speed. The time step shrinks to match.",
            needs Waves;
        subcycles: u32 = "1", integer(1.0, 10_000.0), "Sub-cycles",
            "Cleaning steps for each real step, the real one included. With a tolerance, a value above 1 is the cap.",
            needs Particles Gas Motion Waves;
        subcycle_tolerance: Option<f64> = "off", Kind::Tolerance { min: 1e-15, max: 1.0 }, "Sub-cycle tolerance",
            "Sub-cycle until the mean divergence error is below this, or 1000 times.",
            needs Particles Gas Motion Waves;
        projection_tolerance: f64 = "0.0001", number(1e-15, 1.0), "Projection tolerance",
            "Iterate until the mean divergence error is below this, or 2000 times.",
            needs Particles Projection;
        warm_start in method = "0", Kind::Flag, "Warm start",
            "Each projection starts from the one before, and so needs fewer iterations.",
            needs Particles Motion Projection SharedStep;
        alpha_psi in constants = "0", number(0.0, 1.0), "ψ diffusion",
            "The strength of a diffusion term for ψ.",
            needs Particles Waves;
        psi_compression in constants = "1", Kind::Flag, "ψ compression",
            "Keeps the ½ψ∇·v term, which conserves ψ's energy as the gas is compressed.",
            needs Particles Gas Motion Waves;
    }
    Dissipation {
        ohmic in constants = "0", number(0.0, LARGEST), "Ohmic diffusivity η",
            "Physical resistivity, with its heat. It acts as well as the artificial kind.",
            needs Gas Motion Field;
        shear_viscosity in constants = "0", number(0.0, LARGEST), "Shear viscosity ν",
            "Physical kinematic viscosity, with its heat. It acts as well as the artificial kind.",
            needs Motion Forces;
        slopes in method = "1", Kind::Flag, "Limited slopes",
            "Dissipation acts only on the part of a jump that smooth slopes cannot explain.",
            needs Particles Motion;
        viscosity in method = "mm97", choice(Viscosity::NAMES), "Viscosity",
            "The switch that sets the viscosity's strength α.",
            needs Particles Motion Forces;
        alpha in constants = "1", number(0.0, 10.0), "Viscosity strength α",
            "The fixed α, or a switch's ceiling.",
            needs Particles Motion Forces Viscosity;
        beta in constants = "2", number(0.0, 16.0), "Shock viscosity β",
            "The viscosity's quadratic term, which keeps fast streams from passing through each other.",
            needs Particles Motion Forces Viscosity;
        balsara in method = "0", Kind::Flag, "Less viscosity in shear",
            "Balsara's limiter, which weakens viscosity where the flow shears.",
            needs Particles Motion Forces Viscosity;
        resistivity in method = "relative", choice(Resistivity::NAMES), "Resistivity",
            "The switch that sets the resistivity's strength α_B. shear uses the velocity across each pair instead, and relative all of their relative velocity.",
            needs Particles Gas Motion Field;
        alpha_b in constants = "1", number(0.0, 10.0), "Resistivity strength",
            "The fixed α_B, or a switch's ceiling.",
            needs Particles Gas Motion ResistiveSwitch Field;
        resistivity_speed in method = "fast", choice(ResistivitySpeed::NAMES), "Resistive speed",
            "The wave speed that resistivity scales with.",
            needs Particles Gas Motion ResistiveSwitch Field;
        conductivity in method = "pressure", choice(Conductivity::NAMES), "Conductivity",
            "What sets the speed of thermal conduction.",
            needs Particles Gas Motion Heat;
    }
    Problem {
        then = "", Kind::Text, "Changes on the way",
            "Brush strokes, changed settings and one-off cleanings, each with its step.";
    }
    View {
        show: Quantity = "density", choice(Quantity::NAMES), "Field",
            "The quantity drawn.";
        view: Projection = "map", choice(Projection::NAMES), "View",
            "A map in 2D; a slice, a column average, a column integral or a glow in 3D; or particles against position. schlieren shows the gradient of a map or a slice. The default is slice in 3D and profile in 1D.";
        scale: ScaleKind = "auto", choice(ScaleKind::NAMES), "Scale",
            "How values become colours. auto is diverging for signed quantities, and else linear.";
        colors: ColourMap = "auto", choice(ColourMap::NAMES), "Colours",
            "The colour map. lifted is icefire with faint values made brighter.",
            needs Picture;
        range: Option<[f64; 2]> = "auto", Kind::Numbers { count: 2 }, "Range",
            "The ends of the colour bar, as low:high, in its units. auto fixes them from the initial state.";
        zoom: f64 = "1", number(0.25, 100_000.0), "Zoom",
            "Magnification.",
            needs Picture;
        center: Option<[f64; 2]> = "auto", Kind::Numbers { count: 2 }, "Centre",
            "The middle of the picture, as x:y.",
            needs FixedView Picture;
        follow: bool = "0", Kind::Flag, "Follow",
            "Keeps the densest point, or the heaviest sink, in the middle, and closes in as the density rises.",
            needs Picture;
        slice: f64 = "0.5", number(0.0, 1.0), "Slice",
            "Where a slice cuts the box, from the back (0) to the front (1).",
            needs Slice;
        turn: f64 = "0", number(-180.0, 180.0), "Turn",
            "Degrees by which a 3D view is turned about the z axis.",
            needs Depth;
        tilt: f64 = "0", number(-180.0, 180.0), "Tilt",
            "Degrees by which a 3D view is tilted away from looking down the z axis.",
            needs Depth;
        lines: bool = "0", Kind::Flag, "Field lines",
            "Draws evenly spaced lines of the magnetic field in the picture's plane.",
            needs Gas Picture Field;
        texture: Texture = "none", choice(Texture::NAMES), "Texture",
            "Combs the picture along the magnetic field or the flow, with a grain that runs the way that it points.",
            needs Picture;
        arrows: bool = "0", Kind::Flag, "Velocity arrows",
            "Draws the flow in the picture's plane.",
            needs Picture;
        particles: bool = "0", Kind::Flag, "Particles",
            "Draws each particle as a dot.",
            needs Picture;
        cut: Option<[f64; 4]> = "auto", Kind::Numbers { count: 4 }, "Line cut",
            "Plots the quantity along the line x0:y0:x1:y1.",
            needs Picture;
        plot = "auto", choice(PLOTS), "Plot",
            "What the page plots against time. auto is the problem's choice, as is a plot of something that the run lacks.";
    }
    Analysis {
        analysis = "0", Kind::Flag, "Live analysis",
            "Shows spectra and PDFs in the page as the run goes.";
        grid: u32 = "0", integer(0.0, MAX_GRID as f64), "Grid",
            "Cells along the box's longest side, or 0 for two to each particle spacing, or with solver=grid for its own.";
        weighting: Weighting = "mass", choice(Weighting::NAMES), "Weighting",
            "Whether particles count by their mass or by their volume in interpolating to the grid.",
            needs Particles;
        average_from: f64 = "0", number(0.0, LATEST_TIME), "Average from",
            "Time averages and the fitted growth rate leave out what comes before this time.";
    }
    Page {
        compare: String = "", Kind::Text, "Comparison",
            "Two to four variants, such as cleaning:none,sigma:0,sigma:0.3.";
        sweep: String = "", Kind::Text, "Sweep",
            "A key and its values, such as sigma:0.1:0.3:1.";
        moment: String = "", Kind::Text, "Shared moment",
            "A time to run to, and what the sender's run gave there.";
        lesson = "", Kind::Text, "Lesson",
            "A lesson and its step, such as waves:2. That in lesson_text is named own.";
        lesson_text = "", Kind::Prose, "Own lesson",
            "The Markdown of a lesson of your own.";
        speed = "1", number(0.01, 100.0), "Speed",
            "Playback speed. At 1 a run takes ten seconds, if the machine keeps up.";
        loop = "0", Kind::Flag, "Loop",
            "Starts again at the end.";
        paused = "0", Kind::Flag, "Paused",
            "Opens the page without playing.";
        embed = "0", Kind::Flag, "Embed",
            "Shows the picture with minimal controls.";
        present = "0", Kind::Flag, "Presentation",
            "Shows the picture as large as it can be, with large type.";
        kiosk = "0", Kind::Flag, "Kiosk",
            "A presentation that goes through the showpieces, and starts afresh when it is left alone.";
    }
}

/// Keys that say how the page opens. A case's own link leaves them out.
pub const OPENING_KEYS: [&str; 4] = [key!(paused), key!(embed), key!(present), key!(kiosk)];

/// Keys that shape a link rather than a run.
pub const LINK_KEYS: [&str; 4] = ["v", "problem", "file", "z"];

pub fn key_named(name: &str) -> Option<&'static Key> {
    KEYS.iter().find(|key| key.name == name)
}

pub fn is_link_key(name: &str) -> bool {
    LINK_KEYS.contains(&name) || key_named(name).is_some()
}
