//! The sharp scheme's formulas, each against what it is meant to do.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::*;
use crate::cpu::lanes::{Lanes, Narrow};
use crate::physics::derivatives::difference_weight;
use crate::physics::gradients::{Gradients, Sums, add_sums, corrected_sums, stiffness_of};
use crate::physics::leapfrog::predict;
use crate::physics::matrix::{Gradient, Symmetric, times};
use crate::physics::matrix_gradients::{corrected, inverse_moment};
use crate::physics::pair::{pair_of, separation_of};
use crate::physics::resistivity::resistivity;
use crate::physics::slopes::{Jumps, calm_of, limited_jumps, whole_jumps};
use crate::physics::viscosity::viscosity;
use crate::physics::{Fluid, Method, Pair, Real, Record, Scratch};

const STILL: &str = "rho = 1\np = 1";
static SHARP: LazyLock<Method> = LazyLock::new(|| cube(3, STILL, "scheme=sharp").method);

/// Rough particles with linear fields, evaluated, that are too far from the box's sides to see their jumps.
fn in_linear_fields(dimensions: usize, settings: &str) -> Vec<(Particle<f64>, Scratch<f64>)> {
    let case = cube(dimensions, STILL, &format!("n={} {settings}", [64, 24, 14][dimensions - 1]));
    let linear = |a: Particle<f64>| {
        let Vec3 { x, y, z } = a.x;
        let (v, b) = (Vec3::new(x + y, 2.0 * y - z, x + 3.0 * z), Vec3::new(2.0 * x - y, x + z, y - z));
        Particle { v: v * 0.1, b, u: 2.0 + x - 0.5 * y, ..a }
    };
    let particles: Vec<_> = rough_particles(&case).into_iter().map(linear).collect();
    let mut engine = roomy_engine_with(&case, &particles, 1e-6);
    run_all(&mut *engine, &[&[Pass::BeginRest][..], &Plan::of(&case).evaluation(), &[Pass::Measure]].concat());
    let Download { particles, scratch, .. } = block_on(engine.download()).unwrap();
    let is_inner = |a: &Particle<f64>| DVec3::from(a.x).to_array()[..dimensions].iter().all(|x| (x - 0.5).abs() < 0.1);
    particles.into_iter().zip(scratch).filter(|(a, _)| is_inner(a)).collect()
}

#[test]
fn matrix_gradients_of_linear_fields_are_exact_on_disordered_particles() {
    // ∇·v, ∇·B and |∇×B|, as the fields have them in each number of dimensions.
    let exact = [[0.1, 2.0, 1.0], [0.3, 2.0, 5f64.sqrt()], [0.6, 1.0, 2.0]];
    let worst = |dimensions: usize, settings: &str| {
        let errors = |(_, found): (_, Scratch<f64>)| {
            let found = [found.div_v, found.div_b, found.current];
            [0, 1, 2].map(|which| found[which] / exact[dimensions - 1][which] - 1.0)
        };
        largest(in_linear_fields(dimensions, settings).into_iter().flat_map(errors))
    };
    for dimensions in 1..=3 {
        assert!(worst(dimensions, "precision=64 gradients=matrix") < 1e-12, "{dimensions}D");
        assert!(dimensions == 1 || worst(dimensions, "precision=64") > 0.05, "{dimensions}D is not disordered");
    }
    assert!(worst(2, "engine=gpu scheme=sharp") < 1e-4);
}

#[test]
fn slopes_leave_linear_fields_undissipated() {
    let dissipation = |slopes: u8| {
        let terms = ["resistivity=fixed viscosity=fixed", "resistivity=none viscosity=none conductivity=none"];
        let [with, without] =
            terms.map(|terms| in_linear_fields(2, &format!("precision=64 gradients=matrix slopes={slopes} {terms}")));
        largest(with.iter().zip(&without).flat_map(|((a, _), (b, _))| [a.du - b.du, (a.db - b.db).length()]))
    };
    assert!(dissipation(1) < 1e-10 && dissipation(0) > 0.1, "{} and {}", dissipation(1), dissipation(0));
}

#[test]
fn scatter_in_the_field_fades_even_where_nothing_moves() {
    let case = cube(2, "rho = 1\np = 1\nbx = 1\nbz = \"0.1*random(1)\"", "precision=64 scheme=sharp conductivity=none");
    let particles = evaluated(&case, &block_on(particles_of(&case)).unwrap()).particles;
    let fading = -particles.iter().map(|a| (a.b.z - 0.05) * a.db.z).sum::<f64>();
    assert!(fading > 0.5 * particles.iter().map(|a| (a.b.z - 0.05).powi(2)).sum::<f64>(), "{fading}");
}

#[test]
fn slopes_are_distrusted_in_a_shock_and_where_they_are_opposed() {
    let calms = [5.0, -1.0, -5.0].map(|div_v| calm_of(0.5, div_v, 6.0));
    assert_eq!(calms, [1.0, 0.75, 0.0]);
    let method = cube(1, STILL, "scheme=sharp").method;
    let (a, b) = (Fluid { u: 5.0, ..Fluid::zeroed() }, Fluid { u: 1.0, ..Fluid::zeroed() });
    let pair = Pair { e: Vec3::of(DVec3::X), distance: 2.0, ..Pair::zeroed() };
    let left = |calm: f64, slopes: [f64; 2]| {
        let [at_a, at_b] =
            slopes.map(|slope| Gradients { of_u: Vec3::of(DVec3::X * slope), calm, ..Gradients::zeroed() });
        limited_jumps(&method, whole_jumps(&a, &b, &pair), (&a, &at_a), (&b, &at_b), &pair).u
    };
    let found = [left(1.0, [0.5, 1.5]), left(0.5, [1.0, 1.0]), left(1.0, [3.0, -1.0]), left(1.0, [9.0, 9.0])];
    assert_eq!(found, [2.5, 3.0, 4.0, 0.0]);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn dissipation_only_heats_whatever_the_slopes(numbers in prop::collection::vec(-1.0..1.0f64, 80)) {
        let method = *SHARP;
        let mut numbers = numbers.into_iter();
        let mut vector = || Vec3::of(DVec3::from([(); 3].map(|()| numbers.next().unwrap())));
        let [(a, at_a), (b, at_b)] = [(); 2].map(|()| {
            let fluid = Fluid { v: vector(), b: vector(), u: vector().x, rho: 1.0, alpha: 1.0, ..Fluid::zeroed() };
            let (strain, of_b) = (Symmetric { diagonal: vector(), across: vector() }, Gradient { x: vector(), y: vector(), z: vector() });
            (fluid, Gradients { strain, of_b, of_u: vector(), calm: vector().x.abs(), ..Gradients::zeroed() })
        });
        let pair = Pair { e: Vec3::of(DVec3::from(vector()).normalize()), distance: 2.0, fa: -1.0, fb: -2.0, ..Pair::zeroed() };
        let whole = whole_jumps(&a, &b, &pair);
        let left = limited_jumps(&method, whole, (&a, &at_a), (&b, &at_b), &pair);
        let heating = |jumps: Jumps<f64>| {
            [viscosity(&method, &a, &b, &pair, 1.0, jumps.w).heating, resistivity(&a, &b, &pair, 1.0, jumps.b).heating, jumps.u * whole.u]
        };
        for (limited, full) in heating(left).into_iter().zip(heating(whole)) {
            prop_assert!((0.0..=full + 1e-15).contains(&limited), "{limited} of {full}");
        }
    }
}

#[test]
fn neighbours_along_a_line_or_none_at_all_give_a_modest_inverse() {
    let method = *SHARP;
    let along = |x: f64| Symmetric { diagonal: Vec3::of(DVec3::X * x), ..Symmetric::zeroed() };
    let ones = Vec3::of(DVec3::ONE);
    assert_eq!(DVec3::from(times(&method, &inverse_moment(&method, &along(1.5)), ones)), DVec3::splat(2.0));
    assert!(times(&method, &inverse_moment(&method, &along(0.0)), ones).length().is_finite());
    let in_single = times(&method, &inverse_moment(&method, &Symmetric::<Narrow>::zeroed()), Vec3::of(DVec3::ONE));
    assert_ne!(Narrow::bits(in_single.length().below(Narrow::of(f32::MAX.into()))), 0);
}

/// The sum of the corrected weights' lengths would take a second loop over the neighbours.
#[test]
fn stiffness_is_a_close_estimate_of_the_operators_bound() {
    for dimensions in 1..=3 {
        let case = cube(dimensions, STILL, "precision=64 scheme=sharp");
        let (method, particles) = (&case.method, evaluated(&case, &rough_particles(&case)).particles);
        let fluids: Vec<_> = particles.iter().map(|particle| predict(method, particle, 0.0)).collect();
        for a in &fluids {
            let around = crate::engine::Domain { origin: DVec3::from(a.x) - case.domain.period / 2.0, ..case.domain };
            let pair = |b: &Fluid<f64>| {
                pair_of(method, &separation_of(method, a.x - Vec3::of(around.wrap(b.x.into())), a, b), a, b)
            };
            let mut sums = Sums::zeroed();
            fluids.iter().for_each(|b| add_sums(method, &mut sums, a, b, &pair(b)));
            let sums = corrected_sums(method, sums);
            let weights = fluids
                .iter()
                .map(|b| DVec3::from(difference_weight(a, &corrected(method, &pair(b), &sums.moment, &sums.moment))));
            let bound = weights.clone().map(DVec3::length).sum::<f64>() + weights.sum::<DVec3>().length();
            let ratio = stiffness_of(&sums) / bound;
            assert!((0.97..1.1).contains(&ratio), "{ratio} in {dimensions}D");
        }
    }
}

#[test]
fn pressure_exerts_no_torque_though_it_is_not_central() {
    for words in ["evrard n=8 opening_angle=0", "free-boundary n=12 frozen=0"] {
        let case = case(&format!("{words} precision=64 scheme=sharp cleaning=none"));
        let bare = |a: Particle<f64>| Particle { b: Vec3::zeroed(), u: 1.0 + a.x.x.abs(), ..a };
        let particles = evaluated(&case, &rough_particles(&case).into_iter().map(bare).collect::<Vec<_>>()).particles;
        let torques = particles.iter().map(|a| DVec3::from(a.x.cross(a.dv)) * a.m);
        let net = torques.clone().sum::<DVec3>().length() / torques.map(DVec3::length).sum::<f64>();
        assert!(net < 1e-13, "{net} in {words}");
    }
}

#[test]
fn a_scheme_sets_defaults_that_keys_and_problems_can_override() {
    let parts = |words: &str| {
        ["gradients", "slopes", "resistivity", "cleaning_speed", "courant"]
            .map(|key| case(words).value(key).to_owned())
            .join(" ")
    };
    assert_eq!(parts("orszag-tang"), "matrix 1 relative step 0.3");
    assert_eq!(parts("turbulence"), parts("orszag-tang"));
    assert_eq!(parts("gresho scheme=thesis"), "kernel 0 gradient global 0.2");
    assert_eq!(parts("turbulence scheme=thesis"), "kernel 0 gradient local 0.2");
    assert_eq!(parts("alfven-wave"), parts("gresho scheme=thesis"));
    assert_eq!(parts("advection scheme=sharp slopes=0"), "matrix 0 none step 0.3");
    assert_eq!([case("collapse").value("evolve"), case("evrard").value("evolve")], ["b_over_rho", "b"]);
    let water = Case::from_link("?problem=water-drop&scheme=sharp").err().unwrap().to_string();
    assert!(water.starts_with("scheme: sharp is for a gas"), "{water}");
}
