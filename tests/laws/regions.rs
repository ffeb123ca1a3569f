//! Regions, lattices and fields give the gas that was written down.

use crate::gas::{Gas, assert_near, refusal, unit_box};

#[test]
fn a_later_region_takes_the_place_of_an_earlier() {
    for (first, settings) in
        [("", "solver=particles"), ("equal_masses = true", "solver=particles"), ("", "solver=grid")]
    {
        let later = "[[region]]\nmin = [0.75, 0.25]\nmax = [1.25, 0.75]\nfields.rho = 2\n[fields]\nrho = 1\np = 1";
        let gas =
            Gas::after(&unit_box(2, &format!("{first}\n{later}")), &format!("n=16 t_end=0 engine=cpu {settings}"));
        assert_near(gas.parcels.iter().map(|own| own.m).sum(), 1.25, 1e-5, &format!("{first} {settings}"));
    }
}

#[test]
fn a_count_that_would_stretch_or_crack_a_lattice_gives_way() {
    for (height, region) in
        [(0.25, "count = [16, 16]"), (3.0, "count = [16, 16]"), (1.0, "lattice = \"triangular\"\ncount = [16, 19]")]
    {
        let file = format!(
            "dimensions = 2\nbox = {{ min = [0, 0], max = [1, {height}] }}\nfields = {{ rho = 1, p = 0.6 }}\n[[region]]\n{region}"
        );
        let gas = Gas::after(&file, "t_end=0.5 engine=cpu");
        assert_near(gas.largest(|own| own.rho - 1.0), 0.0, 0.002, region);
        assert_near(gas.largest(|own| own.v.length()), 0.0, 1e-4, region);
    }
}

#[test]
fn a_lattice_that_cannot_be_even_is_refused() {
    let strip = "dimensions = 2\nbox = { min = [0, 0], max = [1, 0.01] }\nfields = { rho = 1, p = 1 }\n[[region]]";
    assert!(refusal(strip, "n=16").contains("needs at least 100"));
    let layer = unit_box(2, "equal_along = \"y\"\n[fields]\nrho = \"exp(-8*y)\"\np = 1");
    assert!(refusal(&layer, "n=16").contains("equal_masses"));
}

#[test]
fn a_field_may_be_a_formula_of_the_others() {
    let file = |fields: &str| unit_box(1, &format!("fields.density = 8\n[fields]\np = 1\n{fields}"));
    let bx = |fields: &str| Gas::after(&file(fields), "n=8 t_end=0 solver=grid engine=cpu").parcels[0].b.x;
    assert_eq!(bx("bx = \"sqrt(2*rho) + vy\""), 4.0);
    assert_eq!(bx("bx = \"rho\"\n[define]\nrho = 3"), 3.0);
    assert!(refusal(&file("bx = \"by\"\nby = \"bx\""), "n=8").contains("in terms of itself"));
}

#[test]
fn a_carried_field_grows_truly_or_is_refused() {
    let file = "extends = \"roberts\"\nphysics = { carry = true, eos = \"isothermal\", sound_speed = 1 }\n";
    let gas = Gas::after(file, "n=12 t_end=20 engine=cpu");
    let (times, energies) = (gas.history("t"), gas.history("magnetic"));
    let (middle, last) = (times.partition_point(|time| *time < 10.0), times.len() - 1);
    assert_near(
        0.5 * (energies[last] / energies[middle]).ln() / (times[last] - times[middle]),
        0.09,
        0.015,
        "the rate",
    );
    assert!(refusal(&format!("{file}fields.dye = \"x\""), "n=12").contains("solver=grid"));
}
