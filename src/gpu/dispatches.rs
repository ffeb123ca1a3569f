//! The dispatches that make up each pass.

use super::layout::{Call, SORT_TILE, Sizes, TimeUnit};
use super::shader::stages::{sum, update};
use super::shader::{Part, cells, files};
use crate::engine::Pass;
use crate::engine::passes::drive::{Accelerate, ImposeFlow, Stir};
use crate::engine::passes::frozen::{CleanField, TakeTurn};
use crate::engine::passes::measure::TakeSample;
use crate::engine::passes::motion::{Drift, Refresh, TotalStep};
use crate::engine::passes::projection::{
    ChooseDirection, CorrectField, FindCorrection, FindResidual, ForgetPhi, Precondition, SearchLine, TotalProgress,
};
use crate::engine::passes::schedule::ChooseSteps;
use crate::engine::passes::{self, NeighbourSum, Runner, Update};
use crate::physics::ewald::WAVES;
use crate::physics::individual_steps::span_due;
use crate::physics::muscl_hancock::MENDING_ROUNDS;
use crate::physics::{Drive, Matter, Method};

/// Parts that share a dispatch when one follows the other, as a small case costs a GPU little but its dispatches.
/// The second must need nothing of another thread's first, and write nothing that that reads.
const FUSED: [[&str; 2]; 12] = [
    ["drift", "move_sinks"],
    ["drift", "fit_leaves"],
    ["move_sinks", "fit_leaves"],
    ["refresh", "clear_mark"],
    ["clear_mark", "fit_leaves"],
    ["forces", "total_step"],
    ["end_step", "begin_step"],
    ["take_turn", "count_cycle"],
    ["clean_field", "count_cycle"],
    ["residual", "total_progress"],
    ["correction", "search_line"],
    ["forget_phi", "search_line"],
];

#[derive(Clone)]
pub struct Dispatch {
    pub parts: Vec<Part>,
    pub groups: u32,
    pub call: Option<Call>,
}

impl Dispatch {
    pub fn new(part: Part, groups: u32) -> Self {
        Self { parts: vec![part], groups, call: None }
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.parts.iter().map(|part| part.0).collect()
    }
}

/// Adds passes to a list of dispatches.
pub struct Queue<'a> {
    pub dispatches: &'a mut Vec<Dispatch>,
    pub method: &'a Method,
    pub sizes: &'a Sizes,
    pub unit: TimeUnit,
}

impl Runner for Queue<'_> {
    fn sum<P: NeighbourSum>(&mut self) {
        self.each(sum::<P>());
    }

    fn update<P: Update>(&mut self) {
        self.each(update::<P>());
    }
}

impl Queue<'_> {
    fn launch(&mut self, part: Part, groups: u32) -> &mut Self {
        let is_fused = |last: &&mut Dispatch| last.parts.last().is_some_and(|last| FUSED.contains(&[last.0, part.0]));
        match self.dispatches.last_mut().filter(is_fused) {
            Some(last) => last.parts.push(part),
            None => self.dispatches.push(Dispatch::new(part, groups)),
        }
        self
    }

    /// With a thread for each particle or cell.
    fn each(&mut self, part: Part) -> &mut Self {
        self.launch(part, self.sizes.groups)
    }

    /// With one workgroup.
    fn once(&mut self, part: Part) -> &mut Self {
        self.launch(part, 1)
    }

    /// Tells the last dispatch what it is asked to do.
    fn with_call(&mut self, [first, second]: [u32; 2], number: f64) {
        let call = Call { words: [first, second, 0], number: number as f32 };
        self.dispatches.last_mut().expect("a call follows its dispatch").call = Some(call);
    }

    pub fn add(&mut self, pass: Pass) {
        match pass {
            Pass::Aim(target) => {
                let ticks = self.unit.ticks(target);
                self.once(Part("aim", files::clock)).with_call(ticks, 0.0);
            }
            Pass::BeginStep => _ = self.once(Part("begin_step", files::clock)),
            Pass::BeginShortStep => _ = self.once(Part("begin_short_step", files::clock)),
            Pass::BeginRest => _ = self.once(Part("begin_rest", files::clock)),
            Pass::Shorten => _ = self.once(Part("shorten", files::clock)),
            _ if self.method.is_grid() => self.add_of_grid(pass),
            _ => self.add_of_particles(pass),
        }
    }

    fn stir(&mut self, each: Part) {
        self.once(Part("choose_pattern", files::stirring)).each(each).once(Part("average_stirring", files::totals));
    }

    fn add_of_grid(&mut self, pass: Pass) {
        match pass {
            Pass::Keep => _ = self.each(Part("keep_cells", cells::keep)),
            Pass::Restore => _ = self.each(Part("restore_cells", cells::keep)),
            Pass::Stir => self.stir(cells::STIR),
            Pass::PushFirst | Pass::PushLast => {
                self.each(cells::PUSH).with_call([(pass == Pass::PushLast).into(), 0], 0.0);
                if self.method.drive == Drive::Acceleration {
                    self.once(Part("total_cell_work", cells::keep));
                }
            }
            Pass::Exchange => {
                self.each(cells::PREDICT).each(cells::EXCHANGE);
                (1..=MENDING_ROUNDS).for_each(|round| self.each(cells::MEND).with_call([round, 0], 0.0));
                self.each(cells::TAKE_NEXT);
            }
            Pass::EndStep => _ = self.each(cells::TOTAL_STEP).once(Part("end_step", files::totals)),
            Pass::Log => _ = self.each(cells::SAMPLE).once(Part("log_sample", files::totals)),
            _ => {}
        }
    }

    fn fit_tree(&mut self) -> &mut Self {
        self.each(Part("fit_leaves", files::fit)).once(Part("fit_top", files::fit))
    }

    fn correct_field(&mut self) {
        self.each(update::<SearchLine>()).once(Part("choose_stride", files::totals)).each(update::<CorrectField>());
    }

    fn sort(&mut self) {
        self.fit_tree().each(Part("make_keys", files::sort)).each(Part("sort_tiles", files::sort));
        let (mut run, mut half) = (SORT_TILE, 1);
        while run < self.sizes.count {
            self.each(Part("merge_runs", files::sort)).with_call([run, half], 0.0);
            (run, half) = (2 * run, 1 - half);
        }
        self.each(Part("reorder", files::sort)).with_call([0, half], 0.0);
    }

    fn add_of_particles(&mut self, pass: Pass) {
        let (method, count_cycle) = (self.method, Part("count_cycle", files::clock));
        match pass {
            Pass::Keep => _ = self.each(Part("keep", files::keep)),
            Pass::Restore => _ = self.each(Part("restore", files::keep)),
            Pass::Rejoin => _ = self.once(Part("rejoin", files::clock)),
            Pass::Sort => self.sort(),
            Pass::Refresh => {
                self.each(update::<Refresh>()).each(Part("clear_mark", files::keep));
                self.fit_tree().each(Part("search", files::search)).add(Pass::Gradients);
            }
            Pass::Schedule => {
                let choose = Part(ChooseSteps::NAME, |module| {
                    module.update_where::<ChooseSteps>("has_work(a) && control.clock.tick < TICKS");
                });
                self.each(choose).once(Part("substep", files::totals));
            }
            Pass::Limit => {
                _ = self.each(Part("make_demands", files::demands)).each(Part("meet_demands", files::demands))
            }
            Pass::Drift => {
                self.update::<Drift>();
                if method.has_sinks() {
                    self.each(Part("move_sinks", files::keep));
                }
            }
            Pass::Density => {
                self.fit_tree().each(Part("search", files::search));
                if method.matter == Matter::Gas {
                    self.each(Part("density", files::density)).each(Part("mend_lists", files::search));
                }
            }
            Pass::Gravity => {
                if method.periodic_gravity {
                    self.launch(Part("sum_waves", files::weigh), WAVES as u32);
                }
                self.each(Part("weigh_leaves", files::weigh)).once(Part("weigh_top", files::weigh));
                self.each(Part("gravity", files::gravity)).once(Part("pull_sinks", files::gravity));
            }
            Pass::Stir => self.stir(update::<Stir>()),
            Pass::Drive if method.drive == Drive::Flow => self.update::<ImposeFlow>(),
            Pass::Drive => _ = self.each(update::<Accelerate>()).once(Part("total_work", files::work)),
            Pass::FormSink => {
                self.each(Part("find_densest", files::sinks)).each(Part("choose_densest", files::sinks));
                self.each(Part("weigh_clump", files::sinks)).once(Part("form_sink", files::sinks));
            }
            Pass::Accrete => _ = self.each(Part("take_gas", files::sinks)).once(Part("grow_sinks", files::sinks)),
            Pass::BeginIterations(convergence) => {
                self.each(update::<TotalProgress>()).once(Part("begin_iterations", files::totals));
                self.with_call([convergence.cap, 0], convergence.tolerance);
            }
            Pass::Turn { turn, turns } if turn < turns => {
                self.each(update::<TakeTurn>()).with_call([span_due(turn), turns], 0.0)
            }
            Pass::Turn { .. } => self.each(update::<TakeTurn>()).each(count_cycle).with_call([0, 0], 0.0),
            Pass::CleanField if method.is_individual() => self.sum::<CleanField>(),
            Pass::CleanField => _ = self.each(sum::<CleanField>()).each(count_cycle),
            Pass::Precondition if method.warm_start => {
                self.each(sum::<Precondition>()).each(update::<ForgetPhi>()).correct_field()
            }
            Pass::Precondition => self.sum::<Precondition>(),
            Pass::Project => self.each(update::<ChooseDirection>()).each(sum::<FindCorrection>()).correct_field(),
            Pass::CheckConvergence => {
                self.each(sum::<FindResidual>()).each(update::<TotalProgress>());
                self.once(Part("check_convergence", files::totals));
            }
            Pass::EndStep => _ = self.each(update::<TotalStep>()).once(Part("end_step", files::totals)),
            Pass::Log => _ = self.each(update::<TakeSample>()).once(Part("log_sample", files::totals)),
            _ => passes::run(pass, method, self),
        }
    }
}
