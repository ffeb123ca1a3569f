//! Which equations to solve, and their coefficients.

use super::choice::method;
use super::{Choice, choice, record};

choice!(Kernel { Cubic = "cubic", Quintic = "quintic" });
choice!(
    /// Water has the Tait equation of state, a fixed h and an evolved density.
    Matter { Gas = "gas", Water = "water" }
);
choice!(
    /// A gas's equation of state. Only an adiabatic gas evolves its thermal energy.
    Eos { Adiabatic = "adiabatic", Isothermal = "isothermal", Barotropic = "barotropic" }
);
choice!(Timesteps { Global = "global", Individual = "individual" });
choice!(Field { Induction = "induction", Euler = "euler" });
choice!(Cleaning {
    Constrained = "constrained",
    None = "none",
    Symmetric = "symmetric",
    Unconstrained = "unconstrained",
    Projection = "projection",
});
choice!(CleaningSpeed { Global = "global", Local = "local" });
choice!(Viscosity { Mm97 = "mm97", Compression = "compression", Fixed = "fixed", None = "none" });
choice!(Resistivity {
    Gradient = "gradient",
    Shear = "shear",
    Pm05 = "pm05",
    Laplacian = "laplacian",
    Fixed = "fixed",
    None = "none",
});
choice!(ResistivitySpeed { Fast = "fast", Alfven = "alfven" });
choice!(Conductivity {
    Pressure = "pressure",
    Gradient = "gradient",
    Approach = "approach",
    Shear = "shear",
    None = "none",
});

impl Cleaning {
    /// Whether the scheme carries divergence away in ψ-waves.
    pub fn has_waves(self) -> bool {
        !matches!(self, Self::None | Self::Projection)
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
        /// Stirring: the rms acceleration, how long a pattern lasts, ζ, and the box's side.
        stir_acceleration,
        stir_time,
        solenoidal,
        stir_length,
        /// The seed in halves of 16 bits, which `f32` holds exactly.
        seed_low,
        seed_high,
    }
}

method! {
    kernel: Kernel = Kernel::Cubic,
    matter: Matter = Matter::Gas,
    eos: Eos,
    timesteps: Timesteps,
    gravity: bool,
    field: Field,
    cleaning: Cleaning = Cleaning::Constrained,
    cleaning_speed: CleaningSpeed,
    viscosity: Viscosity,
    balsara: bool = false,
    resistivity: Resistivity = Resistivity::Gradient,
    resistivity_speed: ResistivitySpeed = ResistivitySpeed::Fast,
    conductivity: Conductivity = Conductivity::Pressure,
}

impl Method {
    #[inline(always)]
    pub fn has_heat(&self) -> bool {
        self.eos == Eos::Adiabatic
    }

    #[inline(always)]
    pub fn is_individual(&self) -> bool {
        self.timesteps == Timesteps::Individual
    }

    #[inline(always)]
    pub fn has_sinks(&self) -> bool {
        self.constants.sink_radius > 0.0
    }

    #[inline(always)]
    pub fn has_stirring(&self) -> bool {
        self.constants.stir_acceleration > 0.0
    }

    #[inline(always)]
    pub fn has_orbit(&self) -> bool {
        self.constants.orbit != 0.0
    }

    /// What follows from the choices and the numbers, by the names of its WGSL constants.
    pub fn traits(&self) -> [(&'static str, bool); 5] {
        [
            ("HAS_SINKS", self.has_sinks()),
            ("HAS_STIRRING", self.has_stirring()),
            ("HAS_ORBIT", self.has_orbit()),
            ("DIFFUSES_PSI", self.constants.alpha_psi > 0.0),
            // Whether any of the last fields of `Particle` is in use.
            ("HAS_EXTRAS", self.gravity || self.is_individual() || self.balsara),
        ]
    }

    /// This method, if it makes the default choices, written so that a compiler can see them.
    #[inline(always)]
    pub fn as_usual(&self) -> Option<Self> {
        let usual = Self { constants: Constants { alpha_psi: 0.0, ..self.constants }, ..self.with_usual_choices() };
        let conductivity = if self.has_heat() { self.conductivity } else { usual.conductivity };
        (Self { conductivity, ..*self }.chooses_like(&usual) && self.constants.alpha_psi == 0.0).then_some(usual)
    }
}
