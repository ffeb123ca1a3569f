//! `www/types.ts` is written from the Rust types.

use ts_rs::TS;

use crate::analysis::{growth, profile, statistics};
use crate::case::{catalogue, describe, moment, schema, sections, units};
use crate::render::{features, overlay};
use crate::{Status, records};

macro_rules! declarations {
    ($($type:ty),+ $(,)?) => {
        [$(format!("\n{}export {}\n", <$type>::docs().unwrap_or_default(), <$type>::decl(&Default::default()))),+].concat()
    };
}

#[test]
fn the_pages_types_are_those_of_the_solver() {
    let declarations = declarations![
        records::SolverFault,
        catalogue::ProblemSummary,
        schema::Group,
        describe::Control,
        units::Unit,
        sections::Note,
        describe::ShownUnits,
        describe::Description,
        records::SetAside,
        records::Sweep,
        records::Described,
        features::Feature,
        records::Look,
        records::Progress,
        overlay::Overlay,
        profile::Profile,
        records::Cut,
        records::Details,
        records::Difference,
        growth::Growth,
        growth::GrowthRate,
        Status,
        moment::Verdict,
        statistics::Statistics,
        records::Findings,
        records::TableColumn,
        records::TableColumns,
        records::file_schema::Holds,
        records::file_schema::FileEntry,
        records::file_schema::FileSchema,
    ];
    let heading =
        "// The records that Rust hands the page. `cargo test page_types` writes this file: change them there.\n";
    let text: String = [heading, &declarations].concat().lines().map(|line| format!("{}\n", line.trim_end())).collect();
    let path = super::repository("www/types.ts");
    if std::fs::read_to_string(&path).unwrap() != text {
        std::fs::write(path, text).unwrap();
        panic!("www/types.ts was out of date, and has been written anew");
    }
}
