//! The switches that the thesis only reviews or tries, each against its rule.

use std::f64::consts::TAU;

use super::switches::{assert_near, line, twist};
use super::*;

/// Of the particles in `line`, whose sound speed is 1 where p = 2.4.
const H: f64 = 0.012;

#[test]
fn variants_of_the_resistivity_switch_follow_their_rules() {
    let alpha_b = |fields: &str, switch: &str| line(fields, &format!("resistivity={switch}"))[12].alpha_b;
    for (switch, rule) in [
        ("exact", H * TAU),
        ("curl", H * TAU),
        ("fading", H * TAU),
        // At x = 1/8 the two parts of the field change equally fast.
        ("one_norm", H * TAU * 2f64.sqrt()),
        ("twice", (H * TAU).powi(2)),
        ("twice_exact", (H * TAU).powi(2)),
    ] {
        assert_near(alpha_b(&twist(1.0), switch), rule);
    }
    // This one does not see a uniform field, and the curl does not see divergence.
    assert_near(alpha_b(&format!("{}\nbx = 9", twist(1.0)), "dehnen"), H * TAU);
    let diverging = "p = 2.4\nbx = \"2 + sin(2*pi*x)\"";
    assert!(alpha_b(diverging, "curl") == 0.0 && alpha_b(diverging, "exact") > 0.01);
}

/// The particles of a shaken square that are far from its ends, once `shape` has given them their fields.
fn shaken(settings: &str, shape: impl Fn(&mut Particle<f64>)) -> Vec<Particle<f64>> {
    let case = cube(2, "rho = 1\np = 1", &format!("precision=64 n=30 {settings}"));
    let mut particles = block_on(particles_of(&case)).unwrap();
    for (particle, rough) in particles.iter_mut().zip(rough_particles(&case)) {
        particle.x += (rough.x - particle.x) * 0.5;
        shape(particle);
    }
    let mut inner = evaluated(&case, &particles).particles;
    inner.retain(|a| (a.x.x - 0.5).abs().max((a.x.y - 0.5).abs()) < 0.25);
    inner
}

#[test]
fn exact_gradients_see_no_curvature_in_a_linear_field_however_the_particles_lie() {
    let linear = |a: &mut Particle<f64>| a.b = Vec3::new(1.0 + a.x.y, 0.0, 0.0);
    let error = |switch: &str| {
        let particles = shaken(&format!("resistivity={switch}"), linear);
        largest(particles.iter().map(|a| a.alpha_b * (1.0 + a.x.y) / a.h - f64::from(!switch.contains("twice"))))
    };
    assert!(error("exact") < 1e-9 && error("fading") > 0.02);
    assert!(error("twice_exact") < 1e-9 && error("twice") > 0.005);
}

#[test]
fn two_exact_gradients_give_the_true_curvature_on_a_squeezed_lattice() {
    let error = |switch: &str| {
        let case = cube(2, "rho = 1\np = 1", &format!("precision=64 n=30 resistivity={switch}"));
        let mut particles = block_on(particles_of(&case)).unwrap();
        for a in &mut particles {
            a.x.y *= 0.7;
            a.b = Vec3::new(1.0 + a.x.y * a.x.y, 0.0, 0.0);
        }
        let inner = evaluated(&case, &particles).particles.into_iter().filter(|a| (a.x.y - 0.35).abs() < 0.1);
        largest(inner.map(|a| a.alpha_b * a.b.x / (2.0 * a.h * a.h) - 1.0))
    };
    assert!(error("twice_exact") < 1e-6 && error("twice") > 0.003, "{}", error("twice_exact"));
}

#[test]
fn cullen_and_dehnens_viscosity_rises_where_compression_grows() {
    // With no forces, d(∇·v)/dt = −(∇·v)². Their h is 2h, and the signal speed has the approach across that.
    let flow = line("p = 2.4\nvx = \"sin(2*pi*x)\"", "viscosity=cd10");
    let indicator = (2.0 * H * TAU).powi(2);
    assert_near(flow[50].alpha, indicator / (indicator + (1.0 + 0.02 * TAU).powi(2)));
    assert_eq!(flow[0].alpha, 0.0);

    let alpha = |shape: fn(&mut Particle<f64>)| largest(shaken("viscosity=cd10", shape).iter().map(|a| a.alpha));
    assert!(alpha(|a| a.v = Vec3::new(9.0 * a.x.y, 0.0, 0.0)) < 1e-9, "shear is no shock");
    // Gas that is squeezed slowly gets viscosity only if its acceleration converges too.
    assert!(alpha(|a| a.v = a.x * -0.01) < 1e-5);
    assert!(alpha(|a| (a.v, a.dv) = (a.x * -0.01, a.x * -100.0)) > 0.3);
    let with_shear = alpha(|a| (a.v, a.dv) = (a.x * -0.01 + Vec3::new(9.0 * a.x.y, 0.0, 0.0), a.x * -100.0));
    assert!(with_shear < 0.02, "{with_shear}");
}

#[test]
fn read_and_hayfields_switch_rises_where_converging_flow_bends() {
    let flow = line("p = 2.4\nvx = \"sin(2*pi*x)\"", "viscosity=rh12 conductivity=rh12");
    // At x = 3/8, ∇·v is −2π/√2, and its gradient 2π times that.
    let div_v = TAU / 2f64.sqrt();
    let change = (2.0 * H).powi(2) * TAU * div_v;
    assert_near(flow[37].alpha, change / (change + 2.0 * H * div_v + 0.05));
    assert_eq!((flow[37].alpha_u, flow[12].alpha), (flow[37].alpha, 0.0));
}

/// A particle of `line` after one step of `dt`, from switches that are all at `first`.
fn stepped(fields: &str, settings: &str, first: f64, dt: f64) -> Particle<f64> {
    let case = cube(1, &format!("rho = 4\n{fields}"), &format!("precision=64 n=100 {settings}"));
    let mut particles = block_on(particles_of(&case)).unwrap();
    particles.iter_mut().for_each(|a| (a.alpha, a.alpha_b, a.alpha_u) = (first, first, first));
    let mut run = block_on(Run::from_particles(&case, particles, Vec::new(), 0.0)).unwrap();
    block_on(run.run_to(dt)).unwrap();
    block_on(run.snapshot()).unwrap().particles[25]
}

#[test]
fn switches_with_a_memory_decay_over_ten_crossings_of_h() {
    for settings in ["viscosity=cd10 conductivity=pm05", "viscosity=rh12 conductivity=rh12"] {
        let after = stepped("p = 2.4", &format!("{settings} resistivity=fading"), 0.8, 10.0 * H);
        [after.alpha, after.alpha_b, after.alpha_u].into_iter().for_each(|alpha| assert_near(alpha, 0.8 / 1f64.exp()));
    }
}

#[test]
fn conductivities_follow_the_curvature_of_heat_or_the_strain() {
    // u is 3/8 of p, and at x = 1/4 is at its peak.
    let (dt, u) = (1e-4, 0.375 * 3.0);
    let after = stepped("p = \"2 + sin(2*pi*x)\"", "conductivity=pm05", 0.0, dt);
    assert_near(after.alpha_u, dt * 0.1 * H * 0.375 * TAU * TAU / f64::sqrt(u));
    let sheared = line("p = 2.4\nvy = \"sin(2*pi*x)\"", "conductivity=strain");
    assert_near(sheared[0].alpha_u, 0.1 * H * TAU / 2f64.sqrt());
    let spun = shaken("conductivity=strain", |a| a.v = Vec3::new(-a.x.y, a.x.x, 0.0));
    assert!(largest(spun.iter().map(|a| a.alpha_u)) < 1e-9);
}
