//! Grids, spectra and PDFs as files, and sinks in dumps.

use super::*;

#[test]
fn numpy_finds_our_spectrum_in_our_grid() {
    let folder = Folder::new();
    let status = folder.run("turbulence n=8 t_end=0.04 --every 0.02 --grid g.npy --grid g.vtk --analysis a");
    let printed = folder.python(
        "import numpy as np
g = np.load('g_00002.npy')
assert g.shape == (7, 16, 16, 16)
vtk = open('g_00002.vtk', 'rb').read()
assert b'DIMENSIONS 16 16 16' in vtk
assert (np.frombuffer(vtk.split(b'\\nrho 1 4096 float\\n')[1][:4*4096], '>f4') == g[0].ravel()).all()
k = np.sqrt(sum(axis**2 for axis in np.meshgrid(*[np.fft.fftfreq(16, 1/16)]*3)))
power = sum(abs(np.fft.fftn(np.sqrt(g[0])*v)/4096)**2 for v in g[1:4])/2
print('kinetic', *np.bincount(k.round().astype(int).ravel(), power.ravel()), sep='\\n')",
    );
    let spectra = folder.columns("a-spectra.csv");
    assert_close("the spectrum", &spectra["kinetic"], &columns_of(&printed)["kinetic"], 1e-5);
    assert!(spectra["kinetic_mean"][2] < 0.9 * spectra["kinetic"][2]);
    assert_close("the PDF's area", &[folder.columns("a-pdfs.csv")["pdf_rho_mean"].iter().sum()], &[4.0], 1e-5);
    assert_eq!(folder.columns("a-numbers.csv")["t"], [0.0, 0.02, 0.04]);
    assert!(status["growth_rate"].as_f64().unwrap() > 0.0, "{status}");
    folder.refuse("run turbulence n=8 --grid g.png", "npy");
    folder.refuse("run turbulence n=8 t_end=0 grid=4096 --grid g.npy", "grid");
}

#[test]
fn a_phantom_dump_is_analysed_as_its_run_was() {
    let folder = Folder::new();
    folder.run("turbulence n=8 t_end=0.04 --dump ours --analysis run");
    folder.run("ours t_end=0 --analysis dump");
    for (table, column) in [("spectra", "kinetic"), ("spectra", "magnetic"), ("numbers", "mach"), ("pdfs", "pdf_rho")] {
        let [run, dump] = ["run", "dump"].map(|name| folder.columns(&format!("{name}-{table}.csv")));
        assert_close(column, &dump[column], &run[column], 0.01);
    }
    folder.write("theirs", include_bytes!("../reference/phantom/orstang_00002"));
    folder.run("theirs t_end=0 --analysis theirs --history h.csv");
    let on_the_grid: f64 = folder.columns("theirs-spectra.csv")["kinetic"].iter().sum();
    assert!((0.5..1.0).contains(&(on_the_grid / folder.columns("h.csv")["kinetic"][0])));
}

#[test]
fn sinks_and_units_reach_sarracen_splash_and_a_checkpoint() {
    let (folder, case) = (Folder::new(), "collapse n=8 sink_density=1e-15 sink_radius=300");
    let status = folder.run(&format!("{case} t_end=9.4 --dump star_00000 --dump star.npz --history h.csv"));
    let history = folder.columns("h.csv");
    let (star, all) = (history["sink_mass"].last().unwrap(), history["mass"][0]);
    folder.python(&format!(
        "import sarracen
gas, sinks = sarracen.read_phantom('star_00000')
assert len(sinks) == 1 and abs(sinks['m'][0]/{star} - 1) < 1e-6 and len(gas) == {}
assert abs((gas['m'].sum() + sinks['m'][0])/{all} - 1) < 1e-5
assert gas.params['udist'] == 1e16 and gas.params['umass'] == 1.989e33 and abs(gas.params['utime']/8.679e10 - 1) < 1e-3",
        status["particles"]
    ));
    folder.command("splash").args(["to", "ascii", "-f", "phantom", "--codeunits", "star_00000"]).output().unwrap();
    let text = folder.text("star_00000.ascii");
    let rows: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(status["particles"], rows.len() - 1);
    assert_close(
        "SPLASH's sink",
        &[rows[rows.len() - 1].split_whitespace().nth(3).unwrap().parse().unwrap()],
        &[*star],
        1e-6,
    );
    let [resumed, unbroken] = ["star.npz", case].map(|case| folder.run(&format!("{case} t_end=9.8")));
    assert_eq!(resumed["fingerprint"], unbroken["fingerprint"]);
}
