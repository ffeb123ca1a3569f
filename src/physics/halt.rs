//! Why a run stands still.

use super::{Choice, Real, choice};

choice!(
    /// Why the engine is ignoring passes. Of two faults in one step, the later in this list is reported.
    Halt {
        Running = "running",
        Arrived = "arrived",
        ListFull = "list_full",
        KernelTooWide = "kernel_too_wide",
        NoSmoothingLength = "no_smoothing_length",
        Leak = "leak",
        NegativeHeat = "negative_heat",
        OutOfRange = "out_of_range",
        EnergyGrew = "energy_grew",
        StepCollapsed = "step_collapsed",
        Met = "met",
    }
);

impl Halt {
    /// Its index where `is_so`, and else that of `Running`.
    #[inline(always)]
    pub fn raised<R: Real>(self, is_so: R::Mask) -> R {
        R::select(is_so, R::of(self.index() as f64), R::zero())
    }

    pub fn at(index: usize) -> Self {
        Self::ALL.get(index).copied().unwrap_or(Self::OutOfRange)
    }
}
