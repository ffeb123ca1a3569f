//! Why a run crawls: the setting, the particle or the cell that sets its step.

use super::Run;
use crate::Error;
use crate::case::Case;
use crate::case::keys::key;
use crate::case::units::Measure;
use crate::error::short;
use crate::physics::Particle;
use crate::physics::time_step::{force_rate, wave_rate};
use crate::snapshot::{Snapshot, median};

/// A run crawls if it has this many steps to go, each this many times shorter than most of its gas needs.
const MANY_STEPS: f64 = 10_000.0;
const CRAWL: f64 = 50.0;
/// The rates here are rough. One that is below this share of the true rate is not its cause.
const LEAST_SHARE: f64 = 0.03;

enum Cause {
    /// A key, which diffuses across a spacing in less time than a wave crosses it.
    Diffusion(&'static str),
    Overcleaning,
    Orbit,
    /// The gas whose waves cross it soonest.
    Quickest(Particle<f64>),
    /// With one cleaning speed, the fastest wave sets the step of all.
    Fastest(Particle<f64>),
    Force(Particle<f64>),
    Unknown,
}

/// Of all that may limit the step, what asks for the shortest.
fn cause_of(snapshot: &Snapshot, dt: f64, usual: f64) -> Option<Cause> {
    let (method, constants) = (&snapshot.method, &snapshot.method.constants);
    let most = |value: &dyn Fn(&Particle<f64>) -> f64| snapshot.each().max_by(|a, b| value(a).total_cmp(&value(b)));
    let push = |gas: &Particle<f64>| force_rate(gas.dv.length(), gas.h.recip());
    let (quickest, fastest) = (most(&|gas| snapshot.wave_rate(gas))?, most(&|gas| snapshot.signal_speed(gas))?);
    let (pushed, inverse_h) = (most(&push)?, most(&|gas| -gas.h)?.h.recip());
    let shared =
        wave_rate(method, snapshot.signal_speed(&fastest), inverse_h) * f64::from(snapshot.shares_signal_speed());
    let waves = snapshot.wave_rate(&quickest).max(shared);
    let overclean = if method.cleaning.has_waves() { constants.overclean.max(1.0) } else { 1.0 };
    let of_waves = match () {
        () if overclean * usual > waves => Cause::Overcleaning,
        () if snapshot.wave_rate(&quickest) > 0.1 * waves => Cause::Quickest(quickest),
        () => Cause::Fastest(fastest),
    };
    let diffusion = 2.0 * method.dimensions as f64 * inverse_h * inverse_h;
    let rates = [
        (LEAST_SHARE / dt, Cause::Unknown),
        (waves * overclean, of_waves),
        (diffusion * constants.ohmic, Cause::Diffusion(key!(ohmic))),
        (diffusion * constants.shear_viscosity, Cause::Diffusion(key!(shear_viscosity))),
        (10.0 * constants.orbit.abs(), Cause::Orbit),
        (push(&pushed), Cause::Force(pushed)),
    ];
    rates.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cause)| cause)
}

fn words(case: &Case, snapshot: &Snapshot, cause: &Cause) -> String {
    let setting = |key: &str| format!("{key}={} sets the step", case.text_of(key));
    let culprit = |gas: &Particle<f64>, way_out: &str| {
        let values =
            [(gas.h, Measure::Length), (gas.rho, Measure::Density), (snapshot.signal_speed(gas), Measure::Speed)];
        let [h, rho, wave] = values.map(|(value, measure)| snapshot.written().say(value, measure));
        let place = snapshot.place_of(gas);
        let Some(number) = snapshot.particle_number(gas) else {
            return format!("The cell at {place} sets the step, with density {rho} and a signal speed of {wave}");
        };
        format!(
            "Particle {number} sets the step. It lies at {place}, with h = {h}, density {rho} and a wave speed of \
             {wave}. {way_out}"
        )
    };
    match cause {
        Cause::Diffusion(key) => format!("{}, which shrinks with it and with the square of n", setting(key)),
        Cause::Overcleaning => format!("{}, which shrinks in proportion", setting(key!(overclean))),
        Cause::Orbit => "The box's orbit sets the step".into(),
        Cause::Quickest(gas) => culprit(gas, "Mend that particle, or try timesteps=individual"),
        Cause::Fastest(gas) => culprit(gas, "Its waves are by far the fastest, so mend or remove it"),
        Cause::Force(gas) => format!("The acceleration of the gas at {} sets the step", snapshot.place_of(gas)),
        Cause::Unknown => "A force that is strong or changes quickly, or gas that collides, sets the step".into(),
    }
}

impl Run {
    /// What sets the step, if the run crawls.
    pub async fn crawl(&mut self) -> Result<Option<String>, Error> {
        // With individual steps, a few quick particles hold nobody back.
        let is_individual = self.in_force.method.is_individual();
        let (finest, whole) = (self.clock.finest_dt, self.clock.stable_dt);
        let steps = (self.case.t_end() - self.clock.time) / whole;
        if steps < MANY_STEPS {
            return Ok(None);
        }
        let snapshot = self.snapshot().await?;
        let usual = median(snapshot.each().map(|gas| snapshot.wave_rate(&gas)));
        let is_of_all = |cause: &Cause| matches!(cause, Cause::Diffusion(_) | Cause::Overcleaning | Cause::Orbit);
        let cause = (usual * whole * CRAWL < 1.0).then(|| cause_of(&snapshot, finest, usual)).flatten();
        Ok(cause.filter(|cause| !is_individual || is_of_all(cause)).map(|cause| {
            format!(
                "This run needs about {} more steps, each far shorter than the waves in most of its gas need. {}.",
                short(steps),
                words(&self.in_force, &snapshot, &cause)
            )
        }))
    }
}
