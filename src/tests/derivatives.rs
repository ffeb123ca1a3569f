//! The kernels, the density and every derivative, on analytic fields in each dimension.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::physics::derivatives::{difference_gradient, laplacian, symmetric_gradient};
use crate::physics::kernel::{kernel_norm, kernel_radius, kernel_shape, kernel_slope};
use crate::physics::leapfrog::predict;
use crate::physics::pair::{pair_of, separation_of};

const WAVES: &str = r#"rho = 2
p = "3 + sin(2*pi*(x + y + z))"
vx = "sin(2*pi*(x + y + z))"
vy = "2*sin(2*pi*(x + y + z))"
vz = "3*sin(2*pi*(x + y + z))"
bx = "1 + 0.2*sin(2*pi*(x + y + z))"
by = "0.5 - 0.1*sin(2*pi*(x + y + z))"
bz = "0.3*sin(2*pi*(x + y + z))""#;
const V: DVec3 = DVec3::new(1.0, 2.0, 3.0);
const B: DVec3 = DVec3::new(0.2, -0.1, 0.3);

type OursAndExact<'a> = &'a dyn Fn(&Particle<f64>, &crate::physics::Scratch<f64>, DVec3) -> (DVec3, DVec3);

fn every_kernel_and_dimension(settings: &str) -> impl Iterator<Item = Case> {
    (1..=3).flat_map(move |dimensions| {
        ["cubic", "quintic"]
            .map(|kernel| cube(dimensions, WAVES, &format!("kernel={kernel} precision=64 n=40 {settings}")))
    })
}

/// The wave vector, and the phase at a particle.
fn wave(case: &Case, particle: &Particle<f64>) -> (DVec3, f64) {
    let k = DVec3::from([0, 1, 2].map(|axis| if axis < case.method.dimensions { TAU } else { 0.0 }));
    (k, k.dot(particle.x.into()))
}

/// At 40 particles a wavelength, truncation and the lattice's own bias come to under 4%.
fn assert_close(what: &str, case: &Case, pairs: impl Iterator<Item = (DVec3, DVec3)> + Clone) {
    let error = largest(pairs.clone().map(|(ours, exact)| ours.distance(exact)))
        / largest(pairs.map(|(_, exact)| exact.length()));
    assert!(
        error < 0.04,
        "{what} is off by {error} in {}D with the {:?} kernel",
        case.method.dimensions,
        case.method.kernel
    );
}

#[test]
fn kernels_integrate_to_one_and_their_slopes_are_their_derivatives() {
    for Case { method, .. } in every_kernel_and_dimension("") {
        let dq = kernel_radius(&method) / 3000.0;
        let points = (0..3000).map(|index| (f64::from(index) + 0.5) * dq);
        let shell = |q: f64| [2.0, TAU * q, 4.0 * PI * q * q][method.dimensions - 1];
        let integral: f64 =
            points.clone().map(|q| kernel_norm(&method) * kernel_shape(&method, q) * shell(q) * dq).sum();
        assert!((integral - 1.0).abs() < 1e-6);
        let slope = |q: f64| (kernel_shape(&method, q + 1e-6) - kernel_shape(&method, q - 1e-6)) / 2e-6;
        assert!(largest(points.map(|q| slope(q) - kernel_slope(&method, q))) < 1e-6);
        assert_eq!(kernel_shape(&method, kernel_radius(&method)), 0.0);
    }
}

#[test]
fn h_and_density_agree_and_omega_is_their_derivative() {
    for dimensions in 1..=3 {
        let case = cube(dimensions, WAVES, "precision=64");
        let particles = evaluated(&case, &rough_particles(&case)).particles;
        let nu = dimensions as f64;
        for a in &particles {
            let around = crate::engine::Domain { origin: DVec3::from(a.x) - case.domain.period / 2.0, ..case.domain };
            let weight = |b: &Particle<f64>, h: f64| {
                b.m * kernel_shape(&case.method, around.wrap(b.x.into()).distance(a.x.into()) / h)
            };
            let density =
                |h: f64| particles.iter().map(|b| weight(b, h)).sum::<f64>() * kernel_norm(&case.method) / h.powf(nu);
            let slope = (density(a.h * 1.00001) - density(a.h * 0.99999)) / (2e-5 * a.h);
            assert!((a.rho / density(a.h) - 1.0).abs() < 1e-12);
            assert!((a.h / (1.2 * (a.m / a.rho).powf(1.0 / nu)) - 1.0).abs() < 1e-10);
            assert!((a.omega - (1.0 + a.h / (nu * a.rho) * slope)).abs() < 1e-7);
        }
    }
}

#[test]
fn measured_derivatives_and_ideal_rates_are_the_analytic_ones() {
    const IDEAL: &str = "viscosity=none resistivity=none conductivity=none";
    let sharp = (1..=3).map(|dimensions| cube(dimensions, WAVES, &format!("precision=64 n=40 scheme=sharp {IDEAL}")));
    for case in every_kernel_and_dimension(IDEAL).chain(sharp) {
        let Download { particles, scratch, .. } = evaluated(&case, &block_on(particles_of(&case)).unwrap());
        let check = |what: &str, pair: OursAndExact| {
            // Every field's gradient is its amplitude times this vector.
            let slope = |particle| wave(&case, particle).0 * wave(&case, particle).1.cos();
            assert_close(
                what,
                &case,
                particles.iter().zip(&scratch).map(|(particle, measured)| pair(particle, measured, slope(particle))),
            );
        };
        let scalars = |ours: f64, exact: f64| (DVec3::X * ours, DVec3::X * exact);
        check("∇·v", &|_, measured, k| scalars(measured.div_v, k.dot(V)));
        check("∇·B", &|_, measured, k| scalars(measured.div_b, k.dot(B)));
        check("symmetric ∇·B", &|_, measured, k| scalars(measured.div_b_symmetric, k.dot(B)));
        check("|∇×B|", &|_, measured, k| scalars(measured.current, k.cross(B).length()));
        check("dρ/dt", &|a, _, k| scalars(a.drho, -2.0 * k.dot(V)));
        check("du/dt", &|a, _, k| scalars(a.du, -(2.0 / 3.0) * a.u * k.dot(V)));
        check("dB/dt", &|a, _, k| (a.db.into(), V * k.dot(a.b.into()) - DVec3::from(a.b) * k.dot(V)));
        // With the tensile correction the force is J×B, with no pull on the monopoles.
        check("dv/dt", &|a, _, k| (a.dv.into(), (k.cross(B).cross(a.b.into()) - k) / 2.0));
    }
}

#[test]
fn gradients_and_the_laplacian_are_the_analytic_ones() {
    for case in every_kernel_and_dimension("") {
        let particles = block_on(particles_of(&case)).unwrap();
        let fluids: Vec<_> = particles.iter().map(|particle| predict(&case.method, particle, 0.0)).collect();
        let sums = |index: usize| {
            let a = &fluids[index];
            let around = crate::engine::Domain { origin: DVec3::from(a.x) - case.domain.period / 2.0, ..case.domain };
            fluids.iter().fold([DVec3::ZERO; 3], |[difference, symmetric, second], b| {
                let separation = separation_of(&case.method, a.x - Vec3::of(around.wrap(b.x.into())), a, b);
                let pair = pair_of(&case.method, &separation, a, b);
                [
                    difference + DVec3::from(difference_gradient(a, &pair, a.pressure - b.pressure)),
                    symmetric + DVec3::from(symmetric_gradient(&case.method, a, &pair, a.pressure, b.pressure)),
                    second + DVec3::from(laplacian(a, &pair, a.b - b.b)),
                ]
            })
        };
        let row: Vec<_> = (0..40).map(|index| (sums(index), wave(&case, &particles[index]))).collect();
        assert_close("the difference gradient", &case, row.iter().map(|(ours, (k, phase))| (ours[0], k * phase.cos())));
        assert_close("the symmetric gradient", &case, row.iter().map(|(ours, (k, phase))| (ours[1], k * phase.cos())));
        assert_close(
            "the Laplacian",
            &case,
            row.iter().map(|(ours, (k, phase))| (ours[2], B * -k.length_squared() * phase.sin())),
        );
    }
}

#[test]
fn the_euler_field_is_the_curl_of_its_potential() {
    let case = cube(2, WAVES, "field=euler precision=64 n=40");
    let particles = evaluated(&case, &block_on(particles_of(&case)).unwrap()).particles;
    let exact = |x: DVec3| {
        0.1 * TAU * DVec3::new(-(TAU * x.x).sin() * (TAU * x.y).sin(), -(TAU * x.x).cos() * (TAU * x.y).cos(), 0.0)
    };
    assert_close("B", &case, particles.iter().map(|a| (DVec3::new(a.b.x - 0.4, a.b.y + 0.3, 0.0), exact(a.x.into()))));
}

#[test]
fn a_flow_bends_the_background_of_an_euler_field_as_induction_would() {
    let [euler, induced] = ["field=euler", "cleaning=none resistivity=none"].map(|settings| {
        let mut run = start(&format!("blast n=48 engine=cpu {settings}"));
        block_on(run.run_to(0.004)).unwrap();
        block_on(run.snapshot()).unwrap().known_column("by")
    });
    let norm = |values: &mut dyn Iterator<Item = f64>| values.map(|value| value * value).sum::<f64>().sqrt();
    assert!(norm(&mut euler.iter().zip(&induced).map(|(a, b)| a - b)) < 0.2 * norm(&mut induced.iter().copied()));
}
