//! On rough particles, each term's rates of energy and momentum cancel to round-off.

use super::*;
use crate::physics::Cleaning;
use crate::physics::cleaning::advance_chi;
use crate::physics::quantity::{Largest, present_cleaning_speed};

const IDEAL: &str = "precision=64 tensile=0 viscosity=none resistivity=none conductivity=none cleaning=none";

struct Budget {
    /// Net rates, over the sum of their parts' magnitudes.
    energy: f64,
    momentum: f64,
    heating: f64,
    rates: Vec<f64>,
}

fn budget(case: &Case) -> Budget {
    let Download { particles, scratch, .. } = evaluated(case, &rough_particles(case));
    let (mut energies, mut forces) = (Vec::new(), Vec::new());
    for (a, measured) in particles.iter().zip(&scratch) {
        let ch = present_cleaning_speed(&case.method, a, measured, Largest { speed: 2.0, field: 0.0 });
        let divergence =
            if case.method.cleaning == Cleaning::Symmetric { measured.div_b_symmetric } else { measured.div_b };
        let expansion = if case.method.has_matrix() { -a.drho / a.rho } else { measured.div_v };
        let stretching = a.m * expansion / (2.0 * a.rho);
        energies.extend([
            a.m * a.v.dot(a.dv),
            a.m * a.du,
            a.m * a.b.dot(a.db) / a.rho,
            stretching * a.b.length_squared(),
        ]);
        if case.method.matter == Matter::Water {
            energies.extend([
                a.m * case.method.constants.spring.powi(2) * a.x.dot(a.v),
                -a.m * a.chi * ch * measured.div_v / a.rho,
            ]);
        } else {
            let dchi = -ch * divergence - 0.5 * a.chi * expansion + a.dchi;
            energies.extend([a.m * a.chi * dchi / a.rho, stretching * a.chi * a.chi]);
        }
        forces.push(DVec3::from(a.dv + a.x * case.method.constants.spring.powi(2)) * a.m);
    }
    Budget {
        energy: energies.iter().sum::<f64>() / energies.iter().map(|part| part.abs()).sum::<f64>(),
        momentum: forces.iter().sum::<DVec3>().length() / forces.iter().map(|force| force.length()).sum::<f64>(),
        heating: particles.iter().map(|a| a.m * a.du).sum(),
        rates: particles.iter().map(|a| a.dv.x + a.db.x + a.du).collect(),
    }
}

fn gas(dimensions: usize, term: &str) -> Budget {
    budget(&cube(dimensions, "rho = 1\np = 1\nbx = 0.5\nby = 0.3", &format!("{IDEAL} {term}")))
}

#[test]
fn every_term_conserves_energy_and_momentum() {
    let viscous = ["viscosity=mm97", "viscosity=compression", "viscosity=fixed balsara=1"];
    let resistive = ["gradient", "shear", "pm05", "laplacian", "relative", "fixed resistivity_speed=alfven"]
        .map(|value| format!("resistivity={value}"));
    let conductive = ["pressure", "gradient", "approach", "shear"].map(|value| format!("conductivity={value}"));
    let cleaning =
        ["constrained", "symmetric", "constrained cleaning_speed=local overclean=3", "constrained cleaning_speed=step"]
            .map(|value| format!("cleaning={value} sigma=0"));
    for (dimensions, scheme) in
        (1..=3).flat_map(|dimensions| ["", "gradients=matrix slopes=1"].map(|own| (dimensions, own)))
    {
        let ideal = gas(dimensions, scheme);
        assert!(ideal.energy.abs() < 1e-13 && ideal.momentum < 1e-13);
        for term in viscous.into_iter().chain(resistive.iter().chain(&conductive).chain(&cleaning).map(String::as_str))
        {
            let term = format!("{term} {scheme}");
            let with = gas(dimensions, &term);
            assert!(
                with.energy.abs() < 1e-13 && with.momentum < 1e-13,
                "{term} in {dimensions}D: {}, {}",
                with.energy,
                with.momentum
            );
            assert!(
                largest(with.rates.iter().zip(&ideal.rates).map(|(with, without)| with - without)) > 1e-2,
                "{term} does nothing"
            );
            let heats = term.starts_with("viscosity") || term.starts_with("resistivity");
            assert_eq!(with.heating - ideal.heating > 1e-6, heats, "{term} in {dimensions}D");
        }
    }
}

#[test]
fn the_terms_that_should_break_conservation_do() {
    assert!(gas(2, "cleaning=unconstrained sigma=0").energy.abs() > 1e-4);
    assert!(gas(2, "tensile=1").momentum > 1e-4);
    assert!(gas(2, "cleaning=constrained sigma=0 alpha_psi=0.5").energy < -1e-4);
}

#[test]
fn water_conserves_energy_and_momentum_with_its_cleaning() {
    let [clean, plain] =
        ["sigma=0", "cleaning=none"].map(|settings| budget(&case(&format!("water-drop n=16 precision=64 {settings}"))));
    assert!(largest([clean.energy, clean.momentum, plain.energy, plain.momentum]) < 1e-13);
    assert_ne!(clean.rates, plain.rates);
}

#[test]
fn conduction_carries_heat_from_hot_to_cold() {
    let case = cube(1, "rho = 1\np = \"if(x < 0.5, 2, 1)\"", "precision=64");
    let particles = evaluated(&case, &block_on(particles_of(&case)).unwrap()).particles;
    assert!(particles[31].du < 0.0 && particles[32].du > 0.0);
}

#[test]
fn chi_follows_its_equation_and_damping_accounts_for_what_it_takes() {
    for (settings, compression) in [("sigma=0.4", 0.5), ("sigma=0.4 psi_compression=0", 0.0)] {
        let case = cube(2, "rho = 1\np = 1", settings);
        let a = Particle { chi: 0.3, dchi: 0.1, ..rough_particles(&case)[0] };
        let step = advance_chi(&case.method, &a, 2.0, 1.5, -0.7, 1e-8);
        assert!(
            ((step.chi - 0.3) / 1e-8 - (-2.0 * 1.5 - 0.4 * 2.0 * 0.3 / a.h + compression * 0.3 * 0.7 + 0.1)).abs()
                < 1e-5
        );
    }
    for engine in ENGINES {
        let mut run = start(&format!("density-jump n=24 sigma=0.3 {engine}"));
        block_on(run.run_to(0.5)).unwrap();
        let rows = block_on(run.history()).unwrap().rows;
        let [first, last] = [rows[0], rows[rows.len() - 1]]
            .map(|row| ["magnetic", "psi_energy", "psi_lost"].map(|name| row.get(name).unwrap()));
        assert!(
            last[2] > 1e-3 && (last.iter().sum::<f64>() - first[0]).abs() < 0.03 * last[2],
            "{first:?} became {last:?}"
        );
    }
}

#[test]
fn the_leapfrog_is_second_order() {
    let drift = |scheme: &str, courant: f64| {
        let mut run =
            start(&format!("orszag-tang scheme={scheme} n=16 precision=64 tensile=0 cleaning=none courant={courant}"));
        block_on(run.run_to(0.1)).unwrap();
        let total = block_on(run.history()).unwrap().column("total").unwrap();
        (total[total.len() - 1] - total[0]).abs()
    };
    for scheme in ["thesis", "sharp"] {
        let [long, short] = [0.2, 0.1].map(|courant| drift(scheme, courant));
        assert!(long / short > 3.0, "{scheme}: {long} against {short}");
    }
}
