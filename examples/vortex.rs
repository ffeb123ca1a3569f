//! Runs the Orszag–Tang vortex with and without cleaning, and prints the divergence error of each.

use psiwave::{Case, Error, Simulation};

fn main() -> Result<(), Error> {
    for cleaning in ["none", "constrained"] {
        let case = Case::problem("orszag-tang")?.with([("n", "48"), ("cleaning", cleaning)])?;
        let mut simulation = Simulation::new(&case)?;
        simulation.run_to(0.5)?;
        let errors = simulation.history()?.column("error_mean").unwrap_or_default();
        println!("{}: {:.1e}", case.link(), errors.last().unwrap_or(&0.0));
    }
    Ok(())
}
