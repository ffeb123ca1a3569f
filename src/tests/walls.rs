//! Walls against the problem that is mirrored by hand.

use super::*;
use crate::physics::Record;

/// A box of gas from 1 to 2 along each axis, with walls on the first `walled`. Mirrored, those go from 0 to 2.
pub fn room(dimensions: usize, walled: usize, is_mirrored: bool, more: &str, settings: &str) -> Case {
    let list = |item: &dyn Fn(bool) -> i32| {
        format!("{:?}", (0..dimensions).map(|axis| item(axis < walled)).collect::<Vec<_>>())
    };
    let (min, walls) = (list(&|wall| (!(wall && is_mirrored)).into()), list(&|wall| (wall && !is_mirrored).into()));
    let file = format!(
        "dimensions = {dimensions}\ndefaults = {{ n = {}, scheme = 'thesis', lattice = 'square' }}\nbox = {{ min = {min}, max = {}, walls = {walls} }}\n\
         fields = {{ rho = 1, p = 1, bz = 0.3 }}\n{more}\n[[region]]",
        [48, 12, 6][dimensions - 1],
        list(&|_| 2),
    );
    Case::from_problem_file(&file).unwrap().with(pairs(settings)).unwrap()
}

fn with_images(mut particles: Vec<Particle<f64>>, walled: usize) -> Vec<Particle<f64>> {
    for axis in 0..walled {
        let flip = |vector: Vec3<f64>| Vec3::of(DVec3::from(vector) * (1.0 - 2.0 * DVec3::AXES[axis]));
        for a in particles.clone() {
            let x = flip(a.x) + Vec3::of(2.0 * DVec3::AXES[axis]);
            particles.push(Particle { x, v: flip(a.v), b: flip(a.b), id: particles.len() as f64, ..a });
        }
    }
    particles
}

fn after(case: &Case, particles: Vec<Particle<f64>>, time: f64) -> Vec<Particle<f64>> {
    let mut run = block_on(Run::from_particles(case, particles, Vec::new(), 0.0)).unwrap();
    block_on(run.run_to(time)).unwrap();
    block_on(run.snapshot()).unwrap().particles
}

#[test]
fn a_wall_gives_what_the_mirrored_problem_gives() {
    let methods = [
        "",
        "scheme=sharp ohmic=0.01 shear_viscosity=0.01",
        "scheme=sharp cleaning=symmetric subcycles=2 balsara=1",
        "timesteps=individual cleaning_speed=local shear_viscosity=0.01",
    ];
    for ((dimensions, walled), method) in
        [(1, 1), (2, 1), (2, 2), (3, 2)].into_iter().flat_map(|own| methods.map(|method| (own, method)))
    {
        let [walls, mirrored] =
            [false, true].map(|is| room(dimensions, walled, is, "", &format!("precision=64 {method}")));
        let first = rough_particles(&walls);
        let (ours, theirs) = (after(&walls, first.clone(), 0.02), after(&mirrored, with_images(first, walled), 0.02));
        let apart = ours.iter().zip(&theirs).flat_map(|(a, b)| {
            [(a.x - b.x).length(), (a.v - b.v).length(), (a.b - b.b).length(), a.u - b.u, a.rho - b.rho, a.chi - b.chi]
        });
        let apart = largest(apart);
        assert!(apart < 1e-6, "{walled} walls in {dimensions}D with {method}: {apart}");
    }
}

#[test]
fn gas_that_nothing_slows_bounces() {
    for engine in ENGINES {
        let case =
            room(2, 1, false, "", &format!("viscosity=none resistivity=none cleaning=none conductivity=none {engine}"));
        let dust = |a: Particle<f64>| Particle { v: Vec3::new(-1.0, 0.5, 0.0), b: Vec3::zeroed(), u: 0.0, ..a };
        let first: Vec<_> = block_on(particles_of(&case)).unwrap().into_iter().map(dust).collect();
        for (a, before) in after(&case, first.clone(), 0.25).iter().zip(&first) {
            let beyond = before.x.x - 1.25;
            assert!((a.x.x - 1.0 - beyond.abs()).abs() < 1e-5 && a.v.x == -beyond.signum() && a.v.y == 0.5, "{engine}");
        }
    }
}
