//! The names of units.

use crate::case::unit_names::{GAUSS, parse, tidy};
use crate::case::units::Measure::{self, *};

#[test]
fn each_spelling_has_its_size_in_cgs() {
    let sizes: [(Measure, &[&str], f64); 12] = [
        (Length, &["pc", "parsecs", "1e-3 kpc"], 3.0857e18),
        (Length, &["R_{Sun}", "R$_\\odot$", "solRad"], 6.957e10),
        (Mass, &["10^10 Msun", "1e10 M_\\odot", "1e10 M☉", "1e10 M sun"], 1.9884e43),
        (Time, &["Myr", "myr", "1e6 yrs"], 3.1558e13),
        (Time, &["ms"], 1e-3),
        (Speed, &["km/s", "km s^-1", "km s⁻¹", "km.s-1", "kms", "km s$^{-1}$", "1000 m/sec"], 1e5),
        (Density, &["g/cm^3", "g cm-3", "g/cc", "g/cm**3", "G/CM^3", "1000 kg/m3", "g/cm³"], 1.0),
        (Pressure, &["g / (cm s^2)", "dyn/cm2", "erg/cm^3", "Ba", "0.1 Pa", "0.1 N/m^2"], 1.0),
        (Heat, &["(km/s)^2", "km^2/s^2", "MJ/kg"], 1e10),
        (Field, &["G", "Gauss", "1e-4 T", "1e-4 tesla"], GAUSS),
        (Field, &["uG", "µG", "\\mu G", "muG", "microgauss", "0.1 nT"], 1e-6 * GAUSS),
        (Field, &["MG"], 1e6 * GAUSS),
    ];
    for (measure, names, cgs) in sizes {
        for name in names {
            let size = measure.size_of(&tidy(name), 3, 1.0);
            assert!(size.is_some_and(|size| (size / cgs - 1.0).abs() < 1e-4), "{name} gave {size:?}");
        }
    }
    assert_eq!([2, 3].map(|dimensions| Density.size_of("g/cm^2", dimensions, 4.0)), [Some(0.25), None]);
    assert!(
        Field.size_of("g", 3, 1.0).is_none()
            && Length.size_of("MPC", 3, 1.0).is_none()
            && Density.size_of("cm^-3", 3, 1.0).is_none()
    );
    ["kpc/h", "cm/", "(", "()^", "0 cm", "1e999 cm", "cm^x"]
        .iter()
        .for_each(|name| assert_eq!(parse(name), None, "{name}"));
    ["code units", "-", "arb. units"].iter().for_each(|name| assert_eq!(tidy(name), ""));
}
