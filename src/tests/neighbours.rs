//! Both engines' neighbour lists against brute force.

use proptest::prelude::*;

use super::*;
use crate::engine::{Domain, Image};
use crate::physics::Record;

/// Position, the logarithm of h, and whether the particle sits on the one before it.
type Seed = ([f64; 3], f64, bool);

fn cloud() -> impl Strategy<Value = (usize, [f64; 3], [bool; 3], bool, Vec<Seed>)> {
    let seed = (prop::array::uniform3(0.0..1.0), -2.0..0.0, prop::bool::weighted(0.1));
    // With h up to 0.1, a side of 0.12 is narrower than one kernel.
    let sides = prop::array::uniform3(prop_oneof![Just(0.12), Just(0.3), Just(1.0)]);
    (1..=3usize, sides, any::<[bool; 3]>(), any::<bool>(), prop::collection::vec(seed, 1..150))
}

fn check(
    settings: &str,
    (dimensions, sides, periodic, is_sorted, seeds): (usize, [f64; 3], [bool; 3], bool, Vec<Seed>),
) {
    let mut case = cube(dimensions, "rho = 1\np = 1", settings);
    let sides = DVec3::from([0, 1, 2].map(|axis| if axis < dimensions { sides[axis] } else { 0.0 }));
    case.domain =
        Domain { origin: DVec3::ZERO, period: DVec3::select(periodic.into(), sides, DVec3::ZERO), ..Domain::default() };
    let mut particles: Vec<Particle<f64>> = Vec::new();
    for (place, log_h, coincides) in seeds {
        let x = particles.last().filter(|_| coincides).map_or(Vec3::of(DVec3::from(place) * sides), |before| before.x);
        particles.push(Particle {
            x,
            h: 0.1 * 10f64.powf(log_h),
            m: 1.0,
            rho: 1.0,
            omega: 1.0,
            free: 1.0,
            id: particles.len() as f64,
            ..Particle::zeroed()
        });
    }
    let mut engine = engine_with(&case, &particles, 1e-4);
    if is_sorted {
        run_all(&mut *engine, &[Pass::Sort, Pass::Refresh]);
    }
    let (lists, stored) = (engine.neighbours(), block_on(engine.download()).unwrap().particles);
    let mut ids: Vec<usize> = stored.iter().map(|particle| particle.id as usize).collect();
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..particles.len()), "sorting lost a particle");

    let shifts = (0..Image::SHIFT_CODES)
        .map(Image::shift)
        .filter(|shift| (0..3).all(|axis| shift[axis] == 0 || (shift[axis] < 4 && case.domain.period[axis] > 0.0)));
    let shifts: Vec<_> = shifts.collect();
    for (a, list) in stored.iter().zip(lists) {
        let listed: std::collections::BTreeSet<_> = list.iter().copied().collect();
        assert_eq!(listed.len(), list.len(), "a neighbour is listed twice");
        assert!(list.iter().all(|image| image.index() < stored.len()));
        for (index, b) in stored.iter().enumerate() {
            for shift in &shifts {
                let distance = (DVec3::from(a.x - b.x) - shift.as_dvec3() * case.domain.period).length();
                let (is_listed, support_radius) = (listed.contains(&Image::new(index, *shift)), 2.0 * a.h.max(b.h));
                assert!(
                    is_listed || distance > support_radius,
                    "a neighbour at {distance} within {support_radius} is missing"
                );
                // The CPU's lists are shared by a cluster; the GPU's are each particle's own.
                assert!(!is_listed || settings != "engine=gpu" || distance < 1.05 * support_radius);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_cpu_finds_every_neighbour(cloud in cloud(), is_double in any::<bool>()) {
        check(if is_double { "precision=64" } else { "engine=cpu" }, cloud);
    }

    #[test]
    fn the_gpu_finds_every_neighbour(cloud in cloud()) {
        check("engine=gpu", cloud);
    }
}

#[test]
fn lists_stay_short_however_many_particles_there_are() {
    for settings in ENGINES {
        let mut run = start(&format!("orszag-tang n=200 {settings}"));
        let lists = run.engine.neighbours();
        let mean = lists.iter().map(Vec::len).sum::<usize>() / lists.len();
        assert!((18..90).contains(&mean), "{mean} entries a list with {settings}");
    }
}

#[test]
fn a_bad_guess_at_h_changes_nothing() {
    for settings in ["precision=64", "engine=gpu"] {
        let case = cube(2, "rho = 1\np = 1\nbx = 1", settings);
        let good = rough_particles(&case);
        let bad: Vec<_> = good
            .iter()
            .map(|particle| Particle { h: particle.h * if particle.id % 3.0 == 0.0 { 0.05 } else { 1.0 }, ..*particle })
            .collect();
        let [good, bad] = [good, bad].map(|particles| {
            block_on(block_on(Run::from_particles(&case, particles, Vec::new(), 0.0)).unwrap().snapshot())
                .unwrap()
                .particles
        });
        let force = largest(good.iter().map(|particle| particle.dv.length()));
        assert!(
            largest(good.iter().zip(&bad).map(|(good, bad)| (good.dv - bad.dv).length())) < 2e-3 * force,
            "{settings}"
        );
    }
}
