//! Regions that work out their own counts and places, and what a file that misuses its box or its physics is told.

use super::*;
use crate::formula::Point;

fn file(dimensions: usize, top: &str, region: &str, rho: &str) -> String {
    let (min, max) = (&[-1; 3][..dimensions], &[1; 3][..dimensions]);
    format!(
        "dimensions = {dimensions}\nbox.min = {min:?}\nbox.max = {max:?}\nfields.rho = \"{rho}\"\nfields.p = 1\n{top}\n[[region]]\n{region}"
    )
}

#[test]
fn equal_masses_make_up_any_density() {
    for (dimensions, n, rho, inside, most) in [
        (1, 100, "1 + 9*exp(-20*x^2)", "1", 0.01),
        (2, 30, "1", "1", 0.01),
        (2, 30, "3 + 2*sin(pi*x)*cos(pi*y)", "1", 0.01),
        (2, 40, "1/hypot(x, y)", "0.2 < hypot(x, y) < 0.9", 0.02),
        (3, 12, "(0.1 + x^2 + y^2 + z^2)^(-1.5)", "1", 0.03),
        // These fall by orders of magnitude within one kernel.
        (2, 40, "1 + 1000*exp(-400*((x - 0.3)^2 + y^2))", "1", 0.1),
        (2, 30, "exp(-50*(x^2 + y^2))", "1", 0.1),
    ] {
        let text =
            file(dimensions, &format!("defaults.n = {n}"), &format!("equal_masses = true\ninside = \"{inside}\""), rho);
        let case = Case::from_problem_file(&text).unwrap();
        let (particles, block) = (block_on(particles_of(&case)).unwrap(), &case.blocks().unwrap()[0]);
        assert_eq!(particles.len(), usize::pow(n, dimensions as u32));
        assert!(
            particles
                .iter()
                .all(|a| a.m == particles[0].m && block.inside.at(&Point { x: a.x.into(), ..Point::default() }) == 1.0)
        );
        let errors = particles.iter().map(|a| (a.rho / case.wanted_density(block, a.x.into()).unwrap() - 1.0).abs());
        let close = errors.filter(|error| *error < most).count();
        assert!(
            2 * close > particles.len(),
            "{rho} in {dimensions}D is within {most} for {close} of {}",
            particles.len()
        );
    }
}

#[test]
fn a_region_with_no_count_is_evenly_filled() {
    for (dimensions, region, count) in [
        (2, "max = [0, 1]", [6, 12, 1]),
        (2, "lattice = \"triangular\"", [12, 14, 1]),
        (3, "lattice = \"close-packed\"", [12, 14, 15]),
    ] {
        let case = Case::from_problem_file(&file(dimensions, "defaults.n = 12", region, "1")).unwrap();
        assert_eq!(case.blocks().unwrap()[0].count.to_array(), count);
    }
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let long = format!("physics.flow = [0, \"{}\"]", ["(x*y + x*x*y)"; 200].join("+"));
    for (top, region, words) in [
        ("box.walls = [true]", "", "line 6: walls needs 2 values"),
        ("box.walls = [1, 0]\nbox.periodic = [1, 1]", "", "line 6: an axis cannot both"),
        ("box.walls = [0, 1]", "max = [1, 2]", "beyond the walls at -1 and 1"),
        ("physics.acceleration = [1]", "", "line 6: acceleration needs a formula for each"),
        ("physics.acceleration = -1", "", "line 6: invalid type"),
        ("physics.acceleration = [0, \"random(1)\"]", "", "cannot use random"),
        ("physics.acceleration = [0, \"ln(x)\"]", "", "line 6: acceleration must be finite"),
        ("physics.acceleratoin = 1", "", "did you mean acceleration?"),
        ("physics = { flow = [1, 0], spring = 1 }", "", "leaves no room for any force"),
        ("physics.flow = [1, 0]", "fields.dye = 1", "add carry = true"),
        ("physics.carry = true", "", "carry needs a flow"),
        ("physics.flow = [1, 0]\ndefaults.evolve = \"b_over_rho\"", "", "needs particles that the flow carries"),
        (&long, "", "at most 1000 operations"),
        ("", "equal_masses = true\nlattice = \"square\"", "line 9: equal_masses places"),
        ("", "equal_masses = true\ninside = 0", "has no mass"),
        ("", "equal_masses = true\nfields.rho = \"x\"", "line 9: rho must be above zero"),
    ] {
        let outcome =
            Case::from_problem_file(&file(2, top, region, "1")).and_then(|case| block_on(particles_of(&case)));
        let message = outcome.err().unwrap_or_else(|| panic!("{top} {region} was accepted")).to_string();
        assert!(message.contains(words), "{top} {region} gave: {message}");
    }
}

#[test]
fn a_files_own_names_keep_their_meaning() {
    let top = "parameter = [{ key = \"ohmic\", default = 2 }, { key = \"dye\", default = 3 }, { key = \"log\", default = 5 }]\n\
               define = { shear_viscosity = 7, clamp = 11, acceleration = 13, walls = 17 }";
    let text = file(1, top, "", "ohmic*dye*log*shear_viscosity*clamp*acceleration*walls");
    let case = Case::from_problem_file(&text).unwrap().with([("ohmic", "4")]).unwrap();
    assert!(!case.method.has_diffusion() && !case.method.dye);
    assert_eq!(case.blocks().unwrap()[0].density().constant(), Some(1_021_020.0));
}
