//! The WGSL files, behind constants written from their Rust originals.

use std::fmt::Write;
use std::sync::LazyLock;

use super::layout::{BLOCK_SOURCES, LEAF, SAMPLE_TALLIES, SORT_TILE, SURVEY_VECTORS, WORKGROUP};
use super::linker::Declarations;
use crate::engine::{Halt, LOG_CAPACITY, MAX_IMAGES, RETRIED_SHARE, SEARCH_SLACK, TOLERANCE_MARGIN};
use crate::formula::VectorFormula;
use crate::physics::cell::COLDEST;
use crate::physics::cell_diffusion::PARABOLIC_SHARE;
use crate::physics::cleaning::CLEANING_COURANT;
use crate::physics::density::{ETA, MAX_H_ITERATIONS};
use crate::physics::eos::{FIRST_CORE_SPAN, WARMING, WARMTH};
use crate::physics::ewald::WAVES;
use crate::physics::individual_steps::{NEIGHBOUR_RATIO, TICKS, WIDEST_RATIO};
use crate::physics::matrix_gradients::EVEN_ENOUGH;
use crate::physics::muscl_hancock::DRAINED;
use crate::physics::quantity::Quantity;
use crate::physics::riemann::COINCIDENT;
use crate::physics::sink::MAX_SINKS;
use crate::physics::stirring::{BEATS, MEMORY, MODES};
use crate::physics::support::LEEWAY;
use crate::physics::time_step::{EDGE_OMEGA, LARGEST_VALUE, LOW_BETA_SPEED, TRAVEL};
use crate::physics::{Choice, Method};

/// Writes `const NAME_VALUE = index;` for each of a choice's values.
fn name_values(header: &mut String, name: &str, values: &[&str]) {
    for (index, value) in values.iter().enumerate() {
        let _ = writeln!(header, "const {name}_{} = {index}u;", value.to_ascii_uppercase());
    }
}

/// All that differs between the modules of two methods. The compiler drops the terms not chosen.
pub fn header(method: &Method, drive: &VectorFormula) -> String {
    let mut header = format!("const DIMENSIONS = {};\n", method.dimensions);
    for (name, is_so) in method.traits() {
        let _ = writeln!(header, "const {name} = {is_so};");
    }
    for (name, values, chosen) in method.choices() {
        let name = name.to_ascii_uppercase();
        if values == bool::NAMES {
            let _ = writeln!(header, "const {name} = {};", bool::ALL[chosen]);
        } else {
            name_values(&mut header, &name, values);
            let _ = writeln!(header, "const {name} = {chosen}u;");
        }
    }
    header + &super::formula::drive_at(drive)
}

/// The module for some entry points: no more than they need, of the header and of the rest.
pub fn linked(header: &str, entries: &[&str]) -> String {
    static COMMON: LazyLock<Declarations> = LazyLock::new(|| Declarations::of(&common()));
    COMMON.link(&Declarations::of(header), entries)
}

/// All that is the same for every method.
pub fn common() -> String {
    let mut source = super::structs::all();
    name_values(&mut source, "HALT", Halt::NAMES);
    name_values(&mut source, "QUANTITY", Quantity::NAMES);
    let _ = writeln!(
        source,
        "const WORKGROUP = {WORKGROUP}u;
const LEAF = {LEAF}u;
const BLOCK_SOURCES = {BLOCK_SOURCES}u;
const MAX_SINKS = {MAX_SINKS}u;
const WAVES = {WAVES}u;
const MODES = {MODES}u;
const MEMORY = {MEMORY}u;
const BEATS = {BEATS:e}f;
const TICKS = {TICKS}u;
const WIDEST_RATIO = {WIDEST_RATIO:e}f;
const NEIGHBOUR_RATIO = {NEIGHBOUR_RATIO:e}f;
const WARMTH = {WARMTH:e}f;
const WARMING = {WARMING:e}f;
const FIRST_CORE_SPAN = {FIRST_CORE_SPAN:e}f;
const SORT_TILE = {SORT_TILE}u;
const SURVEY_VECTORS = {SURVEY_VECTORS}u;
const SAMPLE_TALLIES = {SAMPLE_TALLIES}u;
const EVEN_ENOUGH = {EVEN_ENOUGH:e}f;
const CLEANING_COURANT = {CLEANING_COURANT:e}f;
const COLDEST = {COLDEST:e}f;
const RETRIED_SHARE = {RETRIED_SHARE:e}f;
const LOW_BETA_SPEED = {LOW_BETA_SPEED:e}f;
const COINCIDENT = {COINCIDENT:e}f;
const LEEWAY = {LEEWAY:e}f;
const TRAVEL = {TRAVEL:e}f;
const EDGE_OMEGA = {EDGE_OMEGA:e}f;
const DRAINED = {DRAINED:e}f;
const PARABOLIC_SHARE = {PARABOLIC_SHARE:e}f;
const LOG_CAPACITY = {LOG_CAPACITY}u;
const MAX_H_ITERATIONS = {MAX_H_ITERATIONS}u;
const MAX_IMAGES = {MAX_IMAGES}i;
const ETA = {ETA:e}f;
const SEARCH_SLACK = {SEARCH_SLACK:e}f;
const TOLERANCE_MARGIN = {TOLERANCE_MARGIN:e}f;
const LARGEST_VALUE = {LARGEST_VALUE:e}f;"
    );
    source.extend(super::sources::all());
    source
}
