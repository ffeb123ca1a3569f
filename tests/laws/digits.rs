//! Nothing is lost to rounding, or to the size of a case's numbers.

use std::f64::consts::TAU;

use crate::gas::{Gas, Parcel, assert_near, unit_box};
use crate::{ENGINES, METHODS};

/// A sound wave's mean error after one period, in amplitudes, and the engine that ran it.
fn sound_error(amplitude: f64, start: f64, settings: &str) -> (f64, &'static str) {
    let file = format!(
        "dimensions = 1\nbox = {{ min = [{start}], max = [{}] }}\n[[region]]\n[fields]\n\
         vx = \"{amplitude}*sin(2*pi*x)\"\nrho = \"1 + vx\"\np = \"0.6 + vx\"",
        start + 1.0
    );
    let gas = Gas::after(&file, settings);
    (gas.mean(|own| (own.v.x / amplitude - (TAU * own.x.x).sin()).abs()), gas.engine)
}

#[test]
fn a_faint_sound_wave_comes_back_at_any_resolution_and_anywhere() {
    for method in METHODS {
        for (amplitude, start, n) in
            [(1e-4, 0.0, 64), (1e-4, 0.0, 200), (1e-4, 0.0, 512), (1e-3, 1e3, 200), (1e-7, 0.0, 100)]
        {
            let (error, _) = sound_error(amplitude, start, &format!("n={n} {method} engine=cpu"));
            assert_near(error, 0.0, 0.02, &format!("{amplitude} at {start} with n={n} {method}"));
        }
    }
}

#[test]
fn a_faint_sound_wave_keeps_its_digits_for_many_periods() {
    let [auto, double] =
        ["auto", "64"].map(|bits| sound_error(1e-4, 0.0, &format!("n=200 t_end=8 precision={bits}")).0);
    assert_near(auto, double, 0.005, "the error");
}

#[test]
fn faint_waves_keep_their_digits_for_a_thousand_steps() {
    let fields = "[fields]\nrho = \"1 + 1.1e-4*sin(2*pi*x)\"\np = \"0.6 + 7e-5*sin(2*pi*x + 2)\"\nvx = \"1.1e-4*sin(2*pi*x + 1)\"";
    let [auto, double] =
        ["auto", "64"].map(|bits| Gas::after(&unit_box(1, fields), &format!("n=160 t_end=1.43 precision={bits}")));
    let apart = auto.parcels.iter().zip(&double.parcels).map(|(a, b)| a.v.distance(b.v)).fold(0.0, f64::max);
    assert_near(apart / 1.1e-4, 0.0, 0.01, "v");
}

#[test]
fn the_short_steps_of_diffusion_still_move_a_faint_wave() {
    let file = unit_box(1, "[fields]\nvx = \"1.5e-4*sin(2*pi*x)\"\nrho = \"1 + vx\"\np = \"0.6 + vx\"");
    let [auto, double] = ["auto", "64"]
        .map(|bits| Gas::after(&file, &format!("solver=grid n=256 t_end=0.3 shear_viscosity=0.014 precision={bits}")));
    let apart = auto.parcels.iter().zip(&double.parcels).map(|(a, b)| (a.rho - b.rho).abs()).fold(0.0, f64::max);
    assert_near(apart / 1.5e-4, 0.0, 0.01, "ρ");
}

/// It is twice as long as the box, and so changes half as fast.
#[test]
fn a_faint_wave_between_walls_keeps_its_digits() {
    for (size, settings) in [(4.2e-4, "solver=grid n=256 shear_viscosity=0.01"), (7e-4, "n=640 kernel=quintic")] {
        let file = format!(
            "dimensions = 1\nbox = {{ min = [0], max = [1], periodic = [false], walls = [true] }}\n[[region]]\n[fields]\n\
             vx = \"{size}*sin(pi*x)\"\nrho = \"1 + {size}*cos(pi*x)\"\np = \"0.6*rho\"\nby = \"0.02*rho\""
        );
        let [auto, double] =
            ["auto", "64"].map(|bits| Gas::after(&file, &format!("{settings} t_end=0.22 precision={bits}")));
        let apart =
            |(a, b): (&Parcel, &Parcel)| (a.rho - b.rho).abs().max((a.p - b.p).abs()).max(50.0 * a.b.distance(b.b));
        assert_near(
            auto.parcels.iter().zip(&double.parcels).map(apart).fold(0.0, f64::max) / size,
            0.0,
            0.01,
            settings,
        );
    }
}

#[test]
fn the_gpu_keeps_small_drifts_and_hands_over_what_it_cannot_hold() {
    for (amplitude, start, wanted) in [(1e-4, 0.0, "gpu"), (1e-3, 1e3, "gpu"), (1e-6, 0.0, "cpu")] {
        let (error, engine) = sound_error(amplitude, start, "n=200 engine=gpu");
        assert_near(error, 0.0, 0.02, &format!("{amplitude} at {start}"));
        assert_eq!(engine, wanted);
    }
    assert_eq!(sound_error(1e-6, 0.0, "n=16 engine=gpu precision=32").1, "gpu");
}

#[test]
fn a_vortex_heats_alike_in_any_units() {
    let heating = |[length, density, speed]: [f64; 3], settings: &str| {
        let file = format!(
            "dimensions = 2\ndefaults = {{ n = 12, t_end = {:e} }}\nbox = {{ min = [0, 0], max = [{length:e}, {length:e}] }}\n\
             define = {{ k = \"2*pi/{length:e}\", c = {speed:e} }}\n[[region]]\n[fields]\nrho = {density:e}\n\
             p = \"0.6*rho*c^2\"\nvx = \"-c*sin(k*y)\"\nvy = \"c*sin(k*x)\"\nbx = \"0.6*sqrt(rho)*vx\"\n\
             by = \"0.6*sqrt(rho)*c*sin(2*k*x)\"",
            0.3 * length / speed
        );
        let gas = Gas::after(&file, settings);
        assert!(settings.ends_with(gas.engine));
        gas.gain("thermal")
    };
    for settings in METHODS.into_iter().flat_map(|method| ENGINES.map(|engine| format!("{method} {engine}"))) {
        let plain = heating([1.0; 3], &settings);
        assert!(plain > 1.1);
        for units in [[3e18, 1e-24, 1e5], [1e-6, 1e17, 1e-9]] {
            assert_near(heating(units, &settings), plain, 1e-4, &format!("{units:?} {settings}"));
        }
    }
}

#[test]
fn a_clump_keeps_its_pressure_at_mach_1000() {
    let file = unit_box(1, "[fields]\nrho = \"1 + exp(-((x - 0.5)/0.1)^2)\"\np = 0.6\nvx = 1000");
    let gas = Gas::after(&file, "solver=grid n=128 t_end=0.001");
    assert_near(gas.largest(|own| own.p / 0.6 - 1.0), 0.0, 1e-3, "P");
}

#[test]
fn a_force_whose_numbers_would_overflow_a_gpu_still_pulls() {
    let file = "dimensions = 1\nbox = { min = [1e18], max = [2e18] }\nphysics.acceleration = [0, \"1e28*x/x^3\", 0]\n\
                fields = { rho = 1e-24, p = 1e-14 }\n[[region]]";
    let gas = Gas::after(file, "n=16 t_end=1e11 engine=gpu");
    assert_near(gas.largest(|own| own.v.y * own.x.x.powi(2) / 1e39 - 1.0), 0.0, 1e-3, "vy");
}

#[test]
fn gas_that_is_pushed_to_mach_3000_keeps_its_pressure() {
    let file = unit_box(1, "[physics]\nacceleration = [1e6]\n[fields]\nrho = \"1 + 0.1*sin(2*pi*x)\"\np = 0.6");
    let gas = Gas::after(&file, "solver=grid n=32 t_end=0.003");
    assert_near(gas.largest(|own| own.p / 0.6 - 1.0), 0.0, 0.01, "P");
}

#[test]
fn the_short_steps_of_a_quick_force_still_move_a_faint_wave() {
    let file = unit_box(
        1,
        "[physics]\nacceleration = [0, \"sin(300*t)\", 0]\n[fields]\nvx = \"5e-4*sin(2*pi*x)\"\nrho = \"1 + vx\"\np = \"0.6 + vx\"",
    );
    let double = Gas::after(&file, "n=16 t_end=0.3 precision=64");
    for engine in ENGINES {
        let single = Gas::after(&file, &format!("n=16 t_end=0.3 {engine}"));
        let apart = single.parcels.iter().zip(&double.parcels).map(|(a, b)| (a.v.x - b.v.x).abs()).fold(0.0, f64::max);
        assert_near(apart / 5e-4, 0.0, 0.01, engine);
    }
}

#[test]
fn a_faint_ripple_in_a_grids_pressure_outlives_a_strong_field() {
    let file = unit_box(1, "[fields]\nvx = \"2e-4*sin(2*pi*x)\"\nrho = 1\np = 0.6\nbx = 10");
    let gas = Gas::after(&file, "solver=grid n=64 t_end=0.25");
    assert_near(gas.largest(|own| (own.p - 0.6) / 2e-4 + (TAU * own.x.x).cos()), 0.0, 0.01, "P");
}

/// Its particles feel the rounding of their places, and move by less than that in a step.
#[test]
fn the_field_of_a_still_gas_stays_at_a_fine_resolution() {
    let file = "dimensions = 2\nbox = { min = [0, 0], max = [1, \"3*sqrt(3)/300\"] }\n[[region]]\nlattice = \"triangular\"\n\
                count = [300, 6]\n[fields]\nrho = 1\np = 1\nbx = 0.75\nby = 1";
    for engine in ENGINES {
        let gas = Gas::after(file, &format!("t_end=0.12 scheme=thesis {engine}"));
        assert_near(gas.largest(|own| (own.b.x - 0.75).hypot(own.b.y - 1.0)), 0.0, 3e-5, engine);
    }
}

#[test]
fn a_faint_ripple_in_a_grids_pressure_outlives_the_winding_of_its_field() {
    let file = unit_box(1, "[physics]\norbit = 23\n[fields]\nrho = \"1 + 3e-4*sin(2*pi*x)\"\np = \"0.6*rho\"\nbx = 1");
    let [auto, double] =
        ["auto", "64"].map(|bits| Gas::after(&file, &format!("solver=grid n=42 t_end=0.4 precision={bits}")));
    assert_near(auto.mean(|own| own.p), double.mean(|own| own.p), 1e-6, "P");
}

#[test]
fn isothermal_slabs_meet_at_mach_100() {
    let file = "dimensions = 1\nbox = { min = [0], max = [1] }\nphysics = { eos = \"isothermal\", sound_speed = 1 }\n\
                [[region]]\ninside = \"0.16 < abs(x - 0.5) < 0.49\"\n[fields]\nrho = 1\nvx = \"-100*sign(x - 0.5)\"";
    for steps in ["global", "individual"] {
        let gas = Gas::after(file, &format!("n=42 t_end=0.004 scheme=sharp timesteps={steps}"));
        assert_near(gas.largest(|own| own.rho).log10(), 4.0, 0.5, steps);
    }
}

#[test]
fn a_wave_outlives_the_fall_of_its_whole_box() {
    let file = unit_box(1, "[physics]\nacceleration = [100]\n[fields]\nrho = 1\np = 0.6\nvx = \"0.01*sin(2*pi*x)\"");
    for method in METHODS {
        let [auto, double] =
            ["auto", "64"].map(|bits| Gas::after(&file, &format!("n=48 t_end=1 {method} precision={bits}")));
        let apart = auto.parcels.iter().zip(&double.parcels).map(|(a, b)| (a.v.x - b.v.x).abs()).fold(0.0, f64::max);
        assert_near(apart / 0.01, 0.0, 0.01, method);
    }
}

#[test]
fn a_collapse_takes_double_precision_only_if_it_will_go_deep() {
    let engine_for = |physics: &str| {
        let file = format!(
            "dimensions = 3\nbox = {{ min = [0, 0, 0], max = [1, 1, 1] }}\nfields.rho = 1\n[[region]]\n[physics]\ngravity = true\n\
             eos = \"barotropic\"\nsound_speed = 0.1\nwarm_density = 1e-3\nopaque_density = 1e4\n{physics}"
        );
        Gas::after(&file, "n=6 t_end=0 engine=gpu").engine
    };
    assert_eq!(engine_for("sink_density = 1e8\nsink_radius = 1e-3"), "gpu");
    assert_eq!(engine_for("sink_density = 1e14\nsink_radius = 1e-5"), "cpu");
    assert_eq!(engine_for(""), "cpu");
}

#[test]
fn a_faint_wave_in_a_strong_field_keeps_its_digits_though_b_over_rho_is_evolved() {
    let fields = "[fields]\nrho = \"1 + 5e-4*sin(2*pi*x + 3)\"\np = 0.7\nvx = \"5e-4*sin(2*pi*x)\"\nbx = 2.4\n\
                  by = \"-3.7 + 2e-3*sin(2*pi*x + 4)\"";
    let [auto, double] = ["auto", "64"]
        .map(|bits| Gas::after(&unit_box(1, fields), &format!("n=42 t_end=1.15 evolve=b_over_rho precision={bits}")));
    let apart = auto.parcels.iter().zip(&double.parcels).map(|(a, b)| a.b.distance(b.b)).fold(0.0, f64::max);
    assert_near(apart / 2e-3, 0.0, 0.005, "B");
}
