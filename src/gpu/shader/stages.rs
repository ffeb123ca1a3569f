//! The declarations of `engine::passes`, as parts of a shader.

use std::cell::Cell;
use std::marker::PhantomData;

use super::buffers::gradient_places;
use super::reductions::reduction;
use super::{Function, Module, Part, files, load};
use crate::engine::passes::{End, Globals, NeighbourSum, Update, World};
use crate::gpu::trace::{Printer, Traced, Value};
use crate::physics::eos::{pressure, sound_squared};
use crate::physics::gradients::Gradients;
use crate::physics::leapfrog::in_space;
use crate::physics::pair::{pair_of, separation_of};
use crate::physics::walls::{mirrored_gradients, mirrored_site};
use crate::physics::{Eos, Method, Pair, Real, Record, Reduction, Site, Vec3};

pub fn globals(method: &Method<Traced>) -> Globals<Traced> {
    Globals {
        time: load("now()"),
        dt: load("control.clock.dt"),
        finest_dt: load("control.clock.finest_dt"),
        tick: load("f32(control.clock.tick)"),
        tick_length: load("tick_length()"),
        substep_ticks: load("f32(control.clock.substep_ticks)"),
        largest_speed: load("control.clock.largest_speed"),
        largest_field: load("control.clock.largest_field"),
        memory: load("control.clock.memory"),
        stride: load("control.stride"),
        mean_stirring: if method.has_stirring() { load("control.mean_stirring") } else { Vec3::zeroed() },
        low_walls: load("low_walls()"),
        high_walls: load("high_walls()"),
        span_due: load("f32(call.words.x)"),
        turns: load("f32(call.words.y)"),
    }
}

/// It notes what it is asked for, so that the module gets the files for that.
struct Outside {
    globals: Globals<Traced>,
    is_steady: bool,
    needs_drive: Cell<bool>,
    needs_stirring: Cell<bool>,
}

impl World<Traced> for Outside {
    fn globals(&self) -> &Globals<Traced> {
        &self.globals
    }

    fn drive_at(&self, x: Vec3<Traced>, time: Traced) -> Vec3<Traced> {
        self.needs_drive.set(true);
        Value::from_expression(Traced::named("drive_at(wrap({}), {})", &[x.expression(), time]))
    }

    fn is_drive_steady(&self) -> bool {
        self.is_steady
    }

    fn stirring_at(&self, x: Vec3<Traced>) -> Vec3<Traced> {
        self.needs_stirring.set(true);
        Value::from_expression(Traced::named("stirring_at({})", &[x.expression()]))
    }
}

/// A `NeighbourSum` whose sums are a plain list, so that the loop round it is compiled once for all of them.
trait TracedSum {
    fn is_iteration(&self) -> bool;
    fn paths(&self) -> Vec<String>;
    fn add(
        &self,
        method: &Method<Traced>,
        sums: &[Traced],
        a: End<Traced>,
        b: End<Traced>,
        pair: &Pair<Traced>,
    ) -> Vec<Traced>;
    /// Returns the particle's new gradients, if they are to be kept.
    fn finish(
        &self,
        method: &Method<Traced>,
        site: &mut Site<Traced>,
        gradients: &Gradients<Traced>,
        sums: &[Traced],
        globals: &Globals<Traced>,
    ) -> Option<Gradients<Traced>>;
}

impl<P: NeighbourSum> TracedSum for PhantomData<P> {
    fn is_iteration(&self) -> bool {
        P::IS_ITERATION
    }

    fn paths(&self) -> Vec<String> {
        P::Sums::<Traced>::paths()
    }

    fn add(
        &self,
        method: &Method<Traced>,
        sums: &[Traced],
        a: End<Traced>,
        b: End<Traced>,
        pair: &Pair<Traced>,
    ) -> Vec<Traced> {
        let mut sums = P::Sums::from_numbers(sums);
        P::add(method, &mut sums, a, b, pair);
        sums.numbers()
    }

    fn finish(
        &self,
        method: &Method<Traced>,
        site: &mut Site<Traced>,
        gradients: &Gradients<Traced>,
        sums: &[Traced],
        globals: &Globals<Traced>,
    ) -> Option<Gradients<Traced>> {
        let (found, gradients) = P::conclude(method, End { site, gradients }, P::Sums::from_numbers(sums));
        P::finish(method, site, &found, globals);
        P::keeps_gradients(method).then_some(gradients)
    }
}

fn guard(only_active: bool, is_iteration: bool) -> String {
    let who = if only_active { "is_active(a)" } else { "has_work(a)" };
    [who, if is_iteration { " && is_iterating()" } else { "" }].concat()
}

impl<'a> Module<'a> {
    /// Adds a part that does what `trace` does where `guard` holds, and leaves its share of any reduction.
    pub(super) fn stage<T: Reduction<Traced>>(
        &mut self,
        name: &str,
        guard: &str,
        trace: impl FnOnce(&mut Function<'a>) -> T,
    ) {
        let mut function = self.begin();
        let (share, mut before, mut after) = (trace(&mut function), String::new(), String::new());
        if T::LEN > 0 {
            reduction::<T>(self);
            function.body.statements.push(Traced::in_place("share = {};", &[share.expression()]));
            (before, after) = (format!("var share: {};\n", T::NAME), format!("leave_{}(0u, a, share);\n", T::NAME));
        }
        let block = Printer::default().block(&function.body.statements);
        self.end(&function, &format!("fn {name}(a: u32) {{\n{before}if {guard} {{\n{block}}}\n{after}}}\n"));
    }

    pub fn update_where<P: Update>(&mut self, guard: &str) {
        let (globals, is_steady) = (globals(self.method), self.drive.is_steady());
        let world = Outside { globals, is_steady, needs_drive: Cell::default(), needs_stirring: Cell::default() };
        self.stage(P::NAME, guard, |function| {
            let mut site = function.site_at(Traced::in_place("a", &[]));
            let share = P::apply(function.method, &mut site, &world);
            function.store_site(&site);
            share
        });
        if world.needs_drive.get() {
            files::drive(self);
        }
        if world.needs_stirring.get() {
            files::stirring(self);
        }
    }

    fn sum(&mut self, name: &str, pass: &dyn TracedSum) {
        let (method, mut function) = (self.method, self.begin());
        let (a, b) = (Traced::in_place("a", &[]), Traced::in_loop("at.index"));
        let (mut site, gradients) = (function.site_at(a), function.gradients_at(a));
        let own = End { site: &site, gradients: &gradients };

        // One turn of the loop.
        let mirror =
            if method.walls { Vec3::from_expression(Traced::in_loop("at.mirror")) } else { Vec3::of(glam::DVec3::ONE) };
        let other = mirrored_site(method, &with_fewer_loads(method, function.site_at(b)), mirror);
        let mut offset = site.fluid.x - other.fluid.x - Vec3::from_expression(Traced::in_loop("at.shift"));
        offset += site.particle.remainder - other.particle.remainder;
        let apart = separation_of(method, in_space(method, offset), &site.fluid, &other.fluid);
        let names: Vec<_> = pass.paths().iter().map(|path| format!("sum_{}", path.replace('.', "_"))).collect();
        let before: Vec<_> = names.iter().cloned().map(Traced::in_loop).collect();
        let neighbour = End { site: &other, gradients: &mirrored_gradients(method, &function.gradients_at(b), mirror) };
        let after = pass.add(method, &before, own, neighbour, &pair_of(method, &apart, &site.fluid, &other.fluid));

        // What follows the loop. A sum to which nothing is added is zero.
        let total = |sum: usize| {
            if after[sum] == before[sum] { Traced::zero() } else { Traced::in_place(names[sum].clone(), &[]) }
        };
        let totals: Vec<_> = (0..names.len()).map(total).collect();
        let new_gradients = pass.finish(method, &mut site, &gradients, &totals, &globals(method));
        let mut written = function.store_site(&site);
        if let Some(new_gradients) = new_gradients {
            written.extend(function.store(gradient_places(), new_gradients.numbers()));
        }

        // Only the sums that some store needs are taken.
        let (mut needs, mut printer) = (Printer::default(), Printer::default());
        needs.block(&function.body.statements);
        let taken = (0..names.len()).filter(|sum| after[*sum] != before[*sum] && needs.has_printed(total(*sum)));
        let additions: Vec<_> =
            taken.clone().map(|sum| Traced::in_place("{} = {};", &[before[sum], after[sum]])).collect();
        let variables: String = taken.map(|sum| format!("var {} = 0.0;\n", names[sum])).collect();
        let [ahead, turn] = printer.split(&additions);
        if let Some(place) = written.iter().find(|place| printer.has_printed(place.load(b))) {
            panic!("{name} writes {}, which other threads are reading", place.text);
        }
        let (guard, finish) = (guard(true, pass.is_iteration()), printer.block(&function.body.statements));
        let text = format!(
            "fn {name}(a: u32) {{\n\
                if {guard} {{\n{ahead}{variables}\
                    for (var list = list_of(a); has_more(&list);) {{\n\
                        let at = next_neighbour(&list);\n{turn}\
                    }}\n{finish}\
                }}\n\
            }}\n"
        );
        self.end(&function, &text);
        files::neighbours(self);
    }
}

/// Working out these fields of a neighbour costs less than loading them, unless that takes a power.
fn with_fewer_loads(method: &Method<Traced>, mut site: Site<Traced>) -> Site<Traced> {
    let fluid = &mut site.fluid;
    fluid.inverse_rho = fluid.rho.recip();
    if method.eos != Eos::Barotropic {
        fluid.pressure = pressure(method, fluid.rho, fluid.u);
        fluid.sound_squared = sound_squared(method, fluid.rho, fluid.u);
    }
    site
}

pub fn sum<P: NeighbourSum>() -> Part {
    Part(P::NAME, |module| module.sum(P::NAME, &PhantomData::<P>))
}

pub fn update<P: Update>() -> Part {
    Part(P::NAME, |module| module.update_where::<P>(&guard(P::ONLY_ACTIVE, P::IS_ITERATION)))
}
