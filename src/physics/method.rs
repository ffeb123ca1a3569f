//! Which equations to solve, and their coefficients.

use super::record;

/// A setting with named values. The names are those of links, and of the WGSL constants.
pub trait Choice: Copy + 'static {
    const ALL: &'static [Self];
    const NAMES: &'static [&'static str];

    fn index(self) -> usize;

    fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }

    fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|known| *known == name).map(|index| Self::ALL[index])
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $crate::physics::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($text),+];

            fn index(self) -> usize {
                self as usize
            }
        }
    };
}
pub(crate) use choice;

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
    /// The method's numbers. The GPU reads them from a uniform buffer, so changing one
    /// compiles nothing.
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
        padding_1,
        padding_2,
        padding_3,
    }
}

/// The equations of a run.
#[derive(Clone, Copy)]
pub struct Method {
    pub dimensions: usize,
    pub kernel: Kernel,
    pub matter: Matter,
    pub eos: Eos,
    pub timesteps: Timesteps,
    pub gravity: bool,
    pub field: Field,
    pub cleaning: Cleaning,
    pub cleaning_speed: CleaningSpeed,
    pub viscosity: Viscosity,
    pub balsara: bool,
    pub resistivity: Resistivity,
    pub resistivity_speed: ResistivitySpeed,
    pub conductivity: Conductivity,
    pub constants: Constants<f64>,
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

    /// This method, if it makes the default choices, written so that a compiler can see them.
    #[inline(always)]
    pub fn as_usual(&self) -> Option<Self> {
        let usual = Self {
            kernel: Kernel::Cubic,
            matter: Matter::Gas,
            cleaning: Cleaning::Constrained,
            balsara: false,
            resistivity: Resistivity::Gradient,
            resistivity_speed: ResistivitySpeed::Fast,
            conductivity: Conductivity::Pressure,
            constants: Constants { alpha_psi: 0.0, ..self.constants },
            ..*self
        };
        let choices = |m: &Self| (m.kernel, m.matter, m.cleaning, m.balsara, m.resistivity, m.resistivity_speed);
        let conducts_as_usual = self.conductivity == usual.conductivity || !self.has_heat();
        (choices(self) == choices(&usual) && conducts_as_usual && self.constants.alpha_psi == 0.0).then_some(usual)
    }
}
