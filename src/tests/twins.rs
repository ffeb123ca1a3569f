//! Rust and WGSL have the same functions, and lay out shared structs alike.

use std::collections::BTreeSet;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::*;
use crate::gpu::access::Access;
use crate::gpu::{layout, shader};
use crate::physics::{Constants, Fluid, Record, Scratch};
use crate::render::on_gpu::{Draw, Drawing, SPLAT_BYTES, framing};

fn header(words: &str) -> String {
    let case = case(words);
    shader::header(&case.method, &case.drive)
}

fn module(words: &str) -> naga::Module {
    parsed(&(header(words) + &shader::common()))
}

fn parsed(source: &str) -> naga::Module {
    naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}

/// A WGSL struct's members with their offsets, and its size.
fn wgsl_layout(module: &naga::Module, name: &str) -> (Vec<(String, usize)>, usize) {
    let (_, found) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
    (members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect(), *span as usize)
}

fn record_layout<T: Record<f64>>() -> (Vec<(&'static str, usize)>, usize) {
    let offsets = T::fields()
        .into_iter()
        .scan(0, |offset, (name, width)| Some((name, std::mem::replace(offset, *offset + 4 * width))));
    (offsets.collect(), layout::record_bytes::<T>() as usize)
}

#[test]
fn shared_structs_have_the_same_layout() {
    let module = module("advection");
    let ((fields, _), split) = (record_layout::<Particle<f64>>(), layout::PARTICLE_BYTES as usize);
    let (main, extra) = fields.split_at(fields.len() - layout::EXTRA_FIELDS);
    let layouts = [
        ("Particle", (main.to_vec(), split)),
        ("Extra", (extra.iter().map(|(name, offset)| (*name, offset - split)).collect(), 4 * layout::EXTRA_NUMBERS)),
        ("Extras", (layout::Extras::offsets(), size_of::<layout::Extras>())),
        ("Sink", record_layout::<crate::physics::Sink<f64>>()),
        ("Sinks", (layout::Sinks::offsets(), size_of::<layout::Sinks>())),
        ("Fluid", record_layout::<Fluid<f64>>()),
        ("Cell", record_layout::<crate::physics::cell::Cell<f64>>()),
        ("Gas", record_layout::<crate::physics::cell::Gas<f64>>()),
        ("Scratch", record_layout::<Scratch<f64>>()),
        ("Constants", record_layout::<Constants<f64>>()),
        ("Sizes", (layout::Sizes::offsets(), size_of::<layout::Sizes>())),
        ("Call", (layout::Call::offsets(), size_of::<layout::Call>())),
        ("Tally", (layout::Tally::offsets(), size_of::<layout::Tally>())),
        ("Sample", (layout::Sample::offsets(), size_of::<layout::Sample>())),
        ("Picture", (framing::Picture::offsets(), size_of::<framing::Picture>())),
        ("Draw", (Draw::offsets(), size_of::<Draw>())),
        ("Drawing", (Drawing::offsets(), size_of::<Drawing>())),
        (
            "Control",
            (
                [layout::Control::offsets(), vec![("partials", size_of::<layout::Control>())]].concat(),
                size_of::<layout::Control>() + size_of::<layout::Tally>(),
            ),
        ),
    ];
    assert_eq!(wgsl_layout(&module, "Splat").1 as u64, SPLAT_BYTES);
    assert_eq!(wgsl_layout(&module, "Clock").1, size_of::<layout::Clock>());
    for (name, (offsets, size)) in layouts {
        assert_eq!(
            wgsl_layout(&module, name),
            (offsets.into_iter().map(|(field, offset)| (field.to_owned(), offset)).collect(), size),
            "{name}"
        );
    }
}

#[test]
fn shaders_are_valid_with_no_optional_feature() {
    for words in
        ["sod", "water-drop", "shock-2a kernel=quintic", "turbulence", "roberts", "collapse", "collapse scheme=sharp"]
    {
        let module = module(words);
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
        assert!(module.entry_points.iter().all(|entry| entry.workgroup_size.iter().product::<u32>() <= 128));
    }
}

/// Each entry point's name and its own module.
fn linked(words: &str) -> Vec<(String, String)> {
    let header = header(words);
    let link = |entry: &naga::EntryPoint| (entry.name.clone(), shader::linked(&header, &[&entry.name]));
    module(words).entry_points.iter().map(link).collect()
}

#[test]
fn each_entry_point_links_by_itself_with_any_line_ends() {
    for (entry, source) in [linked("collapse scheme=sharp"), linked("disc")].concat() {
        let module = parsed(&Access::narrowed(&source).1);
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
        assert_eq!(module.entry_points.iter().map(|own| &own.name).collect::<Vec<_>>(), [&entry]);
    }
    let header = header("sod");
    assert_eq!(shader::linked(&header.replace('\n', "\r\n"), &["forces"]), shader::linked(&header, &["forces"]));
}

#[test]
fn a_changed_switch_compiles_only_the_passes_that_use_it() {
    for switch in ["resistivity=pm05", "viscosity=fixed", "conductivity=gradient"] {
        let pairs = linked("orszag-tang").into_iter().zip(linked(&format!("orszag-tang {switch}")));
        let changed: Vec<_> = pairs.filter(|(before, after)| before != after).map(|((entry, _), _)| entry).collect();
        let users = [
            "kick_and_drift",
            "drift_and_fit",
            "refresh",
            "take_survey",
            "sense",
            "derivatives",
            "forces",
            "forces_and_tally",
        ];
        assert!(changed.iter().all(|entry| users.contains(&&**entry)), "{switch}: {changed:?}");
        assert!(changed.contains(&"derivatives".into()), "{switch}");
    }
}

#[test]
fn the_forces_load_their_neighbours_through_read_only_bindings() {
    let (_, source) = Access::narrowed(&shader::linked(&header("orszag-tang scheme=sharp"), &["forces_and_tally"]));
    for buffer in ["read> fluids", "read> tree", "read> lists", "read_write> particles"] {
        assert!(source.contains(&format!("var<storage, {buffer}:")), "{buffer}");
    }
}

#[test]
fn passes_with_no_search_touch_no_atomic() {
    let passes = ["drift_and_fit", "derivatives", "forces_and_tally", "measure", "keep", "merge_runs", "splat_terms"];
    let sources: Vec<_> =
        linked("orszag-tang scheme=sharp").into_iter().filter(|(entry, _)| passes.contains(&&**entry)).collect();
    assert_eq!(sources.len(), passes.len());
    for (entry, source) in sources {
        assert_eq!(source.matches("atomic").count(), source.matches("atomic<").count(), "{entry}");
    }
}

#[test]
fn every_formula_has_a_twin_of_the_same_name() {
    let functions = |text: &str| -> BTreeSet<String> {
        let declared = text.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("fn "));
        declared.map(|rest| rest.split(['(', '<']).next().unwrap().to_owned()).collect()
    };
    // These say what the numbers are, and hold no physics.
    let plumbing = ["mod", "choice", "real", "record", "vector", "particle", "method"];
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/physics")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if !plumbing.contains(&name) {
            let (_, twin) = crate::gpu::sources::PHYSICS
                .iter()
                .find(|(own, _)| *own == name)
                .unwrap_or_else(|| panic!("{name} has no WGSL twin"));
            let ours = functions(&std::fs::read_to_string(&path).unwrap());
            assert!(!ours.is_empty());
            assert_eq!(ours, functions(twin), "{name}");
        }
    }
}
