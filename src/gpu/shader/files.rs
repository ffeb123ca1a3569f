//! Each hand-written file of `shaders/`, with the files that it uses, the buffers that it writes, and the formulas that
//! it calls. `f.method` is the run's, and `f.take` makes a parameter.

use super::reductions::reduction;
use super::stages::globals;
use super::{Function, Module, cells, formula, load, wgsl};
use crate::engine::passes::density::{finish_density, finish_gravity};
use crate::engine::passes::schedule::{own_rate, urgency_of};
use crate::gpu::access::Buffer::{Control, Kept, Lists, Particles, Scratches, Tree};
use crate::gpu::trace::{Condition, Traced};
use crate::physics::density::{add_density, newton_step, next_guess};
use crate::physics::diagnostics::{Progress, Totals};
use crate::physics::drive::Power;
use crate::physics::ewald::{WaveSums, nearest, remove_cloud, remove_clouds, wave_pull, wave_sums};
use crate::physics::gravity::{
    Pull, inverse_of, is_far, is_softened, merge_multipoles, multipole_pull, point_pull, softened_pull,
};
use crate::physics::individual_steps::{Schedule, ticks_allowed, whole_step};
use crate::physics::kernel::kernel_radius;
use crate::physics::projection::{LineSearch, best_stride};
use crate::physics::quantity::{Largest, Quantity, value_of};
use crate::physics::sink::{
    Clump, Gains, accelerated_sink, accrete, clump_of, drifted_sink, gains_from, inner_energy, is_collapsing,
    is_dense_enough, is_in_clump, is_near_sink, is_taken, potential_from, pulled_sink, remains_of, sink_of,
    sink_pull_in_box, sink_rate, sink_totals,
};
use crate::physics::stirring::{Stirring, beats_at, cos_sin, mean_stirring, shaped, stirring_force};
use crate::physics::time_step::{StepTotals, finest_step};
use crate::physics::volumes::weight_of;
use crate::physics::walls::mirrored;
use crate::physics::{Choice, Particle, Real, Reduction, Sink, Vec3, record};

pub fn clock(module: &mut Module) {
    module.add(wgsl!("clock"));
}

pub fn totals(module: &mut Module) {
    clock(module);
    module.add(wgsl!("totals"));
    reduction::<StepTotals<Traced>>(module);
    reduction::<Progress<Traced>>(module);
    reduction::<Schedule<Traced>>(module);
    reduction::<LineSearch<Traced>>(module);
    reduction::<Stirring<Traced>>(module);
    reduction::<Totals<Traced>>(module);
    module.function("finest_step", |f| finest_step(f.method, &f.take("totals"), f.take("sink_rate")));
    module.function("whole_step", |f| {
        whole_step::<Traced>(f.take("finest"), f.take("longest"), f.take("last_finest"), f.take("last"))
    });
    module.function("ticks_allowed", |f| ticks_allowed::<Traced>(f.take("rate"), f.take("tick"), f.take("is_new")));
    module.function("best_stride", |f| best_stride::<Traced>(&f.take("search")));
    module.function("mean_stirring", |f| mean_stirring::<Traced>(&f.take("total")));
    module.function("sink_rate", |f| sink_rate(f.method, &f.take("sink")));
    module.function("with_sink", |f| {
        f.take::<Totals<_>>("totals").merge(sink_totals::<Traced>(&f.take("sink"), f.take("sinks")))
    });
}

fn turns(module: &mut Module) {
    module.function("cos_sin", |f| <[Traced; 2]>::from(cos_sin(f.take::<Traced>("turns"))));
}

/// `drive_at(x, t)`, from the problem's formulas.
pub fn drive(module: &mut Module) {
    turns(module);
    module.add(wgsl!("formula"));
    module.add(&formula::drive_at(module.drive));
}

pub fn work(module: &mut Module) {
    drive(module);
    module.add(wgsl!("particles/work"));
    reduction::<Power<Traced>>(module);
    module.function("accelerated_sink", |f| {
        accelerated_sink::<Traced>(&f.take("sink"), f.take("acceleration"), f.take("dt"))
    });
}

pub fn stirring(module: &mut Module) {
    turns(module);
    module.add(wgsl!("stirring"));
    module.function("beats_at", |f| beats_at(f.method, f.take("time")));
    module.function("shaped", |f| shaped(f.method, &f.take("mode")));
    module.function("stirring_force", |f| stirring_force::<Traced>(f.method, &f.take("mode"), f.take("x")));
}

/// Every module of the particles has this.
pub(super) fn particles(module: &mut Module) {
    module.add(wgsl!("particles/storage"));
    module.add(&format!("const KERNEL_RADIUS = {:?};\n", kernel_radius(module.method)));
    module.function("has_ended_step", |f| {
        // Without sinks every particle is alive, and its mass need not be loaded.
        let mut site = f.take_site("a");
        site.particle.m = if f.method.has_sinks() { site.particle.m } else { Traced::of(1.0) };
        site.is_active()
    });
    module.function("remainder_of", |f| f.take_site("a").particle.remainder);
}

pub fn keep(module: &mut Module) {
    module.add(wgsl!("particles/keep"));
    module.writes(&[Particles, Scratches, Kept]);
    module.function("drifted_sink", |f| drifted_sink::<Traced>(&f.take("sink"), f.take("dt")));
}

fn tree(module: &mut Module) {
    module.add(wgsl!("particles/tree"));
}

pub fn fit(module: &mut Module) {
    tree(module);
    module.add(wgsl!("particles/fit"));
    module.writes(&[Tree]);
}

pub fn sort(module: &mut Module) {
    tree(module);
    module.add(wgsl!("particles/sort"));
    module.writes(&[Particles, Lists]);
}

pub(super) fn neighbours(module: &mut Module) {
    tree(module);
    module.add(wgsl!("particles/neighbours"));
    module.function("mirrored", |f| mirrored::<Traced>(f.take("vector"), f.take("mirror")));
}

fn walk(module: &mut Module) {
    neighbours(module);
    module.add(wgsl!("particles/walk"));
}

pub fn search(module: &mut Module) {
    walk(module);
    module.add(wgsl!("particles/search"));
    module.writes(&[Lists]);
}

pub fn density(module: &mut Module) {
    walk(module);
    module.add(wgsl!("particles/density"));
    module.function("weight_of", |f| weight_of(f.method, &f.take_site("a").fluid));
    module.function("add_density", |f| add_density::<Traced>(f.method, f.take("sums"), f.take("q"), f.take("m")));
    module.function("newton_step", |f| newton_step::<Traced>(f.method, f.take("sums"), f.take("m")));
    module.function("next_guess", |f| next_guess::<Traced>(f.take("bracket"), f.take("step")));
    module.function("finish_density", |f| {
        let mut site = f.take_site("a");
        finish_density(f.method, &mut site, f.take("sums"), f.take("h"));
        f.store_site(&site);
    });
}

pub fn demands(module: &mut Module) {
    neighbours(module);
    module.add(wgsl!("particles/demands"));
    module.function("renew_rate", |f| {
        let (mut site, largest_speed) = (f.take_site("a"), globals(f.method).largest_speed);
        let urgency = urgency_of(f.method, &site, largest_speed);
        site.particle.rate = own_rate(f.method, &site, largest_speed);
        f.store_site(&site);
        urgency
    });
}

fn masses(module: &mut Module) {
    tree(module);
    module.add(wgsl!("particles/masses"));
    module.add(&format!("const PERIODIC_GRAVITY = {};\n", module.method.periodic_gravity));
    module.function("merge_multipoles", |f| merge_multipoles::<Traced>(&f.take("a"), &f.take("b")));
}

pub fn weigh(module: &mut Module) {
    masses(module);
    module.add(wgsl!("particles/weigh"));
    module.writes(&[Tree]);
    module.add(wgsl!("reduce"));
    module.function("wave_sums", |f| -> WaveSums<Traced> { wave_sums(f.take("turns"), f.take("x"), f.take("m")) });
}

pub fn gravity(module: &mut Module) {
    masses(module);
    module.add(wgsl!("particles/gravity"));
    reduction::<Pull<Traced>>(module);
    module.function("both", |f| f.take::<Pull<Traced>>("sum").merge(f.take("pull")));
    module.function("is_far", |f| is_far(f.method, f.take("radius_squared"), f.take("distance_squared")));
    module.function("is_softened", |f| {
        is_softened::<Traced>(f.take("distance"), f.take("inverse_h_a"), f.take("inverse_h_b"))
    });
    module.function("softened_pull", |f| {
        softened_pull::<Traced>(f.take("offset"), f.take("m"), f.take("inverse_h_a"), f.take("inverse_h_b"))
    });
    module.function("point_pull", |f| {
        let offset: Vec3<Traced> = f.take("offset");
        point_pull(offset, inverse_of(offset.length()), f.take("m"))
    });
    module.function("without_cloud", |f| {
        let mut pull = f.take("pull");
        remove_cloud::<Traced>(f.method, &mut pull, f.take("offset"), f.take("m"));
        pull
    });
    module.function("multipole_pull", |f| {
        let (x, masses) = (f.take("x"), f.take("masses"));
        let mut pull = multipole_pull::<Traced>(x, &masses);
        remove_clouds(f.method, &mut pull, x, &masses);
        pull
    });
    module.function("wave_pull", |f| wave_pull::<Traced>(&f.take("wave"), f.take("x")));
    module.function("sink_pull", |f| sink_pull_in_box::<Traced>(f.method, f.take("offset"), f.take("m")));
    module.function("pulled_sink", |f| pulled_sink::<Traced>(&f.take("sink"), &f.take("pull"), f.take("dt")));
    module.function("finish_gravity", |f| {
        let mut site = f.take_site("a");
        finish_gravity(&mut site, &f.take("pull"), f.take("softness"));
        f.store_site(&site);
    });
}

pub fn sinks(module: &mut Module) {
    let particle = |f: &mut Function, name| f.take_site(name).particle;
    masses(module);
    module.add(wgsl!("particles/sinks"));
    reduction::<Clump<Traced>>(module);
    reduction::<Gains<Traced>>(module);
    module.function("nearest", |f| nearest::<Traced>(f.method, f.take("offset")));
    module.function("is_dense_enough", |f| is_dense_enough(f.method, &f.take_site("a")));
    module.function("is_near_sink", |f| is_near_sink::<Traced>(f.method, &f.take("sink"), f.take("x")));
    module.function("is_in_clump", |f| is_in_clump(f.method, &particle(f, "centre"), f.take("x")));
    module.function("potential_from", |f| potential_from(f.method, &particle(f, "source"), &particle(f, "a")));
    module.function("clump_of", |f| clump_of(f.method, &particle(f, "centre"), &particle(f, "a"), f.take("potential")));
    module.function("is_collapsing", |f| is_collapsing::<Traced>(&f.take("clump")));
    module.function("sink_of", |f| sink_of(f.method, &particle(f, "a"), f.take("time")));
    module.function("inner_energy", |f| inner_energy(f.method, &particle(f, "a")));
    module.function("is_taken", |f| is_taken(f.method, &f.take("sink"), &particle(f, "a")));
    module.function("gains_from", |f| {
        let (sink, own) = (f.take("sink"), particle(f, "a"));
        gains_from(f.method, &sink, &own, own.m)
    });
    module.function("remove", |f| {
        let remains = remains_of(&f.take_site("a"));
        f.store_site(&remains);
    });
    module.function("accrete", |f| {
        f.body.parameters.push("number: u32".into());
        let mut sink: Sink<Traced> = load("control.sinks.each[number]");
        let energy = accrete(&mut sink, &f.take("gains"));
        f.set(Control, "control.sinks.each[number]", &sink);
        energy
    });
}

record! {
    /// All that a picture needs of a particle.
    Drawn { x: Vec3, h, m, rho, value, }
}

/// It has other buffers in place of the tree, the lists and the kept copy.
pub fn place(module: &mut Module) {
    if module.method.is_grid() {
        cells::cells(module);
    }
    [wgsl!("reduce"), wgsl!("picture/picture"), wgsl!("picture/place")].into_iter().for_each(|text| module.add(text));
    module.writes(&[Tree, Lists, Kept]);
    module.function("drawn", |f| {
        let (site, globals) = (f.take_site("a"), globals(f.method));
        let (particle, scratch) =
            if f.method.is_grid() { cells::as_particle(f.method) } else { (site.particle, site.scratch) };
        let largest = Largest { speed: globals.largest_speed, field: globals.largest_field };
        let value = Quantity::ALL.iter().fold(Traced::zero(), |other, quantity| {
            let is_shown: Condition = load(format!("framing.quantity == {}u", quantity.index()));
            Traced::select(is_shown, value_of(f.method, *quantity, &particle, &scratch, largest), other)
        });
        let Particle { x, h, m, rho, .. } = particle;
        Drawn { x, h, m, rho, value }
    });
}
