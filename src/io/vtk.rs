//! Legacy binary VTK, for ParaView.

use crate::snapshot::Snapshot;

const ARRAYS: [(&str, &[&str]); 12] = [
    ("v", &["vx", "vy", "vz"]),
    ("B", &["bx", "by", "bz"]),
    ("h", &["h"]),
    ("m", &["m"]),
    ("rho", &["density"]),
    ("u", &["u"]),
    ("P", &["pressure"]),
    ("psi", &["psi"]),
    ("divB", &["divb"]),
    ("alpha", &["alpha"]),
    ("alpha_B", &["alpha_b"]),
    ("alpha_u", &["alpha_u"]),
];

pub fn write(snapshot: &Snapshot) -> Vec<u8> {
    let count = snapshot.count();
    // A mass in grams can be too large for single precision.
    let numbers = |names: &[&str]| {
        let columns: Vec<_> = names.iter().map(|name| snapshot.written_column(name)).collect();
        let values = (0..count).flat_map(|row| columns.iter().map(move |column| column[row]));
        match values.clone().all(|value| (value as f32).is_finite()) {
            true => ("float", values.flat_map(|value| (value as f32).to_be_bytes()).collect::<Vec<u8>>()),
            false => ("double", values.flat_map(f64::to_be_bytes).collect()),
        }
    };
    let mut file =
        b"# vtk DataFile Version 3.0\npsiwave particles\nBINARY\nDATASET POLYDATA\nFIELD FieldData 1\n".to_vec();
    let mut block = |heading: String, data: &[u8]| file.extend([heading.as_bytes(), b"\n", data, b"\n"].concat());
    block("TimeValue 1 1 double".into(), &snapshot.written().time(snapshot.time).to_be_bytes());
    let (kind, points) = numbers(&["x", "y", "z"]);
    block(format!("POINTS {count} {kind}"), &points);
    block(
        format!("VERTICES {count} {}", 2 * count),
        &(0..count as i32).flat_map(|index| [1, index]).flat_map(i32::to_be_bytes).collect::<Vec<_>>(),
    );
    let arrays: Vec<_> = ARRAYS.into_iter().chain(snapshot.has_dye().then_some(("dye", &["dye"][..]))).collect();
    let mut preamble = format!("POINT_DATA {count}\nFIELD FieldData {}\n", arrays.len());
    for (name, columns) in arrays {
        let (kind, values) = numbers(columns);
        block(format!("{}{name} {} {count} {kind}", std::mem::take(&mut preamble), columns.len()), &values);
    }
    file
}
