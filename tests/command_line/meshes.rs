//! Tables of other codes' meshes, which have densities and no masses.

use super::lattice::{assert_says, table};
use super::*;

/// Sod's tube as Athena++ writes it, with cells between these faces.
fn tube(faces: &[f64]) -> String {
    let row = |(cell, ends): (usize, &[f64])| {
        let x = ends[0].midpoint(ends[1]);
        let (rho, p) = if x < 0.0 { (1.0, 1.0) } else { (0.125, 0.1) };
        format!("{:04} {x:.5e} {rho:.5e} {p:.5e} 0 0 0\n", cell + 2)
    };
    format!(
        "# gamma = 1.4\n# i x1v rho press vel1 vel2 vel3\n{}",
        faces.windows(2).enumerate().map(row).collect::<String>()
    )
}

fn faces(shape: fn(f64) -> f64) -> Vec<f64> {
    (0..=64).map(|face| shape(f64::from(face) / 64.0 - 0.5)).collect()
}

#[test]
fn a_mesh_keeps_its_density_and_goes_on_to_the_right_answer() {
    let folder = Folder::new();
    let (even, stretched) = (faces(|x| x), faces(|x| x * (0.8 + 0.8 * x * x)));
    for (faces, words, solver) in
        [(&even, "", "as a grid"), (&even, "solver=particles", "as a grid"), (&stretched, "", "opened as particles")]
    {
        folder.write("mesh.tab", tube(faces));
        let (columns, notes) = folder.convert(&format!("mesh.tab {words}"));
        assert_says(&notes, solver);
        let rho = [[1.0; 32], [0.125; 32]].concat();
        let masses: Vec<_> = faces.windows(2).zip(&rho).map(|(ends, rho)| rho * (ends[1] - ends[0])).collect();
        assert_close("rho", &columns["rho"], &rho, 1e-6);
        assert_close("P", &columns["P"], &[[1.0; 32], [0.1; 32]].concat(), 1e-6);
        assert_close("m", &columns["m"], &masses, 0.02);
        folder.run(&format!("mesh.tab {words} t_end=0.15 --dump later.txt"));
        let later = folder.columns("later.txt");
        let behind_shock = later["x"].iter().position(|x| *x > 0.08).unwrap();
        assert_close("vx", &[later["vx"][behind_shock]], &[0.927], 0.06);
    }
}

#[test]
fn a_mesh_in_any_order_goes_on_as_the_run_that_made_it() {
    let folder = Folder::new();
    for case in ["orszag-tang n=16", "orszag-tang-3d n=16"] {
        let case = format!("{case} solver=grid");
        folder.run(&format!("{case} t_end=0 --dump first.txt"));
        folder.run(&format!("{case} t_end=0.1 --dump whole.txt"));
        let first = folder.columns("first.txt");
        let names: Vec<_> =
            "x y z rho P vx vy vz Bx By Bz".split(' ').filter(|name| first.contains_key(*name)).collect();
        let row =
            |row: usize| names.iter().map(|name| format!("{:.6e}", first[*name][row])).collect::<Vec<_>>().join(",");
        let rows: Vec<_> = (0..first["x"].len()).rev().map(row).collect();
        folder.write("mesh.csv", format!("{}\n{}", names.join(","), rows.join("\n")));
        let notes = folder.run("mesh.csv t_end=0.1 --dump later.txt")["notes"].to_string();
        assert_says(&notes, "periodic only in x and y,");
        for column in ["x", "rho", "vy", "Bx"] {
            assert_close(column, &folder.columns("later.txt")[column], &folder.columns("whole.txt")[column], 1e-3);
        }
    }
}

#[test]
fn densities_are_kept_where_the_masses_can_only_be_guessed() {
    let folder = Folder::new();
    let text = table(2, 8, "x,y,vx,vy,rho,P", "x y 0 0 x 1");
    let with_hole: Vec<_> = text.lines().enumerate().filter(|(row, _)| *row != 20).map(|(_, line)| line).collect();
    let oblong = table(2, 8, "x,y,vx,vy,rho,P", "x 5*y 0 0 x 1");
    for (text, cause) in [(with_hole.join("\n"), "it gives no masses"), (oblong, "twice as long")] {
        folder.write("t.csv", text);
        let (columns, _) = folder.convert("t.csv");
        assert_close("rho", &columns["rho"], &columns["x"], 1e-12);
        assert_close("P", &columns["P"], &vec![1.0; columns["x"].len()], 1e-12);
        folder.refuse("run t.csv t_end=0.1", cause);
    }
}
