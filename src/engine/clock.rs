//! The numbers that belong to a run as a whole, and how each pass changes them.
//! `shaders/clock.wgsl` does the same on the GPU.

use super::Convergence;
use crate::physics::diagnostics::{Progress, Totals};
use crate::physics::individual_steps::{Schedule, TICKS, ticks_allowed, whole_step};
use crate::physics::time_step::{StepTotals, finest_step};
use crate::physics::{Halt, Method, TINY};

/// A step that has failed is taken again at this share of its length.
pub const RETRIED_SHARE: f64 = 1.0 / 16.0;

/// The error is judged against the previous iteration's largest field, so aim a little lower.
pub const TOLERANCE_MARGIN: f64 = 0.99;

/// One of the clock's numbers, for an engine that stores them in its own way.
pub enum Slot<'a> {
    Time(&'a mut f64),
    Number(&'a mut f64),
    Count(&'a mut u32),
    Flag(&'a mut bool),
    Halt(&'a mut Halt),
}

/// Declares `Clock`. The GPU's clock, and its WGSL struct, follow from this.
macro_rules! clock {
    (@first) => { Default::default() };
    (@first $first:expr) => { $first };
    ($($(#[$doc:meta])* $field:ident: $type:ty as $slot:ident $(= $first:expr)?,)+) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Clock { $($(#[$doc])* pub $field: $type,)+ }

        impl Default for Clock {
            fn default() -> Self {
                Self { $($field: clock!(@first $($first)?),)+ }
            }
        }

        impl Clock {
            pub const LEN: usize = [$(stringify!($field)),+].len();

            pub fn slots(&mut self) -> [(&'static str, Slot<'_>); Self::LEN] {
                [$((stringify!($field), Slot::$slot(&mut self.$field))),+]
            }
        }
    };
}

clock! {
    time: f64 as Time,
    /// The time that steps may not pass.
    aim: f64 as Time,
    step: u32 as Count,
    halt: Halt as Halt = Halt::Running,
    /// The length of the step under way, and of the part of it that the next drift covers.
    length: f64 as Number,
    dt: f64 as Number,
    /// The longest stable step from the last finished state, and the shortest that any particle needs.
    stable_dt: f64 as Number,
    finest_dt: f64 as Number,
    /// Individual steps: the ticks that `dt` spans, the tick at which it ends, and the substeps so far.
    substep_ticks: u32 as Count,
    tick: u32 as Count,
    substeps: u32 as Count,
    largest_speed: f64 as Number,
    largest_field: f64 as Number,
    energy: f64 as Number,
    /// Energy that damping has taken from ψ since the start.
    lost: f64 as Number,
    /// Energy that has gone into sinks since the start, and is not in their motion.
    sink_energy: f64 as Number,
    /// What the problem's acceleration has done since the start, and its latest rate.
    work: f64 as Number,
    power: f64 as Number,
    energy_limit: f64 as Number = f32::MAX.into(),
    shortest_dt: f64 as Number,
    /// When an iteration ends: the mean divergence error to get below, and the most iterations.
    tolerance: f64 as Number,
    cap: u32 as Count,
    /// Whether the passes of an iteration have nothing left to do.
    settled: bool as Flag,
    /// Sub-cycles or projection iterations: in the latest step, and since the start.
    iterations: u32 as Count,
    total_iterations: u32 as Count,
    /// Steps whose iterations reached their cap before their tolerance.
    capped_steps: u32 as Count,
    /// Conjugate gradients: the residual's norm, and how much of the old direction to keep.
    residual_norm: f64 as Number,
    memory: f64 as Number,
}

/// What a row of history is made from.
#[derive(Clone, Copy)]
pub struct Sample {
    pub clock: Clock,
    pub totals: Totals<f64>,
}

impl Clock {
    pub fn aim(&mut self, target: f64) {
        self.aim = target;
        if self.halt == Halt::Arrived {
            self.halt = Halt::Running;
        }
    }

    pub fn begin_step(&mut self) {
        if self.time + self.stable_dt > self.aim {
            self.halt = Halt::Arrived;
        } else {
            self.start(self.stable_dt, self.time + self.stable_dt);
        }
    }

    pub fn begin_short_step(&mut self) {
        self.start(self.aim - self.time, self.aim);
    }

    fn start(&mut self, dt: f64, end: f64) {
        (self.length, self.dt, self.tick, self.substeps) = (dt, dt, 0, 0);
        self.time = end;
        self.step += 1;
        self.settled = false;
        self.iterations = 0;
    }

    pub fn begin_rest(&mut self) {
        (self.length, self.dt, self.substep_ticks) = (0.0, 0.0, 0);
        self.settled = false;
    }

    pub fn shorten(&mut self) {
        self.stable_dt *= RETRIED_SHARE;
    }

    pub fn tick_length(&self) -> f64 {
        self.length / f64::from(TICKS)
    }

    /// The time that the particles have drifted to. `time` is already that of the step's end.
    pub fn now(&self, method: &Method) -> f64 {
        self.time - if method.is_individual() { self.tick_length() * f64::from(TICKS - self.tick) } else { 0.0 }
    }

    /// Moves on to the next tick at which any step ends.
    pub fn substep(&mut self, schedule: &Schedule<f64>, sink_rate: f64) {
        let sink_rate = sink_rate * self.tick_length();
        self.substep_ticks =
            (TICKS - schedule.shortfall as u32).min(ticks_allowed(sink_rate, self.tick.into(), false) as u32);
        self.dt = self.tick_length() * f64::from(self.substep_ticks);
        self.tick += self.substep_ticks;
        self.substeps += 1;
        if schedule.rate.max(sink_rate) > 1.0 {
            self.halt = Halt::StepCollapsed;
        }
    }

    /// Sub-cycles stand outside time, so they are full length even after a shortened step. Individual steps may have
    /// shrunk since the step began.
    pub fn begin_iterations(&mut self, convergence: Convergence, progress: &Progress<f64>) {
        self.dt = self.finest_dt.min(1.0 / progress.rate.max(TINY));
        (self.tolerance, self.cap) = (convergence.tolerance, convergence.cap);
        self.largest_field = progress.field;
        self.settled = false;
        self.iterations = 0;
        self.residual_norm = 0.0;
    }

    pub fn add_work(&mut self, power: f64) {
        self.work += (self.power + power) * 0.5 * self.dt;
        self.power = power;
    }

    /// A step of no length is no iteration.
    pub fn count_iteration(&mut self) {
        let counts = u32::from(self.dt > 0.0);
        self.iterations += counts;
        self.total_iterations += counts;
    }

    pub fn check_convergence(&mut self, progress: &Progress<f64>) {
        let Progress { error, residual_norm, particles, field, .. } = *progress;
        self.memory = if self.residual_norm > 0.0 { residual_norm / self.residual_norm } else { 0.0 };
        self.residual_norm = residual_norm;
        self.largest_field = field;
        if error / particles.max(1.0) < self.tolerance * TOLERANCE_MARGIN {
            self.settled = true;
        } else if self.iterations >= self.cap {
            self.settled = true;
            self.capped_steps += 1;
        }
    }

    pub fn end_step(&mut self, method: &Method, totals: &StepTotals<f64>, sink_rate: f64) {
        let finest = finest_step(method, totals, sink_rate);
        let whole = || whole_step(finest, totals.longest_step, self.finest_dt, self.stable_dt);
        (self.stable_dt, self.finest_dt) = (if method.is_individual() { whole() } else { finest }, finest);
        self.largest_speed = totals.speed;
        self.largest_field = totals.field;
        self.energy = totals.energy;
        self.lost += totals.lost;
        if totals.halt > 0.0 {
            self.halt = Halt::at(totals.halt as usize);
        } else if totals.energy > self.energy_limit {
            self.halt = Halt::EnergyGrew;
        } else if self.finest_dt < self.shortest_dt {
            self.halt = Halt::StepCollapsed;
        }
    }
}
