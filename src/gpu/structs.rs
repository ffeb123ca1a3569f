//! The WGSL structs that are written from their Rust originals, so that a field is declared once.

use super::layout::EXTRA_FIELDS;
use crate::engine::{Clock, Slot};
use crate::physics::cell::{Cell, Gas};
use crate::physics::{Constants, Fluid, Particle, Record, Scratch, Sink};

fn declare<'a>(name: &str, members: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let members: String = members.into_iter().map(|(member, kind)| format!("    {member}: {kind},\n")).collect();
    format!("struct {name} {{\n{members}}}\n")
}

fn record(name: &str, fields: &[(&str, usize)]) -> String {
    declare(name, fields.iter().map(|(field, width)| (*field, if *width == 3 { "vec3f" } else { "f32" })))
}

fn clock() -> String {
    let kind = |slot: &Slot| match slot {
        Slot::Time(_) => "vec2u",
        Slot::Number(_) => "f32",
        Slot::Count(_) | Slot::Flag(_) | Slot::Halt(_) => "u32",
    };
    let spare = size_of::<super::layout::Clock>() / size_of::<u32>() - (Clock::LEN + 2);
    let padding = ["spare_x", "spare_y", "spare_z"].into_iter().take(spare).map(|name| (name, "u32"));
    declare("Clock", Clock::default().slots().iter().map(|(name, slot)| (*name, kind(slot))).chain(padding))
}

/// The twin of `Fluid::carried_from`.
fn carried_from(main: &[(&str, usize)], extra: &[(&str, usize)]) -> String {
    let mut text = "fn carried_from(particle: Particle, extra: Extra) -> Fluid {\n    var fluid: Fluid;\n".to_owned();
    for (source, fields) in [("particle", main), ("extra", extra)] {
        for (name, _) in fields.iter().filter(|field| Fluid::<f64>::fields().contains(field)) {
            text += &format!("    fluid.{name} = {source}.{name};\n");
        }
    }
    text + "    return fluid;\n}\n"
}

pub fn all() -> String {
    let particle = Particle::<f64>::fields();
    let (main, extra) = particle.split_at(particle.len() - EXTRA_FIELDS);
    [
        record("Particle", main),
        // An array needs no padding, as a vector would.
        record("Extra", extra).replace("vec3f", "array<f32, 3>"),
        record("Fluid", &Fluid::<f64>::fields()),
        record("Scratch", &Scratch::<f64>::fields()),
        record("Cell", &Cell::<f64>::fields()),
        record("Gas", &Gas::<f64>::fields()),
        record("Sink", &Sink::<f64>::fields()),
        record("Constants", &Constants::<f64>::fields()),
        clock(),
        carried_from(main, extra),
    ]
    .concat()
}
