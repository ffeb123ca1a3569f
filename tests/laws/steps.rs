//! No step passes over anything.

use crate::gas::{Gas, assert_near, unit_box};
use crate::{ENGINES, METHODS};

/// Each shock has crossed its slab at t = 0.525, when all the motion is heat. Before that the share grows evenly.
#[test]
fn cold_slabs_shock_on_each_other_and_on_a_wall() {
    let slabs = |edges: &str| {
        format!(
            "dimensions = 1\ndefaults = {{ n = 200, t_end = 0.5 }}\nbox = {{ max = [1], {edges} }}\n[[region]]\n\
             inside = \"0.3 < abs(x) < 0.6\"\n[fields]\nrho = 1\np = 1e-6\nvx = \"-sign(x)\""
        )
    };
    for (edges, settings) in [
        ("min = [-1], periodic = [false]", "engine=cpu"),
        ("min = [-1], periodic = [false]", "engine=gpu"),
        ("min = [-1]", "engine=cpu scheme=sharp timesteps=individual"),
        ("min = [0], walls = [true]", "engine=cpu"),
    ] {
        let gas = Gas::after(&slabs(edges), settings);
        assert_near(gas.ends("thermal")[1] / gas.ends("total")[0], 8.0 / 9.0, 0.03, edges);
    }
}

#[test]
fn a_push_gives_its_impulse_however_brief_or_quick() {
    let pushes = [
        ("0.4 < t < 0.5", 0.1),
        ("sin(20*t)", (1.0 - 20f64.cos()) / 20.0),
        ("50*exp(-((t - 0.7)/0.001)^2)", 0.05 * std::f64::consts::PI.sqrt()),
        ("100*(floor(1000*t) == 333) - 1", -0.9),
        ("t^3", 0.25),
    ];
    for (number, (push, impulse)) in pushes.into_iter().enumerate() {
        let file = unit_box(1, &format!("[fields]\nrho = 1\np = 1e-9\n[physics]\nacceleration = [0, \"{push}\", 0]"));
        for method in METHODS.into_iter().chain(["timesteps=individual"]) {
            for engine in &ENGINES[..if number == 0 { 2 } else { 1 }] {
                let gas = Gas::after(&file, &format!("n=16 {method} {engine}"));
                assert_near(gas.mean(|own| own.v.y) / impulse, 1.0, 0.01, &format!("{push} {method} {engine}"));
            }
        }
    }
}

#[test]
fn a_brief_push_is_found_where_it_acts_on_little_of_the_gas() {
    let push = "(abs(x - 0.3) < 0.01)*(0.4 < t < 0.41)";
    let file = unit_box(1, &format!("[fields]\nrho = 1\np = 1e-9\n[physics]\nacceleration = [0, \"{push}\", 0]"));
    assert_near(Gas::after(&file, "n=100 engine=cpu").largest(|own| own.v.y), 0.01, 1e-4, push);
}

#[test]
fn cold_gas_keeps_its_epicycle_for_ten_orbits() {
    let file =
        unit_box(1, "[fields]\nrho = 1\nvx = 0.001\n[physics]\neos = \"isothermal\"\nsound_speed = 0.01\norbit = 1");
    for (method, engine) in METHODS.into_iter().flat_map(|method| ENGINES.map(|engine| (method, engine))) {
        let gas = Gas::after(&file, &format!("n=8 t_end={} {method} {engine}", 20.0 * std::f64::consts::PI));
        assert_near(gas.gain("kinetic"), 1.0, 0.02, &format!("{method} {engine}"));
    }
}

#[test]
fn a_small_cold_blob_swings_on_a_spring() {
    let file = "dimensions = 1\nbox = { min = [-1], max = [1], periodic = [false] }\nphysics.spring = 1\n\
                fields = { rho = 1, p = 1e-12, vx = 0.01 }\n[[region]]\nmin = [-0.01]\nmax = [0.01]\ncount = [6]";
    assert_near(Gas::after(file, "t_end=1 engine=cpu").mean(|own| own.x.x), 0.01 * 1f64.sin(), 1e-5, "the blob");
}

#[test]
fn a_magnetised_wind_stays_smooth_on_a_grid() {
    for (wind, engine) in [("vx = 10", "engine=gpu"), ("vx = 10", "engine=cpu"), ("vx = 30\nvy = -12", "engine=cpu")] {
        let file =
            unit_box(2, &format!("[fields]\nrho = \"1 + 1e-3*(random(1) - 0.5)\"\np = 1\nbx = 0.5\nby = 0.5\n{wind}"));
        let gas = Gas::after(&file, &format!("solver=grid n=24 t_end=1.5 {engine}"));
        assert_near(gas.largest(|own| own.rho - 1.0), 0.0, 1e-3, &format!("{wind} {engine}"));
    }
}

/// Dust that leaves by one edge comes in at the other, where the spring pulls the opposite way. It keeps its energy.
#[test]
fn a_spring_acts_on_a_particle_where_it_is_in_the_box() {
    let file = "dimensions = 1\nbox = { min = [-1], max = [1] }\nphysics.spring = 1\n\
                fields = { rho = 1, p = 1e-9, vx = 2 }\n[[region]]\nmin = [-0.1]\nmax = [0.1]\ncount = [4]";
    for engine in ENGINES {
        let gas = Gas::after(file, &format!("t_end=0.6 viscosity=none courant=0.2 {engine}"));
        assert_near(gas.mean(|own| own.v.x.powi(2) + own.x.x.powi(2)), 4.003, 0.02, engine);
    }
}

#[test]
fn an_isothermal_shock_at_mach_100_is_followed() {
    let file =
        unit_box(1, "[physics]\neos = \"isothermal\"\nsound_speed = 1\n[fields]\nrho = 1\nvx = \"100*sin(2*pi*x)\"");
    assert!(Gas::after(&file, "n=42 t_end=0.0018").largest(|own| own.rho) > 100.0);
}

#[test]
fn a_grid_takes_a_step_again_if_it_drains_a_cell() {
    let wave = |[a, b, c]: [u32; 3]| format!("\"50*sin(2*pi*x + {a})*sin(2*pi*y + {b})*sin(2*pi*z + {c})\"");
    let [vx, vy, vz] = [[1, 2, 3], [2, 3, 1], [3, 1, 2]].map(wave);
    let file = unit_box(3, &format!("[fields]\nrho = 1\np = 0.6\nvx = {vx}\nvy = {vy}\nvz = {vz}"));
    for engine in ENGINES {
        let gas = Gas::after(&file, &format!("solver=grid n=5 t_end=0.01 {engine}"));
        assert_near(gas.gain("mass"), 1.0, 1e-5, engine);
    }
}
