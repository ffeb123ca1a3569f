//! What holds for any pass that is declared.

use super::*;
use crate::engine::passes::{self, End, Globals, NeighbourSum, PairSum, Runner, Update};
use crate::gpu::shader;
use crate::physics::gradients::Gradients;
use crate::physics::pair::{pair_of, separation_of};
use crate::physics::{Method, MethodOf, Pair, Real, Record, Site, Vec3, record};
use crate::snapshot::hash_of;

/// Takes one pair of particles, each with its own value for every number, both ways.
struct OnePair(Method, usize);

fn unlike<T: Record<f64>>(seed: f64) -> T {
    let mut numbers = (1..).map(|number| 0.6 + 0.3 * (seed * f64::from(number)).sin());
    T::from_fn(&mut || numbers.next().unwrap())
}

impl Runner for OnePair {
    fn sum<P: NeighbourSum>(&mut self) {
        let (method, sites, gradients) =
            (&self.0, [1.0, 2.3].map(unlike::<Site<f64>>), [3.1, 4.7].map(unlike::<Gradients<f64>>));
        let [a, b] = [0, 1].map(|end| End { site: &sites[end], gradients: &gradients[end] });
        let apart = |a: End<f64>, b: End<f64>| separation_of(method, a.fluid.x - b.fluid.x, &a.fluid, &b.fluid);
        let (mut of_a, mut of_b) = (P::Sums::zeroed(), P::Sums::zeroed());
        P::add_both(method, [&mut of_a, &mut of_b], a, b, &apart(a, b));
        for (both, own, other) in [(of_a, a, b), (of_b, b, a)] {
            let mut alone = P::Sums::zeroed();
            P::add(method, &mut alone, own, other, &pair_of(method, &apart(own, other), &own.fluid, &other.fluid));
            assert_eq!(both.numbers(), alone.numbers(), "{}", P::NAME);
            assert!(largest(alone.numbers()) > 0.0, "{}", P::NAME);
        }
        self.1 += 1;
    }

    fn update<P: Update>(&mut self) {}
}

#[test]
fn a_pair_taken_once_gives_each_end_what_it_would_get_alone() {
    for scheme in ["thesis", "sharp"] {
        let case = case(&format!("orszag-tang scheme={scheme} ohmic=0.1 shear_viscosity=0.1 viscosity=cd10"));
        let mut pair = OnePair(case.method, 0);
        Plan::of(&case).every_pass().into_iter().for_each(|pass| passes::run(pass, &case.method, &mut pair));
        assert_eq!(pair.1, 7);
    }
}

record! {
    Smoothed { v: Vec3, }
}

struct SmoothInPlace;

impl PairSum for SmoothInPlace {
    const NAME: &str = "smooth";
    type Sums<R: Real> = Smoothed<R>;

    fn add<R: Real>(_: &MethodOf<R>, sums: &mut Smoothed<R>, _: End<R>, b: End<R>, pair: &Pair<R>) {
        sums.v += b.particle.v * pair.fa;
    }

    fn finish<R: Real>(_: &MethodOf<R>, site: &mut Site<R>, sums: &Smoothed<R>, _: &Globals<R::Coefficient>) {
        site.particle.v = sums.v;
    }
}

#[test]
#[should_panic(expected = "smooth writes particles[{}].v, which other threads are reading")]
fn a_sum_that_would_race_on_a_gpu_is_refused() {
    let case = case("orszag-tang");
    shader::of_parts(&case.method, &case.drive, &[shader::stages::sum::<SmoothInPlace>()]);
}

#[test]
fn a_field_that_a_run_has_no_use_for_is_no_part_of_its_fingerprint() {
    record! {
        Before { rho, u, }
    }
    record! {
        After { rho, new, u, }
    }
    let [before, unused, used] = [
        hash_of(&[Before { rho: 1.0, u: 0.0 }, Before { rho: 2.0, u: 3.0 }]),
        hash_of(&[After { rho: 1.0, new: -0.0, u: 0.0 }, After { rho: 2.0, new: 0.0, u: 3.0 }]),
        hash_of(&[After { rho: 1.0, new: 0.0, u: 0.0 }, After { rho: 2.0, new: 3.0, u: 0.0 }]),
    ];
    assert!(before == unused && before != used);
}
