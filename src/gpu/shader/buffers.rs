//! The constants, structs and buffers that every module has, and traced loads and stores of a particle's fields.

use std::fmt::Write;
use std::ops::Range;

use super::{Function, Module, wgsl};
use crate::engine::{Clock, Halt, LOG_CAPACITY, MAX_IMAGES, RETRIED_SHARE, SEARCH_SLACK, Slot, TOLERANCE_MARGIN};
use crate::gpu::access::Buffer;
use crate::gpu::layout::{self, BLOCK_SOURCES, GRADIENT_VECTORS, LEAF, SORT_TILE, WORKGROUP};
use crate::gpu::packing::{Packing, Storage};
use crate::gpu::trace::{Traced, Value};
use crate::physics::cell::{Cell, Gas};
use crate::physics::density::MAX_H_ITERATIONS;
use crate::physics::diagnostics::Totals;
use crate::physics::ewald::{WAVES, Wave};
use crate::physics::gradients::Gradients;
use crate::physics::individual_steps::{NEIGHBOUR_RATIO, TICKS};
use crate::physics::sink::MAX_SINKS;
use crate::physics::stirring::{BEATS, MEMORY, MODES, Mode};
use crate::physics::{Choice, Constants, Fluid, LARGEST_VALUE, Particle, Real, Record, Sink, Site, TINY};

/// The Rust's constants that hand-written shaders use.
fn constants() -> String {
    let mut text = format!("const MAX_IMAGES = {MAX_IMAGES}i;\n");
    macro_rules! write_each {
        ($form:literal: $($name:ident)+) => { $(let _ = writeln!(text, $form, stringify!($name), $name);)+ };
    }
    write_each!("const {} = {}u;": WORKGROUP LEAF BLOCK_SOURCES SORT_TILE GRADIENT_VECTORS LOG_CAPACITY MAX_H_ITERATIONS);
    write_each!("const {} = {}u;": MAX_SINKS WAVES MODES MEMORY TICKS);
    write_each!("const {} = {:e}f;": TINY LARGEST_VALUE BEATS NEIGHBOUR_RATIO RETRIED_SHARE SEARCH_SLACK TOLERANCE_MARGIN);
    for halt in Halt::ALL {
        let _ = writeln!(text, "const HALT_{} = {}u;", halt.name().to_ascii_uppercase(), halt.index());
    }
    text
}

fn clock() -> String {
    let kind = |slot: &Slot| match slot {
        Slot::Time(_) => "vec2u",
        Slot::Number(_) => "f32",
        Slot::Count(_) | Slot::Flag(_) | Slot::Halt(_) => "u32",
    };
    let spare = size_of::<layout::Clock>() / size_of::<u32>() - (Clock::LEN + 2);
    let padding = ["spare_x", "spare_y", "spare_z"].into_iter().take(spare).map(|name| (name, "u32"));
    let members = Clock::default().slots().map(|(name, slot)| (name, kind(&slot))).into_iter().chain(padding);
    format!("struct Clock {{\n{}}}\n", members.map(|(name, kind)| format!("{name}: {kind},\n")).collect::<String>())
}

const OF_PARTICLES: [(Buffer, &str); 7] = [
    (Buffer::Particles, "particles: array<Particle>"),
    (Buffer::Fluids, "fluids: array<Fluid>"),
    (Buffer::Scratches, "scratches: array<Scratch>"),
    (Buffer::Tree, "tree: array<vec4f>"),
    (Buffer::Lists, "lists: array<u32>"),
    (Buffer::Extras, "extras: array<Extras>"),
    (Buffer::Kept, "kept: array<Particle>"),
];

const OF_CELLS: [(Buffer, &str); 6] = [
    (Buffer::Particles, "cells: array<Cell>"),
    (Buffer::Fluids, "halves: array<Gas>"),
    (Buffer::Scratches, "next_cells: array<Cell>"),
    (Buffer::Tree, "stirrings: array<vec3f>"),
    (Buffer::Extras, "marks: array<u32>"),
    (Buffer::Kept, "kept_cells: array<Cell>"),
];

/// It comes last, when it is known which buffers are written.
pub fn declare(module: &mut Module) {
    let (method, mut function) = (module.method, module.begin());
    let (structs, Storage { main, extra, scratch }) = (&mut function.body.structs, module.storage);
    let kinds = [Constants::kind, Sink::kind, Mode::kind, Wave::kind, Totals::kind];
    let buffers = if method.is_grid() {
        kinds.iter().chain(&[Cell::kind, Gas::kind]).for_each(|kind| _ = kind(structs));
        &OF_CELLS[..]
    } else {
        kinds.iter().chain(&[Fluid::kind as fn(&mut _) -> _]).for_each(|kind| _ = kind(structs));
        structs.extend([main, extra, scratch].map(Packing::declaration));
        super::files::particles(module);
        &OF_PARTICLES
    };
    let mut text = constants() + &clock();
    let _ = writeln!(text, "const DIMENSIONS = {};\nconst WALLS = {};", method.dimensions, method.walls);
    let _ =
        writeln!(text, "const HAS_SINKS = {};\nconst IS_INDIVIDUAL = {};", method.has_sinks(), method.is_individual());
    for &(buffer, variable) in buffers {
        let access = if module.access.writes(buffer as u32) { "read_write" } else { "read" };
        let _ = writeln!(text, "@group(0) @binding({}) var<storage, {access}> {variable};", buffer as u32);
    }
    module.end(&function, &text);
    module.add(wgsl!("control"));
}

/// A member of a buffer's element, and the numbers of a record that it holds.
pub struct Place {
    buffer: Buffer,
    /// With `{}` for the particle.
    pub text: String,
    numbers: Range<usize>,
}

impl Place {
    #[track_caller]
    pub fn load(&self, particle: Traced) -> Traced {
        Traced::named(self.text.clone(), &[particle])
    }
}

/// Where the numbers of a `Site` lie.
pub fn site_places(storage: &Storage) -> Vec<Place> {
    let (of_fluid, of_scratch) = (Particle::<f64>::LEN, Particle::<f64>::LEN + Fluid::<f64>::LEN);
    let parts = [
        (Buffer::Particles, "particles[{}]", &storage.main, 0),
        (Buffer::Extras, "extras[{}].now", &storage.extra, 0),
        (Buffer::Fluids, "fluids[{}]", &Packing::of::<f64, Fluid<f64>>(), of_fluid),
        (Buffer::Scratches, "scratches[{}]", &storage.scratch, of_scratch),
    ];
    let places = parts.into_iter().flat_map(|(buffer, element, packing, start)| {
        packing.members.iter().map(move |member| {
            let numbers = start + member.numbers().start..start + member.numbers().end;
            Place { buffer, text: format!("{element}.{}", member.name), numbers }
        })
    });
    places.collect()
}

/// No binding is free for gradients, so they take the end of the tree's buffer.
pub fn gradient_places() -> Vec<Place> {
    let place = |vector: usize| {
        let text = format!("tree[gradient_place({{}}) + {vector}u]");
        Place { buffer: Buffer::Tree, text, numbers: 4 * vector..4 * vector + 4 }
    };
    (0..GRADIENT_VECTORS as usize).map(place).collect()
}

/// A number that has no place is zero.
#[track_caller]
fn numbers_in(places: &[Place], particle: Traced, count: usize) -> Vec<Traced> {
    let mut numbers = vec![Traced::zero(); count.next_multiple_of(4)];
    for place in places {
        numbers[place.numbers.clone()].copy_from_slice(&place.load(particle).parts(place.numbers.len()));
    }
    numbers
}

impl Function<'_> {
    pub(super) fn site_at(&self, particle: Traced) -> Site<Traced> {
        Site::from_numbers(&numbers_in(&site_places(self.storage), particle, Site::<f64>::LEN))
    }

    pub(super) fn gradients_at(&self, particle: Traced) -> Gradients<Traced> {
        let places = if self.method.needs_gradients() { gradient_places() } else { Vec::new() };
        Gradients::from_numbers(&numbers_in(&places, particle, Gradients::<f64>::LEN))
    }

    /// The particle whose number is the next parameter.
    pub(super) fn take_site(&mut self, name: &'static str) -> Site<Traced> {
        self.body.parameters.push(format!("{name}: u32"));
        self.site_at(Traced::in_place(name, &[]))
    }

    /// Stores what has changed of particle `a`, and returns the places of that.
    pub(super) fn store(&mut self, mut places: Vec<Place>, mut after: Vec<Traced>) -> Vec<Place> {
        let a = Traced::in_place("a", &[]);
        let before = numbers_in(&places, a, after.len());
        after.resize(before.len(), Traced::zero());
        let is_stored = |number: usize| places.iter().any(|place| place.numbers.contains(&number));
        if let Some(lost) = (0..after.len()).find(|number| after[*number] != before[*number] && !is_stored(*number)) {
            panic!("a pass sets {}, which `clear_unused` has taken for unused", Site::<f64>::paths()[lost]);
        }
        places.retain(|place| after[place.numbers.clone()] != before[place.numbers.clone()]);
        for place in &places {
            self.set(place.buffer, &place.text.replace("{}", "a"), &Traced::vector(&after[place.numbers.clone()]));
        }
        places
    }

    pub(super) fn store_site(&mut self, site: &Site<Traced>) -> Vec<Place> {
        self.store(site_places(self.storage), site.numbers())
    }
}
