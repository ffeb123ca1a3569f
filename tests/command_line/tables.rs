//! Tables and problem files as people and spreadsheets save them.

use super::lattice::{assert_uniform, points, table};
use super::*;

fn vortex() -> (Folder, String, Columns) {
    let folder = Folder::new();
    folder.run("orszag-tang n=12 t_end=0.1 --dump a.csv");
    let (text, columns) = (folder.text("a.csv"), folder.columns("a.csv"));
    (folder, text, columns)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let line_ends = [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.replace('\n', "\n\n"), marked.clone()]
        .map(String::into_bytes);
    [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)]
        .into_iter()
        .chain([windows_1252(&format!("# Température à Zürich, run 3\n{text}"))])
        .chain(line_ends)
        .collect()
}

#[test]
fn every_plain_dialect_gives_the_same_particles() {
    let (folder, text, expected) = vortex();
    let (comments, table) = text.split_at(text.find("x,y").unwrap());
    let (names, rows) = table.split_once('\n').unwrap();
    let each_row = |change: &dyn Fn(&str) -> String| table.lines().map(|row| change(row) + "\n").collect::<String>();
    let dialects = [
        table.replace(',', ";").replace('.', ","),
        table.replace(',', "\t"),
        table.replace(',', "   "),
        table.replace(',', ", "),
        table.to_uppercase(),
        format!("{names},time\n{}", rows.replace('\n', ",\n")),
        format!("{}\n{rows}", names.replace("rho", "Density [g/cm³]").replace(",m,", ",mass,").replace("Bx", "B_x")),
        format!("My vortex, run 3\n\n{table},,,,\n"),
        format!("{names}\n{}\n{rows}", ["cm"; 16].join(",")),
        format!("# {}\n{}", names.replace(',', " "), rows.replace(',', " ").replace("e-", "D-0").replace("e0", "D+00")),
        each_row(&|row| format!("\"{}\"", row.replace(',', "\",\"").replace('.', ","))),
        each_row(&|row| row.split(',').rev().chain(["a note"]).collect::<Vec<_>>().join(",")),
    ];
    let commented = dialects.iter().map(|dialect| format!("{comments}{dialect}").into_bytes());
    // With no comments the box is unknown, and must be found from the smoothing lengths.
    for (number, bytes) in commented.chain(encodings(&text)).chain([table.into()]).enumerate() {
        folder.write("table", bytes);
        let (ours, _) = folder.convert("table");
        for name in ["x", "vy", "Bx", "h", "m", "rho", "u", "P", "divB"] {
            assert_close(
                &format!("{name} of dialect {number}"),
                &ours[name],
                &expected[name],
                if name == "divB" { 1e-3 } else { 1e-7 },
            );
        }
    }
}

#[test]
fn text_that_cannot_be_read_in_full_is_refused_with_its_encoding() {
    let (folder, text, _) = vortex();
    let table = &text[text.find("x,y").unwrap()..];
    let rotor = include_str!("../../examples/rotor.toml");
    let cause = "line 1: this line has a character that is not UTF-8";
    let remarks = ["B in µG", "rho in g/cm³", "gamma\u{a0}= 1.4", "periodic x –1 1", "lengths\u{a0}in pc"];
    let others = [table.replacen("Bx", "Bx²", 1), table.replacen("Bx", "Bx [µG]", 1), format!("sky = 'é'\n{rotor}")];
    for file in remarks.map(|remark| format!("# {remark}\n{table}")).into_iter().chain(others) {
        folder.write("old", windows_1252(&file));
        folder.refuse("run old t_end=0", cause);
    }
    let utf32 = format!("\u{feff}{table}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [utf16(table, u16::to_le_bytes), utf16(rotor, u16::to_be_bytes), utf32] {
        folder.write("wide", bytes);
        folder.refuse("run wide t_end=0", "UTF-16 with no byte-order mark or in UTF-32");
    }
    folder.write("greek", [b"# \xe3 = 1.4\n", table.as_bytes()].concat());
    folder.refuse("run greek t_end=0", cause);
    let (most, last) = table.split_at(table.trim_end().rfind('\n').unwrap() + 1);
    folder.write("appended", [most.as_bytes(), &utf16(last, u16::to_le_bytes)].concat());
    folder.refuse("run appended t_end=0", "this row is in UTF-16");
}

#[test]
fn our_own_table_opens_with_every_cell_in_quotes() {
    let (folder, text, expected) = vortex();
    folder.write(
        "quoted.csv",
        text.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect::<String>(),
    );
    assert_eq!(folder.convert("quoted.csv").0["rho"], expected["rho"]);
    let [quoted, plain] = ["quoted.csv", "a.csv"].map(|name| folder.run(&format!("{name} t_end=0.15")));
    assert_eq!(quoted["fingerprint"], plain["fingerprint"]);
}

#[test]
fn a_mark_before_three_digits_is_read_by_the_other_numbers_or_refused() {
    let folder = Folder::new();
    // The table's decimal mark, the first row's u, the others' u, and what that is.
    for (mark, first, rest, expected) in [
        (",", "1.500", "1.500", None),
        (",", "999,5", "1.500", None),
        (",", "1.499,5", "1.500", Some(1500.0)),
        (",", "1.000.000", "1.500", Some(1500.0)),
        (",", "1.25", "1.500", Some(1.5)),
        (",", "1,500", "1,500", Some(1.5)),
        (".", "1.500", "1.500", Some(1.5)),
        (".", "1,500", "1,500", Some(1500.0)),
        (".", "1,25", "1,500", Some(1.5)),
    ] {
        let row = |(row, [x, ..]): (usize, [f64; 3])| {
            format!("{x};0;0.125;").replace('.', mark) + if row == 0 { first } else { rest } + "\n"
        };
        folder.write("t.csv", format!("x;vx;m;u\n{}", points(1, 8).enumerate().map(row).collect::<String>()));
        match expected {
            Some(u) => assert_eq!(folder.convert("t.csv").0["u"][1..], [u; 7], "{first} and {rest}"),
            None => folder.refuse("run t.csv", "u is \"1.500\", which may be 1.5 or 1500"),
        }
    }
}

#[test]
fn gamma_is_read_as_people_write_it_or_refused() {
    let folder = Folder::new();
    let write = |comment: &str| folder.write("t.csv", table(1, 8, &format!("{comment}\nx,vx,m,u"), "x 0 0.125 1"));
    for comment in [
        "# gamma = 7/5",
        "# 7/5 gamma",
        "# time = 1/4, gamma = 7 / 5",
        "# γ: 1 + 2/5",
        "# Adiabatic index = 1,4 (air at 300 K)",
        "gamma,1.4,,",
    ] {
        write(comment);
        let (columns, _) = folder.convert("t.csv periodic_x=1");
        assert_uniform(&columns, &[("P", 0.4)], 0.01);
    }
    write("# gamma = 7:5");
    folder.refuse("run t.csv", "line 1: gamma is \"7:5\"");
}

#[test]
fn missing_columns_are_worked_out_from_the_others() {
    let (folder, text, expected) = vortex();
    for missing in [",h,", ",m,", ",rho,", ",u,"] {
        folder.write("table", text.replace(missing, ",unknown,"));
        let (ours, _) = folder.convert("table");
        ["h", "m", "rho", "u"]
            .into_iter()
            .for_each(|name| assert_close(&format!("{name} without {missing}"), &ours[name], &expected[name], 1e-3));
    }
}

#[test]
fn an_ambiguous_or_broken_table_is_refused_at_its_line() {
    let (folder, text, _) = vortex();
    let tenth = text.lines().nth(9).unwrap();
    for (table, cause) in [
        (text.replace(",psi,", ",density,"), "both mean rho"),
        (text.replace(tenth, &format!("NaN{}", &tenth[tenth.find(',').unwrap()..])), "line 10: x is \"NaN\""),
        (text.replace(tenth, &tenth.replace('.', ",")), "line 10: this row has 32 values"),
        (text.replace(tenth, &format!("#DIV/0!{}", &tenth[tenth.find(',').unwrap()..])), "line 10: x is \"#DIV/0!\""),
        (text[..text.len() - 60].to_owned(), "truncated"),
        (text.replace("x,y,", "a,b,"), "no line of column names"),
    ] {
        folder.write("table", table);
        folder.refuse("run table", cause);
    }
}

#[test]
fn problem_files_get_the_same_care() {
    let (folder, rotor) = (Folder::new(), include_str!("../../examples/rotor.toml"));
    let respelt = [
        rotor.replace("rho =", "Density ="),
        format!("```toml\n{rotor}```\n"),
        rotor.replace("\"sqrt(x^2 + y^2)\"", "\"SQRT(X**2 + Y**2)\""),
        rotor.replace("p = 1", "P = \"1.0D+00\""),
    ];
    let fingerprints: Vec<_> = [rotor.into()]
        .into_iter()
        .chain(encodings(rotor))
        .chain(respelt.map(String::into_bytes))
        .map(|bytes: Vec<u8>| {
            folder.write("mine", bytes);
            folder.run("mine n=10 t_end=0.01")["fingerprint"].clone()
        })
        .collect();
    assert!(fingerprints.iter().all(|fingerprint| *fingerprint == fingerprints[0]));
}
