//! Keys and analyses are in the units of the file that the particles came from.

use super::lattice::table;
use super::*;

/// The sizes of a length, a speed and a density.
#[derive(Clone, Copy)]
struct Sizes([f64; 3]);

const PLAIN: Sizes = Sizes([1.0; 3]);
const CLOUD: Sizes = Sizes([1e17, 2e4, 1e-18]);
const SPARK: Sizes = Sizes([1e-9, 1e3, 1e3]);

impl Sizes {
    fn time(self) -> f64 {
        self.0[0] / self.0[1]
    }

    fn field(self) -> f64 {
        self.0[2].sqrt() * self.0[1]
    }

    fn energy(self) -> f64 {
        self.field().powi(2) * self.0[0].powi(3)
    }

    /// A periodic cube of gas with waves in its velocity and its field.
    fn table(self) -> String {
        let ([x, v, rho], b) = (self.0, 0.3 * self.field());
        let [h, m, u] = [0.3 * x, rho * x * x * x / 64.0, 1.5 * v * v];
        let values = format!("{x:e}*x {x:e}*y {x:e}*z 0 {:e}*wave 0 {b:e} 0 {b:e}*wave {h:e} {m:e} {u:e}", 0.1 * v);
        table(3, 4, "x,y,z,vx,vy,vz,Bx,By,Bz,h,m,u", &values)
    }

    /// A value for each key that has units.
    fn keys(self) -> String {
        let ([x, v, _], time) = (self.0, self.time());
        let dab = |when: f64, brush: &str, push: f64| {
            format!("t{:e}:{brush}:{1:e}:{1:e}:{1:e}:{2:e}:{push:e}:0:0", when * time, 0.45 * x, 0.4 * x)
        };
        let dabs = [dab(0.05, "stir", v), dab(0.15, "inject", 0.1 * self.field()), dab(0.2, "heat", v * v)].join(",");
        let [ohmic, viscosity, later] = [0.01, 0.02, 0.03].map(|diffusivity| diffusivity * x * v);
        let [from, change] = [0.15, 0.25].map(|when| when * time);
        format!(
            "ohmic={ohmic:e} shear_viscosity={viscosity:e} average_from={from:e} then={dabs},t{change:e}:ohmic:{later:e}"
        )
    }

    /// Runs to the end, and writes files whose names start with `name`.
    fn run(self, folder: &Folder, start: &str, name: &str) -> Value {
        let [end, every] = [0.4, 0.1].map(|when| when * self.time());
        folder.run(&format!("{start} t_end={end:e} --history {name}.csv --every {every:e} --analysis {name}"))
    }

    fn run_table(self, folder: &Folder, name: &str) -> Value {
        folder.write("start.csv", self.table());
        self.run(folder, &format!("start.csv {}", self.keys()), name)
    }

    fn assert_ends_like_plain(self, folder: &Folder, tolerance: f64) {
        for column in ["kinetic", "magnetic", "thermal"] {
            let [own, plain] = ["own.csv", "plain.csv"].map(|name| *folder.columns(name)[column].last().unwrap());
            assert_close(column, &[own], &[plain * self.energy()], tolerance);
        }
    }
}

#[test]
fn keys_and_analyses_follow_the_files_units() {
    let folder = Folder::new();
    let plain = PLAIN.run_table(&folder, "plain");
    for sizes in [CLOUD, SPARK] {
        let own = sizes.run_table(&folder, "own");
        sizes.assert_ends_like_plain(&folder, 1e-4);
        for (name, factor) in [("alfven_speed", sizes.0[1]), ("reynolds", 1.0), ("growth_rate", 1.0 / sizes.time())] {
            assert_close(name, &[own[name].as_f64().unwrap()], &[plain[name].as_f64().unwrap() * factor], 1e-3);
        }
        for (table, column, factor) in [
            ("spectra", "kinetic", sizes.energy()),
            ("spectra", "magnetic_mean", sizes.energy()),
            ("numbers", "t", sizes.time()),
            ("numbers", "alfven_speed", sizes.0[1]),
        ] {
            let [own, plain] = ["own", "plain"].map(|name| folder.columns(&format!("{name}-{table}.csv")));
            let expected: Vec<_> = plain[column].iter().map(|value| value * factor).collect();
            assert_close(column, &own[column], &expected, 1e-3);
        }
        let [own, plain] = ["own-pdfs.csv", "plain-pdfs.csv"].map(|name| {
            let columns = folder.columns(name);
            columns["log_b2"].iter().zip(&columns["pdf_b2_mean"]).map(|(decade, pdf)| 0.25 * decade * pdf).sum::<f64>()
        });
        // Nearly all of this field is in one bin, which is 0.25 wide.
        assert!((own - plain - 2.0 * sizes.field().log10()).abs() < 0.25, "{own} and {plain}");
    }
}

#[test]
fn a_run_with_such_keys_goes_on_from_each_of_its_files() {
    let folder = Folder::new();
    PLAIN.run_table(&folder, "plain");
    folder.write("cloud.csv", CLOUD.table());
    let start = format!("cloud.csv {}", CLOUD.keys());
    for (when, file, tolerance) in [(0.1, "a.npz", 1e-4), (0.3, "a.txt", 0.02), (0.3, "a", 0.02)] {
        folder.run(&format!("{start} t_end={:e} --dump {file}", when * CLOUD.time()));
        CLOUD.run(&folder, file, "own");
        CLOUD.assert_ends_like_plain(&folder, tolerance);
    }
}

/// Release 0.1.0 wrote these from `CLOUD`, with its keys in the units inside. The checkpoint's run had gone on from a table.
#[test]
fn files_with_keys_in_code_units_keep_their_meaning() {
    let folder = Folder::new();
    folder.write("start.csv", PLAIN.table());
    PLAIN.run(&folder, &format!("start.csv scheme=thesis {}", PLAIN.keys()), "plain");
    for name in ["checkpoint-v4-units.npz", "table-v1-keys.txt"] {
        folder.write(name, std::fs::read(repository("tests/fixtures").join(name)).unwrap());
        CLOUD.run(&folder, name, "own");
        CLOUD.assert_ends_like_plain(&folder, 0.02);
    }
}

#[test]
fn a_moment_is_in_the_files_units() {
    let folder = Folder::new();
    CLOUD.run_table(&folder, "own");
    let history = folder.columns("own.csv");
    let [time, kinetic, magnetic, thermal] =
        ["t", "kinetic", "magnetic", "thermal"].map(|column| *history[column].last().unwrap());
    for (factor, is_reproduced) in [(1.0, true), (1.01, false)] {
        let moment = format!("{time:e}:gpu:0.1.0:{kinetic:e}:{magnetic:e}:{:e}:0123456789abcdef", thermal * factor);
        let status = folder.run(&format!("start.csv {} moment={moment}", CLOUD.keys()));
        assert_eq!((status["time"].as_f64(), status["reproduced"].as_bool()), (Some(2e12), Some(is_reproduced)));
    }
}
