//! Which equations to solve, and their coefficients.

use super::choice::method;
use super::{Choice, Coefficient, Particle, Real, choice, record};

choice!(Solver { Particles = "particles", Grid = "grid" });
choice!(Kernel { Cubic = "cubic", Quintic = "quintic" });
choice!(
    /// Water has the Tait equation of state, a fixed h and an evolved density.
    Matter { Gas = "gas", Water = "water" }
);
choice!(
    /// A gas's equation of state. Only an adiabatic gas evolves its thermal energy.
    Eos { Adiabatic = "adiabatic", Isothermal = "isothermal", Barotropic = "barotropic" }
);
choice!(
    /// What the problem's own formulas give, if anything.
    Drive { None = "none", Acceleration = "acceleration", Flow = "flow" }
);
choice!(GradientKind { Kernel = "kernel", Matrix = "matrix" });
choice!(Timesteps { Global = "global", Individual = "individual" });
choice!(Field { Induction = "induction", Euler = "euler" });
choice!(Evolve { B = "b", BOverRho = "b_over_rho" });
choice!(Cleaning {
    Constrained = "constrained",
    None = "none",
    Symmetric = "symmetric",
    Unconstrained = "unconstrained",
    Projection = "projection",
    Parabolic = "parabolic",
});
choice!(CleaningSpeed { Global = "global", Local = "local", Step = "step" });
choice!(Viscosity {
    Mm97 = "mm97",
    Compression = "compression",
    Fixed = "fixed",
    None = "none",
    Cd10 = "cd10",
    Rh12 = "rh12",
});
choice!(Resistivity {
    Gradient = "gradient",
    Shear = "shear",
    Pm05 = "pm05",
    Laplacian = "laplacian",
    Fixed = "fixed",
    None = "none",
    Relative = "relative",
    Exact = "exact",
    OneNorm = "one_norm",
    Curl = "curl",
    Fading = "fading",
    Dehnen = "dehnen",
    Twice = "twice",
    TwiceExact = "twice_exact",
});
choice!(ResistivitySpeed { Fast = "fast", Alfven = "alfven", Viscous = "viscous" });
choice!(Conductivity {
    Pressure = "pressure",
    Gradient = "gradient",
    Approach = "approach",
    Shear = "shear",
    None = "none",
    Signed = "signed",
    Pm05 = "pm05",
    Rh12 = "rh12",
    Speed = "speed",
    Strain = "strain",
});

impl Solver {
    /// What it cuts the gas into.
    pub fn elements(self) -> &'static str {
        if self == Self::Grid { "cells" } else { "particles" }
    }
}

impl Evolve {
    /// The default, which `ideal_mhd::field_gain` explains.
    pub fn suited_to(has_sinks: bool) -> Self {
        if has_sinks { Self::BOverRho } else { Self::B }
    }
}

impl Cleaning {
    /// Whether the scheme carries divergence away in ψ-waves.
    #[inline(always)]
    pub fn has_waves(self) -> bool {
        !matches!(self, Self::None | Self::Projection | Self::Parabolic)
    }
}

record! {
    /// The method's numbers. Each is set by the key of its own name, if there is one. The GPU reads
    /// them from a uniform buffer, so changing one compiles nothing.
    Constants {
        gamma,
        /// Of water, or of a gas that is not adiabatic.
        sound_speed,
        /// Water only.
        rest_density,
        /// ω of the external force −ω²**r**.
        spring,
        courant,
        /// β̂.
        tensile,
        sigma,
        overclean,
        /// 1 keeps the ½χ∇·v term, and 0 drops it.
        psi_compression,
        alpha_psi,
        alpha,
        beta,
        alpha_b,
        /// The physical diffusivities η and ν.
        ohmic,
        shear_viscosity,
        h_tolerance,
        /// The uniform field that goes with the Euler potential.
        background_x,
        background_y,
        /// Barotropic gas: below half this density it is warm.
        warm_density,
        /// Barotropic gas: above this density it holds its heat.
        opaque_density,
        /// The shearing box's orbital rate Ω₀, and q = −d ln Ω/d ln r.
        orbit,
        shear,
        opening_angle,
        sink_density,
        /// Zero where no sink may form.
        sink_radius,
        /// Stirring: the rms acceleration, how long a pattern lasts, and ζ.
        stir_acceleration,
        stir_time,
        solenoidal,
        /// The box's low corner, and its length along each periodic axis.
        corner_x,
        corner_y,
        corner_z,
        period_x,
        period_y,
        period_z,
        /// Periodic gravity: the radius of the clouds of `ewald`.
        cloud_radius,
        /// The seed in halves of 16 bits, which `f32` holds exactly.
        seed_low,
        seed_high,
        /// Above zero, positions are whole numbers of this, and each particle keeps its `remainder`.
        grain,
        /// The velocity that the gas shares at the start.
        bulk_x,
        bulk_y,
        bulk_z,
        /// 1 for an axis whose walls the field crosses, and else 0.
        crossed_x,
        crossed_y,
        crossed_z,
    }
}

method! {
    solver: Solver,
    frozen: bool,
    kernel: Kernel = Kernel::Cubic,
    gradients: GradientKind = GradientKind::Kernel,
    matter: Matter = Matter::Gas,
    eos: Eos,
    timesteps: Timesteps,
    gravity: bool,
    periodic_gravity: bool,
    walls: bool,
    holds: bool,
    weighs: bool,
    dye: bool,
    drive: Drive,
    fixed_particles: bool,
    field: Field,
    evolve: Evolve,
    cleaning: Cleaning = Cleaning::Constrained,
    cleaning_speed: CleaningSpeed = CleaningSpeed::Global,
    warm_start: bool = false,
    slopes: bool = false,
    viscosity: Viscosity,
    balsara: bool = false,
    resistivity: Resistivity = Resistivity::Gradient,
    resistivity_speed: ResistivitySpeed = ResistivitySpeed::Fast,
    conductivity: Conductivity = Conductivity::Pressure,
    senses: bool = false,
}

/// The method as a formula over `R` takes it.
pub type MethodOf<R> = Method<<R as Real>::Coefficient>;

impl<C: Coefficient> Method<C> {
    #[inline(always)]
    pub fn has_heat(&self) -> bool {
        self.eos == Eos::Adiabatic
    }

    /// Whether a grid's cells hold their total energy. An imposed flow conserves none.
    #[inline(always)]
    pub fn counts_energy(&self) -> bool {
        self.has_heat() && self.drive != Drive::Flow
    }

    pub fn is_grid(&self) -> bool {
        self.solver == Solver::Grid
    }

    #[inline(always)]
    pub fn is_individual(&self) -> bool {
        self.timesteps == Timesteps::Individual
    }

    #[inline(always)]
    pub fn has_sinks(&self) -> bool {
        !self.constants.sink_radius.is_zero()
    }

    #[inline(always)]
    pub fn has_stirring(&self) -> bool {
        !self.constants.stir_acceleration.is_zero()
    }

    #[inline(always)]
    pub fn has_orbit(&self) -> bool {
        !self.constants.orbit.is_zero()
    }

    #[inline(always)]
    pub fn has_spring(&self) -> bool {
        !self.constants.spring.is_zero()
    }

    #[inline(always)]
    pub fn has_shear_viscosity(&self) -> bool {
        !self.constants.shear_viscosity.is_zero()
    }

    #[inline(always)]
    pub fn diffuses_psi(&self) -> bool {
        !self.constants.alpha_psi.is_zero()
    }

    /// Whether any of the built-in forces that need no neighbours acts.
    pub fn has_body_force(&self) -> bool {
        self.has_spring() || self.gravity || self.has_stirring() || self.has_orbit()
    }

    /// The same, or the problem's own acceleration or flow.
    pub fn is_forced(&self) -> bool {
        self.has_body_force() || self.drive != Drive::None
    }

    pub fn crossed_walls(&self) -> [bool; 3] {
        [self.constants.crossed_x, self.constants.crossed_y, self.constants.crossed_z].map(|crossed| !crossed.is_zero())
    }

    /// Whether the problem's acceleration or its spring may press the gas against a wall.
    #[inline(always)]
    pub fn leans_on_walls(&self) -> bool {
        self.walls && (self.drive == Drive::Acceleration || self.has_spring())
    }

    #[inline(always)]
    pub fn splits_positions(&self) -> bool {
        !self.constants.grain.is_zero()
    }

    #[inline(always)]
    pub fn has_diffusion(&self) -> bool {
        !self.constants.ohmic.is_zero() || self.has_shear_viscosity()
    }

    #[inline(always)]
    pub fn has_matrix(&self) -> bool {
        self.gradients == GradientKind::Matrix
    }

    /// See `monopoles`.
    #[inline(always)]
    pub fn hands_back_tension(&self) -> bool {
        self.has_matrix() && self.gravity
    }

    #[inline(always)]
    pub fn evolves_b_over_rho(&self) -> bool {
        self.evolve == Evolve::BOverRho
    }

    #[inline(always)]
    pub fn cleans_by_step(&self) -> bool {
        self.cleaning_speed == CleaningSpeed::Step && self.cleaning.has_waves()
    }

    /// Whether any term needs each particle's `Gradients`.
    #[inline(always)]
    pub fn needs_gradients(&self) -> bool {
        self.has_matrix() || self.slopes || self.cleans_by_step() || self.senses
    }

    /// Whether a switch, or the divergence that drives ψ, needs the neighbours' gradients, and so a pass ahead of it.
    #[inline(always)]
    pub fn needs_gradients_first(&self) -> bool {
        (self.has_matrix() && self.cleaning == Cleaning::Symmetric) || self.senses
    }
}

impl Method {
    /// With the terms that only some particles need: those for held ones, and for the weights of `volumes`.
    pub fn for_particles(self, particles: &[Particle<f64>]) -> Self {
        let weighs = self.has_matrix() && particles.iter().any(|own| own.overweight != 0.0);
        Self { holds: particles.iter().any(Particle::is_held), weighs, ..self }
    }

    /// This method, if it makes the default choices, written so that a compiler can see them.
    #[inline(always)]
    pub fn as_usual(&self) -> Option<Self> {
        self.written_as(Self { weighs: false, ..self.with_usual_choices() })
    }

    /// The same for the sharp scheme's.
    #[inline(always)]
    pub fn as_sharp(&self) -> Option<Self> {
        self.written_as(Self {
            gradients: GradientKind::Matrix,
            slopes: true,
            resistivity: Resistivity::Relative,
            cleaning_speed: CleaningSpeed::Step,
            ..self.with_usual_choices()
        })
    }

    /// `usual`, if it differs from this method only in what no sum over neighbours can tell.
    #[inline(always)]
    fn written_as(&self, usual: Self) -> Option<Self> {
        let alike = Self {
            conductivity: if self.has_heat() { self.conductivity } else { usual.conductivity },
            cleaning_speed: if self.cleans_by_step() { CleaningSpeed::Step } else { CleaningSpeed::Global },
            resistivity_speed: if self.resistivity == Resistivity::Relative {
                usual.resistivity_speed
            } else {
                self.resistivity_speed
            },
            ..*self
        };
        (alike.chooses_like(&usual) && !self.diffuses_psi() && !self.splits_positions())
            .then_some(Self { constants: Constants { alpha_psi: 0.0, grain: 0.0, ..self.constants }, ..usual })
    }
}
