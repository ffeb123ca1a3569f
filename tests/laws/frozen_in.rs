//! By default the field goes with the gas, however hard that is squeezed or stirred.

use crate::ENGINES;
use crate::gas::{Gas, assert_near, unit_box};

#[test]
fn a_feeble_field_is_compressed_as_the_gas_is_in_a_strong_shock() {
    let runs = [(2.0, 0.15, ""), (3.0, 0.25, "engine=gpu"), (4.0, 0.3, "timesteps=individual"), (5.0, 0.5, "")];
    for (mach, across, settings) in runs {
        let file = format!(
            "dimensions = 2\nphysics = {{ eos = 'isothermal', sound_speed = 1 }}\n\
             box = {{ min = [-0.5, 0], max = [0.5, '12*sqrt(0.75)/n'] }}\nregion = [{{ lattice = 'triangular' }}]\n\
             fields = {{ rho = 1, vx = '-{mach}*sign(x)', bx = 1e-4, by = 1e-4, bz = 1e-4 }}"
        );
        let mut gas = Gas::after(&file, &format!("n=64 t_end={} engine=cpu {settings}", 0.3 / mach));
        gas.parcels.retain(|own| own.rho > 0.5 * (mach * mach + 2.0));
        assert_near(gas.mean(|own| own.b.z / own.rho) / 1e-4, 1.0, 0.05, &format!("B_z/ρ at Mach {mach}"));
        assert_near(gas.mean(|own| own.b.y / own.rho) / 1e-4, 1.0, across, &format!("B_y/ρ at Mach {mach}"));
    }
}

#[test]
fn a_supersonic_swirl_winds_up_the_field_as_the_grid_does() {
    let file = unit_box(
        2,
        "lattice = 'triangular'\n[physics]\neos = 'isothermal'\nsound_speed = 1\n[fields]\nrho = 1\n\
         vx = '-4*sin(2*pi*y) + 2*sin(2*pi*x + 1)'\nvy = '4*sin(2*pi*x)'\n\
         bx = '-1e-4*sin(2*pi*y)'\nby = '1e-4*sin(4*pi*x)'\nbz = '1e-4*cos(2*pi*(x + y))'",
    );
    let gain = |settings: &str| {
        Gas::after(&file, &format!("t_end=0.375 ohmic=0.006 shear_viscosity=0.03 engine=cpu {settings}"))
            .gain("magnetic")
    };
    assert_near(gain("n=32 resistivity=none") / gain("n=112 solver=grid"), 1.0, 0.1, "over the grid's");
}

/// Its particles do not shuffle, though those at its edge have neighbours on one side only.
#[test]
fn a_ball_that_swells_evenly_keeps_an_even_field() {
    let file = "dimensions = 2\nbox = { min = [-1, -1], max = [1, 1], periodic = [false, false] }\n\
                region = [{ inside = 'x^2 + y^2 < 1' }]\nfields = { rho = 1, p = 1e-9, vx = 'x', vy = 'y', bx = 1e-7 }";
    let gas = Gas::after(file, "n=20 t_end=1 engine=cpu");
    assert_near(gas.largest(|own| own.b.x * 2e7 - 1.0), 0.0, 0.03, "B_x");
}

#[test]
fn the_vortex_keeps_its_energy() {
    for engine in ENGINES {
        let gas = Gas::after("extends = 'orszag-tang'", &format!("n=24 t_end=0.5 tensile=0 courant=0.15 {engine}"));
        let [before, after] = gas.ends("total");
        assert_near((after + gas.ends("psi_lost")[1]) / before, 1.0, 1e-3, engine);
    }
}

#[test]
fn a_collapse_keeps_its_angular_momentum() {
    let gas = Gas::after("extends = 'collapse'", "n=14 t_end=10.4 sink_density=1e-13 sink_radius=30 engine=cpu");
    assert!(gas.ends("sink_mass")[1] > 0.5);
    assert_near(gas.gain("angular_momentum"), 1.0, 0.05, "kept");
}

/// To hand all the force on monopoles back would make such gas clump.
#[test]
fn a_cloud_in_a_field_too_strong_to_bend_leaves_it_as_it_is() {
    let gas = Gas::after("extends = 'collapse'", "n=12 t_end=9 mass_to_flux=0.5 engine=cpu");
    assert_near(gas.gain("magnetic"), 1.0, 0.07, "the field's energy");
}
