//! Property tests of every parser that we wrote. `FUZZ_CASES` makes them a long mutation fuzz.

use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::case::events::{self, Action, Brush, Event, Moment};
use crate::case::link;
use crate::formula::{Point, Scope};
use crate::io::{self, Format, open::Opened};

fn cases(usual: u32) -> Config {
    seeded(std::env::var("FUZZ_CASES").map_or(usual, |count| count.parse().unwrap()))
}

type Edits = Vec<(Index, u8, u8)>;

fn edits() -> impl Strategy<Value = Edits> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"\x00\xff\x7f0199.,;:-+eE=&%#\"[]()\n"[..])];
    prop::collection::vec((any::<Index>(), 0..8u8, byte), 1..5)
}

/// Overwrites, inserts, deletes or cuts off. Half the edits fall in the first tenth, among the headers.
fn mutated(original: &[u8], edits: &Edits) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for (index, kind, byte) in edits {
        let place = index.index(1 + bytes.len() / if kind % 2 == 0 { 1 } else { 10 });
        match kind / 2 {
            _ if place == bytes.len() => bytes.push(*byte),
            0 | 1 => bytes[place] = *byte,
            2 => bytes.insert(place, *byte),
            _ if *byte < 16 => bytes.truncate(place),
            _ => drop(bytes.remove(place)),
        }
    }
    bytes
}

fn sample(format: Format) -> Vec<u8> {
    let case = Case::from_link("problem=orszag-tang&n=6&engine=cpu&threads=1").unwrap();
    let mut opened = block_on(Opened::case(&case)).unwrap();
    let snapshot = block_on(opened.snapshot()).unwrap();
    block_on(io::dump(&mut opened, &snapshot, format, Default::default())).unwrap()
}

/// A file that opens must give particles that can be written without a NaN.
fn open_or_refuse(bytes: &[u8]) {
    let settings =
        [("engine", "cpu"), ("threads", "1")].map(|(key, value)| (key.to_owned(), value.to_owned())).to_vec();
    if let Ok(mut opened) = block_on(Opened::file("file", bytes, &settings, None)) {
        let snapshot = block_on(opened.snapshot()).unwrap();
        let table = io::table::write(&opened.run, &snapshot, io::table::Digits::Single);
        assert!(!String::from_utf8(table).unwrap().contains("NaN"));
    }
}

/// A formula, and what it comes to at x = 0.7.
fn formula() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![(0.1..9.0).prop_map(|value: f64| (value.to_string(), value)), Just(("x".to_owned(), 0.7))];
    leaf.prop_recursive(5, 40, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|((a, x), (b, y), kind)| match kind {
            0 => (format!("({a} + {b}*2)"), x + y * 2.0),
            1 => (format!("({a} - {b} - 1)"), x - y - 1.0),
            2 => (format!("max(-{a}, {b})"), (-x).max(y)),
            _ => (format!("({a}/3*{b})"), x / 3.0 * y),
        })
    })
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn formulas_parse_to_their_value((text, value) in formula(), edits in edits()) {
        let point = Point { x: DVec3::X * 0.7, ..Point::default() };
        prop_assert_eq!(Scope::default().compile(&text).unwrap().at(&point), value);
        if let Ok(expression) = Scope::default().compile(&String::from_utf8_lossy(&mutated(text.as_bytes(), &edits))) {
            expression.at(&point);
        }
    }

    #[test]
    fn any_text_crosses_a_link_whole(text in "\\PC{1,400}") {
        let pairs = link::parse(&link::format([("file", text.as_str()), ("n", "4")])).unwrap();
        prop_assert_eq!(&pairs[2], &("file".to_owned(), text));
    }

    #[test]
    fn events_read_back_as_written(step in any::<u32>(), time in 0.0..1e3, numbers in prop::array::uniform3(-1e3..1e3)) {
        let stroke = Action::Stroke { brush: Brush::Stir, centre: numbers.into(), radius: time + 1e-9, push: -DVec3::from(numbers) };
        let written = vec![Event { moment: Moment::Step(step), action: stroke }, Event { moment: Moment::Time(time), action: Action::Clean }];
        prop_assert_eq!(events::parse(&events::format(&written)).unwrap(), written);
    }

    #[test]
    fn a_damaged_link_is_refused_or_is_a_case_that_its_own_link_gives_again(edits in edits()) {
        let link = "?v=1&problem=advection&n=8&r0=h/2&then=3:inject:0:0:0:0.2:1:0:0,t0.5:sigma:0.1&compare=beta:0,beta:1&sweep=alpha:0:1&range=-1:1";
        if let Ok(case) = Case::from_link(&String::from_utf8_lossy(&mutated(link.as_bytes(), &edits))) {
            prop_assert_eq!(Case::from_link(&case.link()).unwrap().link(), case.link());
        }
    }

    #[test]
    fn numbers_cross_a_table_whole_in_any_dialect(values in prop::collection::vec(prop::num::f64::NORMAL, 2..6), dialect in 0..4usize) {
        let (separator, point, exponent) = [(",", ".", "e"), (";", ",", "E"), ("\t", ",", "e"), ("  ", ".", "D")][dialect];
        let rows: String = values.iter().map(|value| format!("1{separator}{}\r\n", format!("{value:e}").replace('.', point).replace('e', exponent))).collect();
        let table = io::table::Table::of(&io::text::decode(format!("X{separator}Density\r\n{rows}").as_bytes())).and_then(|table| table.read(None)).unwrap();
        prop_assert_eq!(&table.columns["rho"], &values);
    }

    #[test]
    fn a_damaged_problem_file_opens_or_is_refused(edits in edits()) {
        open_or_refuse(&mutated(include_str!("../../examples/rotor.toml").replace("n = 96", "n = 6").as_bytes(), &edits));
    }

    #[test]
    fn a_damaged_dump_opens_or_is_refused(edits in edits()) {
        static SAMPLES: std::sync::LazyLock<[Vec<u8>; 3]> = std::sync::LazyLock::new(|| [Format::Csv, Format::Phantom, Format::Checkpoint].map(sample));
        SAMPLES.iter().for_each(|sample| open_or_refuse(&mutated(sample, &edits)));
    }
}
