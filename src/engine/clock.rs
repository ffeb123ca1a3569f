//! The numbers that belong to a run as a whole, and how each pass changes them.
//! `shaders/passes/clock.wgsl` is its twin.

use super::Convergence;
use crate::physics::cleaning::cleaning_speed;
use crate::physics::individual_steps::{TICKS, ticks_allowed, whole_step};
use crate::physics::time_step::wave_rate;
use crate::physics::{CleaningSpeed, Method, TINY, Tally, choice};

choice!(
    /// Why the engine is ignoring passes.
    Halt {
        Running = "running",
        Arrived = "arrived",
        ListFull = "list_full",
        KernelTooWide = "kernel_too_wide",
        NoSmoothingLength = "no_smoothing_length",
        OutOfRange = "out_of_range",
        NegativeHeat = "negative_heat",
        EnergyGrew = "energy_grew",
        StepCollapsed = "step_collapsed",
        Met = "met",
    }
);

/// The error is judged against the previous iteration's largest field, so aim a little lower.
pub const TOLERANCE_MARGIN: f64 = 0.99;

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub time: f64,
    pub step: u32,
    pub halt: Halt,
    pub target: f64,
    /// The length of the step under way, and of the part of it that the next drift covers.
    pub length: f64,
    pub dt: f64,
    /// The longest stable step from the last finished state, and the shortest that any particle needs.
    pub stable_dt: f64,
    pub finest_dt: f64,
    /// Individual steps: the ticks that `dt` spans, the tick at which it ends, and such parts so far.
    pub leap: u32,
    pub tick: u32,
    pub leaps: u32,
    pub largest_speed: f64,
    pub largest_field: f64,
    pub energy: f64,
    /// Energy that damping has taken from ψ since the start.
    pub lost: f64,
    pub energy_limit: f64,
    pub shortest_dt: f64,
    pub convergence: Convergence,
    /// Whether the passes of an iteration have nothing left to do.
    pub settled: bool,
    /// Sub-cycles or projection iterations: in the latest step, and since the start.
    pub iterations: u32,
    pub total_iterations: u32,
    /// Steps whose iterations reached their cap before their tolerance.
    pub capped_steps: u32,
    /// Conjugate gradients: the residual's norm, and how much of the old direction to keep.
    pub residual_norm: f64,
    pub memory: f64,
}

/// One row of history, before it is given names.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub clock: Clock,
    pub energy: Tally<f64>,
    pub motion: Tally<f64>,
    pub spin: Tally<f64>,
    pub census: Tally<f64>,
    pub divergence: Tally<f64>,
}

impl Default for Clock {
    fn default() -> Self {
        Self {
            time: 0.0,
            step: 0,
            halt: Halt::Running,
            target: 0.0,
            length: 0.0,
            dt: 0.0,
            stable_dt: 0.0,
            finest_dt: 0.0,
            leap: 0,
            tick: 0,
            leaps: 0,
            largest_speed: 0.0,
            largest_field: 0.0,
            energy: 0.0,
            lost: 0.0,
            energy_limit: f32::MAX.into(),
            shortest_dt: 0.0,
            convergence: Convergence::default(),
            settled: false,
            iterations: 0,
            total_iterations: 0,
            capped_steps: 0,
            residual_norm: 0.0,
            memory: 0.0,
        }
    }
}

impl Clock {
    pub fn aim(&mut self, target: f64) {
        self.target = target;
        if self.halt == Halt::Arrived {
            self.halt = Halt::Running;
        }
    }

    pub fn begin_step(&mut self) {
        if self.time + self.stable_dt > self.target {
            self.halt = Halt::Arrived;
        } else {
            self.start(self.stable_dt, self.time + self.stable_dt);
        }
    }

    pub fn begin_short_step(&mut self) {
        self.start(self.target - self.time, self.target);
    }

    fn start(&mut self, dt: f64, end: f64) {
        (self.length, self.dt, self.tick, self.leaps) = (dt, dt, 0, 0);
        self.time = end;
        self.step += 1;
        self.settled = false;
        self.iterations = 0;
    }

    pub fn begin_rest(&mut self) {
        (self.length, self.dt, self.leap) = (0.0, 0.0, 0);
        self.settled = false;
    }

    pub fn tick_length(&self) -> f64 {
        self.length / f64::from(TICKS)
    }

    /// The time that the particles have drifted to. `time` is already that of the step's end.
    pub fn now(&self, method: &Method) -> f64 {
        self.time - if method.is_individual() { self.tick_length() * f64::from(TICKS - self.tick) } else { 0.0 }
    }

    /// Moves on to the next tick at which any step ends, given the maxima of the ticks that steps
    /// fall short of `TICKS`, and of steps a tick.
    pub fn leap(&mut self, tally: Tally<f64>, sink_rate: f64) {
        let sink_rate = sink_rate * self.tick_length();
        self.leap = (TICKS - tally.max[0] as u32).min(ticks_allowed(sink_rate, self.tick, false) as u32);
        self.dt = self.tick_length() * f64::from(self.leap);
        self.tick += self.leap;
        self.leaps += 1;
        if tally.max[1].max(sink_rate) > 1.0 {
            self.halt = Halt::StepCollapsed;
        }
    }

    /// Sub-cycles stand outside time, so they are full length even after a shortened step.
    pub fn begin_iterations(&mut self, convergence: Convergence, largest_field: f64) {
        self.dt = self.finest_dt;
        self.convergence = convergence;
        self.largest_field = largest_field;
        self.settled = false;
        self.iterations = 0;
        self.residual_norm = 0.0;
    }

    /// A step of no length is no iteration.
    pub fn count_iteration(&mut self) {
        let counts = u32::from(self.dt > 0.0);
        self.iterations += counts;
        self.total_iterations += counts;
    }

    pub fn check_convergence(&mut self, tally: Tally<f64>, particles: usize) {
        let [error_sum, residual_norm, ..] = tally.sum;
        self.memory = if self.residual_norm > 0.0 { residual_norm / self.residual_norm } else { 0.0 };
        self.residual_norm = residual_norm;
        self.largest_field = tally.max[0];
        if error_sum / (particles as f64) < self.convergence.tolerance * TOLERANCE_MARGIN {
            self.settled = true;
        } else if self.iterations >= self.convergence.cap {
            self.settled = true;
            self.capped_steps += 1;
        }
    }

    pub fn end_step(&mut self, method: &Method, tally: Tally<f64>, sink_rate: f64) {
        let [energy, lost, out_of_range, cold] = tally.sum;
        let [mut rate, largest_speed, largest_field, inverse_h_or_longest] = tally.max;
        if method.cleaning_speed == CleaningSpeed::Global && !method.is_individual() {
            rate = rate.max(wave_rate(method, cleaning_speed(method, 0.0, largest_speed), inverse_h_or_longest));
        }
        let finest = 1.0 / rate.max(sink_rate).max(TINY);
        let whole = || whole_step(finest, inverse_h_or_longest, self.finest_dt, self.stable_dt);
        (self.stable_dt, self.finest_dt) = (if method.is_individual() { whole() } else { finest }, finest);
        self.largest_speed = largest_speed;
        self.largest_field = largest_field;
        self.energy = energy;
        self.lost += lost;
        if out_of_range > 0.0 {
            self.halt = Halt::OutOfRange;
        } else if cold > 0.0 {
            self.halt = Halt::NegativeHeat;
        } else if energy > self.energy_limit {
            self.halt = Halt::EnergyGrew;
        } else if self.finest_dt < self.shortest_dt {
            self.halt = Halt::StepCollapsed;
        }
    }
}
