//! Walls hold up what rests on them, and leave alone a field that crosses them.

use crate::gas::{Gas, assert_near, refusal};
use crate::{ENGINES, METHODS};

fn between_walls(width: &str, more: &str) -> String {
    format!(
        "dimensions = 2\nbox = {{ min = [0, 0], max = [\"{width}\", 1], walls = [false, true] }}\n[[region]]\n{more}"
    )
}

#[test]
fn an_atmosphere_of_eight_scale_heights_rests() {
    let more =
        "lattice = \"triangular\"\n[fields]\nrho = \"exp(-8*y)\"\np = \"rho\"\n[physics]\nacceleration = [0, -8]";
    for method in METHODS {
        // Any pulse from the floor is at its height by the earlier time.
        for (engine, end) in ENGINES.into_iter().flat_map(|engine| [(engine, 0.5), (engine, 5.0)]) {
            let settings = format!("n=4 t_end={end} {method} {engine}");
            let gas = Gas::after(&between_walls("1/12", more), &settings);
            assert_near(gas.largest(|own| own.p / own.rho - 1.0), 0.0, 0.02, &format!("P/ρ, {settings}"));
            assert_near(gas.largest(|own| own.v.length()) * 0.6f64.sqrt(), 0.0, 0.02, &format!("Mach, {settings}"));
        }
    }
}

/// The field slides along the walls, as a string with free ends does. Half a period turns the wave over.
#[test]
fn an_alfven_wave_stands_on_a_field_that_crosses_two_walls() {
    let file = between_walls("1/6", "[fields]\nrho = 1\np = 1\nby = 0.5\nvz = \"0.01*cos(pi*y)\"");
    for method in METHODS.into_iter().chain(["cleaning=projection", "scheme=sharp ohmic=1e-4"]) {
        for engine in ENGINES {
            let (gas, context) =
                (Gas::after(&file, &format!("n=4 t_end=2 {method} {engine}")), format!("{method} {engine}"));
            assert_near(gas.largest(|own| own.b.y - 0.5), 0.0, 1e-3, &context);
            assert_near(gas.largest(|own| own.v.z / 0.01 + (std::f64::consts::PI * own.x.y).cos()), 0.0, 0.1, &context);
        }
    }
}

#[test]
fn a_field_that_meets_a_wall_at_a_slant_is_refused() {
    let file = |by: &str| between_walls("1", &format!("[fields]\nrho = 1\np = 1\nbx = 1\nby = \"{by}\""));
    assert!(refusal(&file("0.1*y"), "n=8").contains("walls along y at a slant"));
    assert!(Gas::after(&file("sin(pi*y)"), "n=8 t_end=0 engine=cpu").largest(|own| own.b.y) > 0.9);
}

#[test]
fn a_steep_isothermal_atmosphere_rests_on_its_field_too() {
    let file = "dimensions = 1\nbox = { min = [0], max = [1], walls = [true] }\n[[region]]\n\
                [fields]\nrho = \"exp(-5*x)\"\nbz = \"sqrt(2*rho)\"\n\
                [physics]\neos = \"isothermal\"\nsound_speed = 1\nacceleration = [-10]";
    for method in METHODS {
        for engine in ENGINES {
            let settings = format!("n=48 t_end=0.5 {method} {engine}");
            assert_near(Gas::after(file, &settings).largest(|own| own.v.length()) / 3f64.sqrt(), 0.0, 0.02, &settings);
        }
    }
}
