//! The GPU's shaders, as they are generated and put together.

use std::collections::BTreeMap;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::*;
use crate::gpu::packing::{Packing, Storage};
use crate::gpu::{PLACE_SPLATS, layout, shader, shaders_of};
use crate::physics::cell::{Cell, Gas};
use crate::physics::diagnostics::Totals;
use crate::physics::stirring::Mode;
use crate::physics::{Constants, Fluid, Record, Sink};
use crate::render::on_gpu::{Draw, Drawing, SPLAT_BYTES, framing};

/// The text of each shader that a case runs, by the names of its parts.
fn shaders(words: &str) -> BTreeMap<String, String> {
    let case = case(words);
    let mut all = shaders_of(&case.method, &case.drive, &Plan::of(&case).every_pass());
    all.insert(vec!["place_splats"], shader::of_parts(&case.method, &case.drive, &[PLACE_SPLATS]));
    all.into_iter().map(|(names, shader)| (names.join(" "), shader.text)).collect()
}

/// What a shader does in its loop over neighbours.
fn loop_of(shader: &str) -> &str {
    shader.split_once("let at = next_neighbour").unwrap().1.split_once('}').unwrap().0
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

fn layout_of(packing: &Packing) -> (Vec<(&'static str, usize)>, usize) {
    (packing.members.iter().map(|member| (member.name, 4 * member.offset)).collect(), 4 * packing.words)
}

fn record_layout<T: Record<f64>>() -> (Vec<(&'static str, usize)>, usize) {
    layout_of(&Packing::of::<f64, T>())
}

fn assert_laid_out(module: &naga::Module, name: &str, (offsets, size): (Vec<(&str, usize)>, usize)) {
    let offsets = offsets.into_iter().map(|(field, offset)| (field.to_owned(), offset)).collect();
    assert_eq!(wgsl_layout(module, name), (offsets, size), "{name}");
}

#[test]
fn shared_structs_have_the_same_layout() {
    let module = parsed(&shaders("advection solver=grid")["place_splats"]);
    let control = [layout::Control::offsets(), vec![("partials", size_of::<layout::Control>())]].concat();
    for (name, layout) in [
        ("Sink", record_layout::<Sink<f64>>()),
        ("Sinks", (layout::Sinks::offsets(), size_of::<layout::Sinks>())),
        ("Mode", record_layout::<Mode<f64>>()),
        ("Totals", record_layout::<Totals<f64>>()),
        ("Cell", record_layout::<Cell<f64>>()),
        ("Gas", record_layout::<Gas<f64>>()),
        ("Constants", record_layout::<Constants<f64>>()),
        ("Sizes", (layout::Sizes::offsets(), size_of::<layout::Sizes>())),
        ("Call", (layout::Call::offsets(), size_of::<layout::Call>())),
        ("Sample", (layout::Sample::offsets(), size_of::<layout::Sample>())),
        ("Picture", (framing::Picture::offsets(), size_of::<framing::Picture>())),
        ("Draw", (Draw::offsets(), size_of::<Draw>())),
        ("Drawing", (Drawing::offsets(), size_of::<Drawing>())),
        ("Control", (control, size_of::<layout::Control>() + 4 * layout::PARTIAL_NUMBERS)),
    ] {
        assert_laid_out(&module, name, layout);
    }
    assert_eq!(wgsl_layout(&module, "Splat").1 as u64, SPLAT_BYTES);
    assert_eq!(wgsl_layout(&module, "Clock").1, size_of::<layout::Clock>());
}

#[test]
fn a_particle_is_stored_with_only_the_fields_that_its_method_uses() {
    let bytes =
        ["orszag-tang", "orszag-tang ohmic=0.01 scheme=sharp", "collapse", "collapse with a remainder"].map(|words| {
            let case = case(words.split(" with").next().unwrap());
            let grain = f64::from(words.ends_with("remainder"));
            let method =
                crate::physics::Method { constants: Constants { grain, ..case.method.constants }, ..case.method };
            let (module, storage) =
                (parsed(&shader::of_parts(&method, &case.drive, &[PLACE_SPLATS]).text), Storage::of(&method));
            assert_laid_out(&module, "Particle", layout_of(&storage.main));
            assert_laid_out(&module, "Extra", layout_of(&storage.extra));
            assert_laid_out(&module, "Scratch", layout_of(&storage.scratch));
            assert_laid_out(&module, "Fluid", record_layout::<Fluid<f64>>());
            assert_eq!(wgsl_layout(&module, "Extras").1, 4 * storage.extras_words());
            storage.extras_words() + storage.scratch.words
        });
    assert!(bytes[1..].iter().all(|more| bytes[0] < *more), "{bytes:?}");
}

#[test]
fn shaders_are_valid_with_no_optional_feature() {
    let cases = [
        "sod",
        "water-drop",
        "shock-2a kernel=quintic subcycle_tolerance=0.01",
        "turbulence cleaning=projection warm_start=1",
        "turbulence solver=grid cleaning=parabolic",
        "rayleigh-taylor solver=grid",
        "roberts",
        "jeans",
        "disc",
        "collapse scheme=sharp subcycles=2",
    ];
    for source in cases.into_iter().flat_map(|words| shaders(words).into_values()).chain([shader::of_picture()]) {
        let module = parsed(&source);
        let outcome = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
        outcome.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
        assert!(module.entry_points.iter().all(|entry| entry.workgroup_size.iter().product::<u32>() <= 128));
    }
}

#[test]
fn a_changed_switch_compiles_only_the_passes_that_use_it() {
    let before = shaders("orszag-tang");
    for switch in ["resistivity=pm05", "viscosity=fixed", "conductivity=gradient"] {
        let after = shaders(&format!("orszag-tang {switch}"));
        let changed: Vec<_> = before.keys().filter(|name| before[*name] != after[*name]).collect();
        let users = ["drift", "refresh", "derivatives", "forces"];
        assert!(changed.iter().all(|name| users.iter().any(|user| name.starts_with(user))), "{switch}: {changed:?}");
        assert!(changed.contains(&&"derivatives".into()), "{switch}");
    }
}

#[test]
fn a_slider_compiles_nothing() {
    for (problem, one, other) in [
        (
            "orszag-tang scheme=sharp",
            "ohmic=0.01 alpha_psi=0.1",
            "ohmic=0.02 alpha_psi=0.3 sigma=0 beta=1 tensile=0.5 overclean=3",
        ),
        ("orszag-tang solver=grid", "shear_viscosity=0.01", "shear_viscosity=1 courant=0.5 sigma=1"),
        ("collapse", "", "opening_angle=0.2 alpha=0.5 n=20"),
    ] {
        assert!(shaders(&format!("{problem} {one}")) == shaders(&format!("{problem} {other}")), "{problem}");
    }
}

#[test]
fn a_sum_loads_only_the_fields_that_it_uses() {
    let loads = |words: &str, name: &str| {
        let shader = shaders(words).remove(name).unwrap();
        let loaded = loop_of(&shader).split("[at.index].").skip(1);
        let mut fields: Vec<_> = loaded.map(|rest| rest.split(';').next().unwrap().to_owned()).collect();
        fields.sort();
        fields.join(" ")
    };
    assert_eq!(loads("orszag-tang ohmic=0.01", "diffuse"), "b inverse_h m rho spread x");
    assert!(loads("orszag-tang shear_viscosity=0.01", "diffuse").contains("rotation"));
    assert!(loads("orszag-tang", "forces total_step").contains("chi"));
    assert!(!loads("orszag-tang cleaning=none", "forces total_step").contains("chi"));
}

#[test]
fn each_generated_line_names_the_rust_that_made_it() {
    let (shader, rust) =
        (shaders("orszag-tang").remove("forces total_step").unwrap(), include_str!("../physics/ideal_mhd.rs"));
    let line = rust.lines().position(|line| line.contains("method.constants.tensile")).unwrap() + 1;
    let uses = loop_of(&shader).lines().find(|own| own.contains("constants.tensile")).unwrap();
    assert!(uses.replace('\\', "/").ends_with(&format!("// src/physics/ideal_mhd.rs:{line}")), "{uses}");
}

#[test]
fn the_forces_load_their_neighbours_through_read_only_bindings() {
    let source = &shaders("orszag-tang scheme=sharp")["forces total_step"];
    for buffer in ["read> fluids", "read> tree", "read> lists", "read_write> particles"] {
        assert!(source.contains(&format!("var<storage, {buffer}:")), "{buffer}");
    }
}

#[test]
fn passes_with_no_search_touch_no_atomic() {
    let all = shaders("orszag-tang scheme=sharp");
    for name in ["derivatives", "forces total_step", "measure", "merge_runs"] {
        let module = parsed(&all[name]);
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
        let is_atomic = |use_of: &naga::valid::GlobalUse| use_of.contains(naga::valid::GlobalUse::ATOMIC);
        assert!(
            !module.global_variables.iter().any(|(global, _)| is_atomic(&info.get_entry_point(0)[global])),
            "{name}"
        );
        // Only `heed_fault` loads one, and no part here calls it.
        assert_eq!(
            [all[name].matches("atomicLoad").count(), all[name].matches("heed_fault(").count()],
            [1, 1],
            "{name}"
        );
    }
}
