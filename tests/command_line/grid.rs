//! A grid's dumps and checkpoints.

use super::*;

#[test]
fn a_grids_table_has_a_row_for_each_cell_with_its_mass() {
    let folder = Folder::new();
    assert_eq!(folder.run("rayleigh-taylor solver=grid n=8 t_end=0 --dump a.txt")["particles"], 96);
    let table = folder.columns("a.txt");
    assert_eq!((&table["x"][..2], table["y"][0], table["y"][8]), (&[0.0625, 0.1875][..], -0.6875, -0.5625));
    assert_close("m", &table["m"], &table["rho"].iter().map(|rho| rho / 64.0).collect::<Vec<_>>(), 1e-15);
}

#[test]
fn every_dump_of_a_grid_goes_on_as_a_grid() {
    let folder = Folder::new();
    for case in ["rayleigh-taylor n=12 b0=0.1 ripple=0.1", "shock-5a n=40", "turbulence n=8 mach=2 b0=0.1"] {
        let case = format!("{case} solver=grid");
        folder.run(&format!("{case} t_end=0.1 --dump whole.txt"));
        folder.run(&format!("{case} t_end=0.05 --dump half.csv --dump half --dump half.vtk --dump half.png"));
        for name in ["half.csv", "half"] {
            folder.run(&format!("{name} t_end=0.1 --dump later.txt"));
            let [later, whole] = ["later.txt", "whole.txt"].map(|name| folder.columns(name));
            assert_eq!(later["x"], whole["x"]);
            for column in ["rho", "vy", "Bx", "P"] {
                assert_close(&format!("{column} of {case} from {name}"), &later[column], &whole[column], 0.03);
            }
        }
    }
    let text = folder.text("half.csv");
    folder.write("short.csv", text[..=text.trim_end().rfind('\n').unwrap()].replace("# rows written 512\n", ""));
    folder.refuse("run short.csv engine=cpu", "one row at the centre of each of its 512 cells");
    assert_eq!(folder.run("short.csv solver=particles t_end=0.051")["particles"], 511);
    folder.run("orszag-tang n=8 t_end=0 --dump particles.csv");
    folder.refuse("run particles.csv solver=grid", "cannot take particles from a file");
}

#[test]
fn a_grids_checkpoint_opens_and_a_spoilt_one_is_refused() {
    let folder = Folder::new();
    folder.write("old.npz", include_bytes!("../fixtures/checkpoint-v3-grid.npz"));
    folder.run("old.npz t_end=0.2 --dump resumed.txt");
    folder.run("orszag-tang solver=grid n=8 t_end=0.2 --dump fresh.txt");
    assert_close("By", &folder.columns("resumed.txt")["By"], &folder.columns("fresh.txt")["By"], 1e-3);
    folder.python(
        "import numpy as np\nf = dict(np.load('old.npz'))\nnp.savez('cut.npz', **{**f, 'cells': f['cells'][1:]})",
    );
    folder.refuse("run cut.npz", "needs 64 cells");
    folder.refuse("run old.npz solver=particles", "solver: is fixed");
}

/// The energy that its cells cannot resolve is several times its heat, and comes out when the flow breaks.
#[test]
fn a_dump_of_a_cold_flow_keeps_its_unresolved_energy() {
    let folder = Folder::new();
    let file =
        "dimensions = 1\nbox = { min = [0], max = [1] }\n[[region]]\n[fields]\nrho = 2\np = 1\nvx = '40*sin(2*pi*x)'";
    folder.write("own.toml", file);
    folder
        .run("own.toml solver=grid n=40 t_end=0.003 --dump half.csv --dump half --dump half.txt --history before.csv");
    let (before, half) = (folder.columns("before.csv"), folder.columns("half.txt"));
    assert!(half["unresolved"].iter().zip(&half["u"]).any(|(unresolved, u)| *unresolved > 2.0 * u));
    for name in ["half.csv", "half"] {
        folder.run(&format!("{name} t_end=0.003 --dump again.txt --history after.csv"));
        assert_close(name, &folder.columns("again.txt")["unresolved"], &half["unresolved"], 1e-5);
        assert_close(name, &folder.columns("after.csv")["total"][..1], &[*before["total"].last().unwrap()], 1e-6);
    }
}
