//! Cleaning harder: faster waves, sub-cycles and a cheap projection.

use anyhow::Result;

use super::TestCase;
use super::vortex::cleaned_while_frozen;
use crate::film::{Film, best};
use crate::lab::Lab;
use crate::numbers::largest;
use crate::plot::{Plot, Style};

pub fn cases() -> Vec<TestCase> {
    vec![
        TestCase::of_the_thesis("faster-cleaning", "Over-cleaning and sub-cycling, up to a hundredfold", faster),
        TestCase::of_the_thesis("clean-to-zero", "The best σ on a frozen vortex", to_zero),
        TestCase::experiment(
            "hierarchy",
            "Sub-cycles and projection with individual steps",
            hierarchy,
            "The collapse at n = 20, to about when its sink forms. Sub-cycles that are taken in turns clean nearly as well as \
             they do with one step for all, at under half the cost. Projection, to a tolerance of 0.002, does better than either.",
        ).in_its_own_scheme(),
        TestCase::experiment(
            "cheap-projection",
            "Projection with sharp gradients and a warm start",
            cheap_projection,
            "The vortex at n = 64 and t = 0.5, projected to a tenth of the error that ψ-waves leave in the same scheme. Costs are \
             from the best of five timings. The abstract of Tsukamoto (2026, arXiv 2606.28197) reports that projection beats cleaning \
             in a collapse, for at most a tenth of a step's cost. \
             Here sharp gradients keep the loss of energy under 2%, and a warm start saves a third of the iterations. \
             **It still costs more than twice as much as ψ-waves.** A quarter of their error can be had for about twice.",
        ).in_its_own_scheme(),
    ]
}

fn faster(lab: &mut Lab) -> Result<()> {
    let run = |lab: &mut Lab, more: &str| lab.film(more, &format!("orszag-tang n=64 threads=1 {more}"), &[]);
    let plain = Film { name: "plain".into(), ..run(lab, "")? };
    let mut set = |key: &str, values: [&str; 3]| -> Result<Vec<Film>> {
        let films = values.map(|value| run(lab, &format!("{key}={value}"))).into_iter().collect::<Result<Vec<_>>>()?;
        for Film { name, run, .. } in &films {
            lab.report(
                &format!("`{name}`: fall in error"),
                plain.run.time_mean("error_mean") / run.time_mean("error_mean"),
            );
            lab.report(&format!("`{name}`: cost"), run.seconds / plain.run.seconds);
        }
        Ok(films)
    };
    let (over, cycled) = (set("overclean", ["10", "20", "100"])?, set("subcycles", ["10", "20", "100"])?);
    let mut held = set("subcycle_tolerance", ["0.005", "0.002", "0.001"])?;
    lab.report("Plain run: time-mean error", plain.run.time_mean("error_mean"));
    for Film { name, run, .. } in &mut held {
        lab.report(&format!("`{name}`: greatest error"), largest(run.series("error_mean")));
        lab.report(&format!("`{name}`: most sub-cycles in a sampled step"), largest(run.series("iterations")));
        *name = name.replace("subcycle_tolerance=", "to ");
    }
    for films in [&over, &cycled, &held] {
        lab.plot_runs(Plot::new("t", "mean divergence error").log_y(), [&plain].into_iter().chain(films), "error_mean");
    }
    lab.plot_runs(Plot::new("t", "sub-cycles in a step").log_y(), &held, "iterations");
    let costs = |films: &[Film]| {
        [10.0, 20.0, 100.0]
            .into_iter()
            .zip(films.iter().map(|own| own.run.seconds / plain.run.seconds))
            .collect::<Vec<_>>()
    };
    let plot = Plot::new("factor", "cost over the plain run's").log_x().log_y();
    lab.plot(plot.with("over-cleaning", Style::Marked, costs(&over)).with(
        "sub-cycling",
        Style::Marked,
        costs(&cycled),
    ));
    Ok(())
}

fn to_zero(lab: &mut Lab) -> Result<()> {
    const STEPS: u32 = 4000;
    let (sigmas, mut films) = ([0.03, 0.1, 0.2, 0.3, 0.6], Vec::new());
    let mut plot = Plot::new("frozen steps", "mean divergence error").log_y();
    for sigma in sigmas {
        let (film, errors) = cleaned_while_frozen(lab, 96, sigma, STEPS)?;
        plot = plot.with(&film.name, Style::Line, errors);
        lab.report(&format!("{}: error after {STEPS} frozen steps", film.name), film.run.last("error_mean"));
        films.push(film);
    }
    lab.report("Best σ early on, at t = 1.1", best(&sigmas, &films, |run| run.at("error_mean", 1.1)));
    lab.report("Best σ in the end", best(&sigmas, &films, |run| run.last("error_mean")));
    lab.plot(plot);
    let (Film { name, run, .. }, errors) = cleaned_while_frozen(lab, 96, sigmas[0], 5 * STEPS)?;
    lab.report(&format!("Error after {} frozen steps with {name}", 5 * STEPS), run.last("error_mean"));
    lab.plot(Plot::new("frozen steps", "mean divergence error").log_y().with(&name, Style::Line, errors));
    Ok(())
}

fn hierarchy(lab: &mut Lab) -> Result<()> {
    let case = "collapse n=20 t_end=8.6 threads=1";
    let variants = [
        ("plain", ""),
        ("10 sub-cycles", "subcycles=10"),
        ("projection", "cleaning=projection projection_tolerance=0.002"),
        ("one step, 10 sub-cycles", "timesteps=global subcycles=10"),
    ];
    let films = lab.films(case, &variants, &[])?;
    for Film { name, run, .. } in &films[1..] {
        let fall = films[0].run.mean_from("error_mean", 8.0) / run.mean_from("error_mean", 8.0);
        lab.report(&format!("With {name}: fall in error after t = 8"), fall);
        lab.report(&format!("With {name}: cost"), run.seconds / films[0].run.seconds);
    }
    lab.report("Most parts of a whole step", largest(films[0].run.series("substeps")));
    lab.plot_runs(Plot::new("t", "mean divergence error").log_y(), &films, "error_mean");
    Ok(())
}

fn cheap_projection(lab: &mut Lab) -> Result<()> {
    let timed = |lab: &mut Lab, name: &str, settings: &str| -> Result<Film> {
        let run = lab.timed(&format!("orszag-tang n=64 t_end=0.5 threads=1 {settings}"))?;
        Ok(Film { name: name.into(), run, frames: Vec::new() })
    };
    for scheme in ["sharp", "thesis"] {
        let mut films = vec![timed(lab, "ψ-waves", &format!("scheme={scheme}"))?];
        for (name, is_warm, share) in [("cold", 0, 0.099), ("warm", 1, 0.099), ("warm to a quarter", 1, 0.25)] {
            let tolerance = format!("{:.1e}", share * films[0].run.last("error_mean"));
            let settings =
                format!("scheme={scheme} cleaning=projection projection_tolerance={tolerance} warm_start={is_warm}");
            let film = timed(lab, name, &settings)?;
            let over_waves = |column: &str| film.run.last(column) / films[0].run.last(column);
            lab.report(&format!("`{scheme}`, {name}: error over the ψ-waves'"), over_waves("error_mean"));
            lab.report(&format!("`{scheme}`, {name}: magnetic energy lost"), 1.0 - over_waves("magnetic"));
            lab.report(&format!("`{scheme}`, {name}: cost"), film.run.seconds / films[0].run.seconds);
            lab.report(
                &format!("`{scheme}`, {name}: iterations a step"),
                film.run.last("total_iterations") / film.run.last("step"),
            );
            films.push(film);
        }
        lab.plot_runs(Plot::new("t", "mean divergence error").log_y(), &films, "error_mean");
    }
    Ok(())
}
