//! Runs that are pictured on their way, and sets of runs that are plotted together.

use anyhow::Result;
use psiwave::{Case, Simulation};

use crate::lab::{Lab, Outcome};
use crate::montage::montage;
use crate::numbers::least;
use crate::plot::{Plot, Style};

/// A run, with the name that its curves and figures go by.
pub struct Film {
    pub name: String,
    pub run: Outcome,
    /// A PNG for each shot.
    pub frames: Vec<Vec<u8>>,
}

/// The time of a picture, and the `key=value` words of its view.
pub type Shot<'a> = (f64, &'a str);

impl Lab {
    pub fn film(&mut self, name: &str, settings: &str, shots: &[Shot]) -> Result<Film> {
        self.film_while(name, settings, shots, &[], |_, _| Ok(()))
    }

    /// As `film`, and also stops to `look` at each of `times`.
    pub fn film_while(
        &mut self,
        name: &str,
        settings: &str,
        shots: &[Shot],
        times: &[f64],
        mut look: impl FnMut(&mut Simulation, &Case) -> Result<()>,
    ) -> Result<Film> {
        let (case, mut simulation) = self.start(settings)?;
        let (first, mut frames) = (simulation.snapshot()?, Vec::new());
        let looks = times.iter().map(|time| (*time, None));
        let mut stops: Vec<_> = looks.chain(shots.iter().map(|(time, view)| (*time, Some(view)))).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (time, view) in stops {
            self.advance(&mut simulation, time)?;
            if let Some(view) = view {
                let view = case.with(view.split(' ').filter_map(|word| word.split_once('=')))?;
                frames.push(simulation.picture(&view, &first)?);
            } else {
                look(&mut simulation, &case)?;
            }
        }
        Ok(Film { name: name.into(), run: self.finish(&case, simulation)?, frames })
    }

    /// Runs `base` with each of `variants`, which has a name and further words.
    pub fn films(&mut self, base: &str, variants: &[(&str, &str)], shots: &[Shot]) -> Result<Vec<Film>> {
        variants.iter().map(|(name, more)| self.film(name, &format!("{base} {more}"), shots)).collect()
    }

    /// Runs `base` with each value of σ.
    pub fn sweep_sigma(&mut self, base: &str, sigmas: &[f64]) -> Result<Vec<Film>> {
        sigmas.iter().map(|sigma| self.film(&format!("σ = {sigma}"), &format!("{base} sigma={sigma}"), &[])).collect()
    }

    /// One picture, with a row for each run and a column for each of these shots.
    pub fn show_in_rows<'a>(&mut self, films: impl IntoIterator<Item = &'a Film>, shots: &[usize]) -> Result<()> {
        let row = |film: &Film| shots.iter().map(|shot| film.frames[*shot].clone()).collect();
        self.record.pictures.push(montage(&films.into_iter().map(row).collect::<Vec<_>>())?);
        Ok(())
    }

    /// One picture, with a column for each run and a row for each of these shots.
    pub fn show_in_columns(&mut self, films: &[&Film], shots: &[usize]) -> Result<()> {
        let row = |shot: &usize| films.iter().map(|film| film.frames[*shot].clone()).collect();
        self.record.pictures.push(montage(&shots.iter().map(row).collect::<Vec<_>>())?);
        Ok(())
    }

    /// A column of the history, with a line for each run. It leaves out the first hundredth, where errors are zero.
    pub fn plot_runs<'a>(&mut self, blank: Plot, films: impl IntoIterator<Item = &'a Film>, column: &str) {
        self.plot(films.into_iter().fold(blank, |plot, Film { name, run, .. }| {
            plot.with(name, Style::Line, run.curve(column).into_iter().filter(|(t, _)| *t > 0.01 * run.last("t")))
        }));
    }

    /// The mean and the largest divergence error, as two plots.
    pub fn plot_errors<'a>(&mut self, films: impl IntoIterator<Item = &'a Film> + Clone) {
        self.plot_runs(Plot::new("t", "mean divergence error").log_y(), films.clone(), "error_mean");
        self.plot_runs(Plot::new("t", "largest divergence error").log_y(), films, "error_max");
    }
}

/// The one of `values` whose run has the least `measure`.
pub fn best(values: &[f64], films: &[Film], measure: impl Fn(&Outcome) -> f64) -> f64 {
    let lowest = least(films.iter().map(|film| measure(&film.run)));
    films
        .iter()
        .position(|film| measure(&film.run) == lowest)
        .map(|place| values[place])
        .expect("one run has the least")
}

#[test]
fn a_run_that_blows_up_fails_its_test_case_or_is_listed() {
    let settings = "density-jump n=24 cleaning=unconstrained t_end=5";
    let mut lab = Lab::new(crate::lab::Engine::Cpu, true, false);
    let error = lab.film("", settings, &[]).err().expect("the run is unstable");
    assert!(error.to_string().contains("cleaning=unconstrained"), "{error}");
    assert!(lab.run(settings).is_err() && lab.record.stopped.is_empty());

    let film = lab.risking(|lab| lab.film("", settings, &[(4.0, ""), (5.0, "")])).unwrap();
    assert_eq!(lab.record.stopped, [(lab.record.links[2].clone(), film.run.last("t"))]);
    assert!(film.run.last("t") < 4.0 && film.frames.len() == 2 && film.run.has_stopped);
    let next = lab.run("density-jump n=24 t_end=0.1").unwrap();
    assert!(next.last("t") == 0.1 && !next.has_stopped);
    assert!(lab.run(settings).is_err());
}
