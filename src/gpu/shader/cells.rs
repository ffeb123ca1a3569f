//! The declarations of `engine::passes::cells`, as parts of a shader with a thread for each cell.

use glam::IVec3;

use super::reductions::reduction;
use super::stages::globals;
use super::{Function, Module, Part, files, load, wgsl};
use crate::engine::passes::cells::{
    GridStep, Shape, Stencil, cell_totals, diffusion_below, flux_below, half_step, has_diffusive_flux, is_cold,
    may_be_cold, push, safe_flux_below, seen_as_particle, with_cold_flow,
};
use crate::gpu::access::Buffer::{Fluids, Kept, Particles, Scratches, Tree};
use crate::gpu::trace::{Condition, Traced, Value};
use crate::physics::cell::{Cell, Gas, gas_of, mirrored_gas, plus};
use crate::physics::cell_forces::{Work, cell_step_totals, outer_force};
use crate::physics::cold_flow::with_unresolved;
use crate::physics::leapfrog::in_space;
use crate::physics::muscl_hancock::{fed, is_troubled, stepped};
use crate::physics::stirring::Stirring;
use crate::physics::support::{held_up, lean_of};
use crate::physics::{Drive, Method, Particle, Real, Record, Scratch, Vec3};

/// The cell at this offset from a `place`.
#[derive(Clone, Copy)]
struct Offset {
    place: Traced,
    by: IVec3,
}

impl Offset {
    /// The thread's own cell.
    fn own() -> Self {
        Self { place: load("place_of(a)"), by: IVec3::ZERO }
    }

    /// The next parameter.
    fn taken(function: &mut Function) -> Self {
        function.body.parameters.push("place: vec3i".into());
        Self { place: Traced::in_place("place", &[]), by: IVec3::ZERO }
    }

    fn call<T: Value>(self, function: &str) -> T {
        let IVec3 { x, y, z } = self.by;
        T::from_expression(Traced::named(format!("{function}({{}} + vec3i({x}, {y}, {z}))"), &[self.place]))
    }
}

impl Stencil<Traced> for Offset {
    fn along(self, axis: usize, cells: i32) -> Self {
        Self { by: self.by + IVec3::AXES[axis] * cells, ..self }
    }

    fn gas(self) -> Gas<Traced> {
        self.call("gas_at")
    }

    fn half(self) -> Gas<Traced> {
        self.call("half_at")
    }

    fn beside(self, method: &Method<Traced>, axis: usize) -> [Gas<Traced>; 2] {
        let line = [-1, 0, 1].map(|cells| self.along(axis, cells).gas());
        if !method.leans_on_walls() || method.frozen {
            return [line[0], line[2]];
        }
        let IVec3 { x, y, z } = self.by;
        let text = format!("beside_wall({{}} + vec3i({x}, {y}, {z}), {axis}u, {{}}, {{}}, {{}})");
        let [before, here, after] = line.map(|gas| gas.expression());
        Value::from_expression(Traced::named(text, &[self.place, before, here, after]))
    }
}

fn shape(method: &Method<Traced>) -> Shape<Traced> {
    let inverse = in_space(method, load("sizes.cell_inverse"));
    Shape { x: load("centre_of(a)"), inverse, volume: load("sizes.cell_volume"), h: load("sizes.cell_h") }
}

fn step(method: &Method<Traced>) -> GridStep<Traced> {
    let (shape, globals) = (shape(method), globals(method));
    GridStep::new(method, shape.inverse, shape.h, globals.dt, globals.largest_speed)
}

/// The problem's formula, `back` of a step before its end.
fn drive_at(method: &Method<Traced>, x: Vec3<Traced>, back: Traced) -> Vec3<Traced> {
    let time = globals(method).time - globals(method).dt * back;
    match method.drive {
        Drive::None => Vec3::zeroed(),
        _ => Value::from_expression(Traced::named("drive_at({}, {})", &[x.expression(), time])),
    }
}

pub(super) fn as_particle(method: &Method<Traced>) -> (Particle<Traced>, Scratch<Traced>) {
    seen_as_particle(method, Offset::own(), &shape(method))
}

pub(super) fn cells(module: &mut Module) {
    module.add(wgsl!("grid/cells"));
    module.function("gas_of", |f| gas_of::<Traced>(f.method, &f.take("cell")));
    module.function("mirrored_gas", |f| mirrored_gas::<Traced>(f.method, &f.take("gas"), f.take("mirror")));
}

fn driven(module: &mut Module) {
    cells(module);
    if module.method.drive != Drive::None {
        files::drive(module);
    }
}

/// What a stencil needs.
fn sloped(module: &mut Module) {
    cells(module);
    if module.method.leans_on_walls() {
        driven(module);
        module.add(wgsl!("grid/walls"));
        module.function("lean_of", |f| {
            let x = f.take("x");
            let force = outer_force(f.method, x, drive_at(f.method, x, Traced::of(0.5)));
            lean_of(force, load("sizes.cell_width"), f.take("sides"))
        });
        module.function("held_up", |f| {
            held_up::<Traced>([&f.take("before"), &f.take("here"), &f.take("after")], f.take("lean"), f.take("across"))
        });
    }
}

const IS_EXCHANGING: &str = "is_exchanging(a)";

pub const PREDICT: Part = Part("predict_cells", |module| {
    sloped(module);
    module.stage("predict_cells", IS_EXCHANGING, |f| {
        f.set(Fluids, "halves[a]", &half_step(f.method, Offset::own(), &step(f.method)));
    });
});

/// Adds `NAME(place, axis)`.
fn by_axis(
    module: &mut Module,
    name: &str,
    flux: impl Fn(&Method<Traced>, Offset, usize, &GridStep<Traced>) -> Cell<Traced>,
) {
    let mut cases = String::new();
    for axis in 0..module.method.dimensions {
        module.function(&format!("{name}_{axis}"), |f| flux(f.method, Offset::taken(f), axis, &step(f.method)));
        cases += &format!("        case {axis}u: {{ return {name}_{axis}(place); }}\n");
    }
    let switch = format!("    switch axis {{\n{cases}        default: {{ return Cell(); }}\n    }}\n");
    module.add(&format!("fn {name}(place: vec3i, axis: u32) -> Cell {{\n{switch}}}\n"));
}

/// A flux of ideal MHD, with all that goes with it.
fn whole(
    method: &Method<Traced>,
    mut flux: Cell<Traced>,
    cell: Offset,
    axis: usize,
    step: &GridStep<Traced>,
) -> Cell<Traced> {
    if may_be_cold(method) {
        let [left, right] = [-1, 0].map(|cells| cell.along(axis, cells).call("unresolved_at"));
        flux = with_unresolved(&flux, left, right);
    }
    if has_diffusive_flux(method) {
        flux = plus(&flux, &diffusion_below(method, cell, axis, step), Traced::of(1.0));
    }
    flux
}

/// The step of the thread's cell, given the flux through a face.
fn exchange(function: &mut Function, flux: impl Fn(Offset, usize) -> Cell<Traced>) -> Cell<Traced> {
    let (method, cell, step) = (function.method, Offset::own(), step(function.method));
    function.body.parameters.push("a: u32".into());
    let along =
        |change, axis| fed(&change, &flux(cell, axis), &flux(cell.along(axis, 1), axis), step.ratio.along(axis));
    stepped(method, &load("cells[a]"), &(0..method.dimensions).fold(Cell::zeroed(), along), step.decay)
}

fn finish(module: &mut Module) {
    sloped(module);
    module.add(wgsl!("grid/exchange"));
    module.writes(&[Scratches]);
    module.function("is_cold", |f| -> Condition {
        let (gas, after) = (Offset::taken(f).gas(), f.take("after"));
        if may_be_cold(f.method) { is_cold(f.method, &gas, &after, &step(f.method)) } else { load("false") }
    });
    module.function("with_cold_flow", |f| {
        let (cell, after) = (Offset::taken(f), f.take("after"));
        if may_be_cold(f.method) { with_cold_flow(f.method, cell, &after, &step(f.method)) } else { after }
    });
    module.function("is_troubled", |f| is_troubled::<Traced>(f.method, &f.take("before"), &f.take("after")));
}

pub const EXCHANGE: Part = Part("exchange_cells", |module| {
    finish(module);
    module.add("fn exchange_cells(a: u32) {\n    if is_exchanging(a) {\n        marks[sizes.count + a] = finish(a, stepped(a));\n    }\n}\n");
    module.function("stepped", |f| {
        let (method, step) = (f.method, step(f.method));
        exchange(f, |cell, axis| whole(method, flux_below(method, cell, axis, &step), cell, axis, &step))
    });
});

pub const MEND: Part = Part("mend_cells", |module| {
    finish(module);
    module.add(wgsl!("grid/mend"));
    by_axis(module, "flux_below", |method, cell, axis, step| {
        whole(method, flux_below(method, cell, axis, step), cell, axis, step)
    });
    by_axis(module, "safe_flux_below", |method, cell, axis, step| {
        whole(method, safe_flux_below(method, cell, axis, step), cell, axis, step)
    });
    module.function("fed", |f| fed::<Traced>(&f.take("change"), &f.take("low"), &f.take("high"), f.take("ratio")));
    module.function("stepped", |f| stepped(f.method, &f.take("cell"), &f.take("change"), step(f.method).decay));
});

pub const TAKE_NEXT: Part = Part("take_next_cells", |module| {
    cells(module);
    module.stage("take_next_cells", IS_EXCHANGING, |f| f.set(Particles, "cells[a]", &load::<Traced>("next_cells[a]")));
});

pub const STIR: Part = Part("stir_cells", |module| {
    cells(module);
    files::stirring(module);
    module.stage("stir_cells", "has_work(a)", |f| {
        let (acceleration, rho): (Vec3<Traced>, _) = (load("stirring_at(centre_of(a))"), load("cells[a].rho"));
        f.set(Tree, "stirrings[a]", &acceleration);
        Stirring { force: acceleration * rho, mass: rho }
    });
});

/// Forces are those of the step's middle. A flow is too, until the call says that the step has ended.
pub const PUSH: Part = Part("push_cells", |module| {
    driven(module);
    module.stage("push_cells", "has_work(a)", |f| {
        let (method, globals, x) = (f.method, globals(f.method), shape(f.method).x);
        let has_ended = load::<Traced>("f32(call.words.x)") * f64::from(method.drive == Drive::Flow);
        let drive = drive_at(method, x, (Traced::of(1.0) - has_ended) * 0.5);
        let stirring = if method.has_stirring() { load("stirrings[a]") } else { Vec3::zeroed() };
        let mut cell = load("cells[a]");
        let work = push(method, &mut cell, x, drive, stirring - globals.mean_stirring, globals.dt * 0.5);
        f.set(Particles, "cells[a]", &cell);
        work
    });
});

pub const TOTAL_STEP: Part = Part("total_cell_step", |module| {
    driven(module);
    module.stage("total_cell_step", "has_work(a)", |f| {
        let Shape { x, inverse, volume, .. } = shape(f.method);
        cell_step_totals(f.method, &load("cells[a]"), x, drive_at(f.method, x, Traced::of(0.5)), inverse, volume)
    });
});

pub const SAMPLE: Part = Part("sample_cells", |module| {
    cells(module);
    module.stage("sample_cells", "has_work(a)", |f| {
        cell_totals(
            f.method,
            Offset::own(),
            load("cells[a].unresolved"),
            &shape(f.method),
            globals(f.method).largest_field,
        )
    });
});

pub fn keep(module: &mut Module) {
    module.add(wgsl!("grid/keep"));
    module.writes(&[Particles, Kept]);
    reduction::<Work<Traced>>(module);
}
