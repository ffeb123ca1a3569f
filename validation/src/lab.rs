//! What a test case works with: it runs links, and records figures and plots.

use std::fmt;

use anyhow::{Context, Result};
use psiwave::unstable::fit;
use psiwave::{Case, Error, History, Simulation, Snapshot};
use serde::{Deserialize, Serialize};

use crate::numbers::{checked, column, largest};
use crate::plot::Plot;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    Cpu,
    Gpu,
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Cpu { "cpu" } else { "gpu" })
    }
}

#[derive(Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub value: f64,
}

/// The figure with this label, or else the only one that has it as a part.
pub fn figure_named<'a>(figures: impl IntoIterator<Item = &'a Figure>, part: &str) -> Option<&'a Figure> {
    let found: Vec<_> = figures.into_iter().filter(|own| own.label.contains(part)).collect();
    found.iter().find(|own| own.label == part).or(found.first().filter(|_| found.len() == 1)).copied()
}

/// What one test case gave on one engine.
#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    pub commit: String,
    /// `stamp::physics` of the links, unless the physics is known or feared to have changed since.
    pub physics: Option<String>,
    pub figures: Vec<Figure>,
    pub links: Vec<String>,
    /// Each run that was allowed to blow up and did: its link, and the time of its last good state.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stopped: Vec<(String, f64)>,
    /// What the test case took, to the second.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds: Option<u64>,
    #[serde(skip)]
    pub plots: Vec<Plot>,
    /// PNG files.
    #[serde(skip)]
    pub pictures: Vec<Vec<u8>>,
}

pub struct Lab {
    pub engine: Engine,
    pub is_quick: bool,
    /// Whether `scheme=sharp` is added to every link.
    pub is_sharp: bool,
    pub record: Record,
    /// Whether the latest run blew up.
    has_stopped: bool,
    may_blow_up: bool,
}

/// A finished run.
pub struct Outcome {
    pub simulation: Simulation,
    pub history: History,
    pub snapshot: Snapshot,
    pub seconds: f64,
    /// Whether it blew up, within `Lab::risking`.
    pub has_stopped: bool,
}

impl Lab {
    pub fn new(engine: Engine, is_quick: bool, is_sharp: bool) -> Self {
        Self { engine, is_quick, is_sharp, record: Record::default(), has_stopped: false, may_blow_up: false }
    }

    pub fn pick<T>(&self, full: T, quick: T) -> T {
        if self.is_quick { quick } else { full }
    }

    /// A setting that differs by engine. Most are sizes, as a software adapter would take hours at the CPU's.
    pub fn by_engine<T>(&self, cpu: T, gpu: T) -> T {
        if self.engine == Engine::Cpu { cpu } else { gpu }
    }

    /// A software adapter is ten times slower than the CPU engine, which runs the larger case in the tests.
    pub fn unless_quick_on_the_gpu<T>(&self, usual: T, smaller: T) -> T {
        if self.is_quick && self.engine == Engine::Gpu { smaller } else { usual }
    }

    /// Unless `settings` ask for `v=2`, a run has the defaults of version 1: the thesis's scheme, and square lattices.
    fn words<'a>(&self, settings: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let is_of_today = settings.split_whitespace().any(|word| word == "v=2");
        settings
            .split_whitespace()
            .chain(self.is_sharp.then_some("scheme=sharp"))
            .chain((!is_of_today).then_some("v=1"))
    }

    /// `settings` is a problem's name, then `key=value` words.
    pub fn start(&mut self, settings: &str) -> Result<(Case, Simulation)> {
        let case = Case::from_link(&format!("problem={}", self.words(settings).collect::<Vec<_>>().join("&")))?;
        let simulation = self.start_case(&case)?;
        Ok((case, simulation))
    }

    fn start_case(&mut self, case: &Case) -> Result<Simulation> {
        self.record.links.push(case.link());
        self.has_stopped = false;
        Ok(Simulation::new(&case.with([("engine", self.engine.to_string().as_str())])?)?)
    }

    /// Within `work`, a run that blows up is listed in the record, and stays at its last good state.
    /// Anywhere else it fails the test case.
    pub fn risking<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.may_blow_up, true);
        let result = work(self);
        self.may_blow_up = before;
        result
    }

    /// Takes the latest run on to a time.
    pub fn advance(&mut self, simulation: &mut Simulation, time: f64) -> Result<()> {
        if self.has_stopped {
            return Ok(());
        }
        let link = self.record.links.last().cloned().unwrap_or_default();
        match simulation.run_to(time) {
            Err(Error::Unstable { .. }) if self.may_blow_up => {
                self.record.stopped.push((link, simulation.status()?.time));
                self.has_stopped = true;
            }
            other => other.context(link)?,
        }
        Ok(())
    }

    /// Takes the latest run on to its end.
    pub fn finish(&mut self, case: &Case, mut simulation: Simulation) -> Result<Outcome> {
        self.advance(&mut simulation, case.t_end())?;
        self.outcome(simulation)
    }

    /// The latest run, as it stands.
    pub fn outcome(&self, mut simulation: Simulation) -> Result<Outcome> {
        let (history, snapshot, seconds) =
            (simulation.history()?, simulation.snapshot()?, simulation.status()?.seconds);
        Ok(Outcome { simulation, history, snapshot, seconds, has_stopped: self.has_stopped })
    }

    pub fn run(&mut self, settings: &str) -> Result<Outcome> {
        let (case, simulation) = self.start(settings)?;
        self.finish(&case, simulation)
    }

    /// As `run`, with the least time that it takes in five tries, as other work on the machine can slow any one.
    pub fn timed(&mut self, settings: &str) -> Result<Outcome> {
        let mut run = [self.run(settings)?];
        self.time_again(&mut run, [settings])?;
        let [run] = run;
        Ok(run)
    }

    /// Lowers each run's time to the least of five tries. They take turns, so that a slow minute slows them alike.
    pub fn time_again<const N: usize>(&mut self, runs: &mut [Outcome; N], settings: [&str; N]) -> Result<()> {
        for _ in 1..5 {
            for (run, settings) in runs.iter_mut().zip(settings) {
                run.seconds = run.seconds.min(self.run(settings)?.seconds);
                self.record.links.pop();
            }
        }
        Ok(())
    }

    /// Runs the text of a problem file, with `key=value` words.
    pub fn run_file(&mut self, file: &str, settings: &str) -> Result<Outcome> {
        let case = Case::from_problem_file(file)?.with(self.words(settings).filter_map(|word| word.split_once('=')))?;
        let simulation = self.start_case(&case)?;
        self.finish(&case, simulation)
    }

    /// Records a figure, which `validation/tolerances/` must have a tolerance for.
    pub fn report(&mut self, label: &str, value: f64) {
        self.record.figures.push(Figure { label: label.into(), value });
    }

    pub fn plot(&mut self, plot: Plot) {
        self.record.plots.push(plot);
    }

    /// What `work` gives on the CPU, whichever engine the test case is for.
    pub fn on_the_cpu<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let engine = std::mem::replace(&mut self.engine, Engine::Cpu);
        let result = work(self);
        self.engine = engine;
        result
    }
}

impl Outcome {
    pub fn series(&self, column: &str) -> Vec<f64> {
        checked(column, self.history.column(column))
    }

    pub fn curve(&self, column: &str) -> Vec<(f64, f64)> {
        self.series("t").into_iter().zip(self.series(column)).collect()
    }

    pub fn first(&self, column: &str) -> f64 {
        self.series(column)[0]
    }

    pub fn last(&self, column: &str) -> f64 {
        self.series(column)[self.series("t").len() - 1]
    }

    /// The value in the sample that is nearest to a time.
    pub fn at(&self, column: &str, time: f64) -> f64 {
        assert!(time <= self.last("t"), "the run ends at {}, before {time}", self.last("t"));
        let is_nearer = |a: &(f64, f64), b: &(f64, f64)| (a.0 - time).abs().total_cmp(&(b.0 - time).abs());
        self.curve(column).into_iter().min_by(is_nearer).expect("a series has numbers").1
    }

    fn curve_from(&self, column: &str, from: f64) -> Vec<(f64, f64)> {
        let curve: Vec<_> = self.curve(column).into_iter().filter(|(t, _)| *t >= from).collect();
        assert!(curve.len() > 1, "{column} has too few samples from t = {from}");
        curve
    }

    /// The last value over the first.
    pub fn growth(&self, column: &str) -> f64 {
        self.last(column) / self.first(column)
    }

    pub fn time_mean(&self, column: &str) -> f64 {
        self.mean_from(column, 0.0)
    }

    /// By the trapezoid rule, as samples thin out with time.
    pub fn mean_from(&self, column: &str, from: f64) -> f64 {
        let curve = self.curve_from(column, from);
        let area: f64 = curve.windows(2).map(|two| (two[1].0 - two[0].0) * (two[0].1 + two[1].1) / 2.0).sum();
        area / (self.last("t") - curve[0].0)
    }

    /// The exponential rate that fits a column best from a time on.
    pub fn rate_from(&self, column: &str, from: f64) -> f64 {
        let (times, values): (Vec<_>, Vec<_>) = self.curve_from(column, from).into_iter().unzip();
        // The fit would leave such samples out.
        assert!(values.iter().all(|value| *value > 0.0), "{column} is not above zero from t = {from}");
        fit(&times, &values, from).expect("samples are at different times").rate
    }

    /// The largest change in a column from its first value.
    pub fn drift(&self, column: &str) -> f64 {
        let series = self.series(column);
        largest(series.iter().map(|value| (value - series[0]).abs()))
    }

    pub fn radii(&self) -> Vec<f64> {
        let [x, y, z] = ["x", "y", "z"].map(|axis| self.values(axis));
        (0..x.len()).map(|a| x[a].hypot(y[a]).hypot(z[a])).collect()
    }

    pub fn values(&self, name: &str) -> Vec<f64> {
        column(&self.snapshot, name)
    }

    /// The solution that the problem brings, at each particle.
    pub fn reference(&mut self, name: &str) -> Vec<f64> {
        checked(name, self.simulation.reference(name).expect("the run has given a snapshot already"))
    }
}
