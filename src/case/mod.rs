//! What to run: a problem, and the settings that a link or the command line gives it.

// Some of this serves only the page, and some only the command line. The unit tests use both, and show what is dead.
#![cfg_attr(not(test), allow(dead_code))]

mod assembly;
mod built_in;
pub(crate) mod catalogue;
mod changes;
mod definition;
pub(crate) mod describe;
mod drive;
pub(crate) mod entry;
pub(crate) mod equations;
pub(crate) mod events;
mod fill;
mod first_version;
pub(crate) mod growing;
pub(crate) mod keys;
pub(crate) mod lattice;
pub(crate) mod link;
mod linked;
mod mass_profile;
mod measures;
pub(crate) mod mesh;
pub(crate) mod migrations;
pub(crate) mod moment;
mod notices;
mod order;
pub(crate) mod problem;
mod rules;
mod scatter;
pub(crate) mod schema;
mod scheme;
pub(crate) mod sections;
pub(crate) mod settings;
mod spacing;
pub(crate) mod titles;
mod typed;
pub(crate) mod unit_names;
pub(crate) mod units;
pub(crate) mod variants;
pub(crate) mod view;
mod walls;
pub(crate) mod words;

pub use self::definition::Case;
