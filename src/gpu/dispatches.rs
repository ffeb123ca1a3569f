//! Which WGSL entry points make up each pass.

use super::layout::{Call, SORT_TILE, Sizes, TimeUnit};
use crate::engine::Pass;
use crate::physics::ewald::WAVES;
use crate::physics::muscl_hancock::MENDING_ROUNDS;
use crate::physics::{Drive, Method};

/// Entry points that do the work of two that come one after the other. A small case costs a GPU
/// little but its dispatches.
const FUSED: [(&str, &str, &str); 3] = [
    ("kick_and_drift", "fit_leaves", "drift_and_fit"),
    ("forces", "tally_step", "forces_and_tally"),
    ("end_step", "begin_step", "next_step"),
];

#[derive(Clone, Copy)]
pub struct Dispatch {
    pub entry: &'static str,
    pub groups: u32,
    pub call: Option<Call>,
}

impl Dispatch {
    pub fn new(entry: &'static str, groups: u32) -> Self {
        Self { entry, groups, call: None }
    }

    fn with(self, first: u32, second: u32) -> Self {
        Self { call: Some(Call { words: [first, second, 0], number: 0.0 }), ..self }
    }

    pub fn join(self, queue: &mut Vec<Self>) {
        let last = queue.last_mut();
        let fused = FUSED
            .iter()
            .find(|(first, second, _)| last.as_ref().is_some_and(|last| last.entry == *first) && self.entry == *second);
        match last.zip(fused) {
            Some((last, (_, _, both))) => last.entry = both,
            None => queue.push(self),
        }
    }
}

/// `None` for the passes of the clock alone, which a grid shares with particles.
fn of_grid_pass(pass: Pass, method: &Method, sizes: &Sizes) -> Option<Vec<Dispatch>> {
    let each = |entry| Dispatch::new(entry, sizes.groups);
    let once = |entry| Dispatch::new(entry, 1);
    Some(match pass {
        Pass::Aim(_) | Pass::BeginStep | Pass::BeginShortStep | Pass::BeginRest | Pass::Shorten => return None,
        Pass::Keep => vec![each("keep_cells")],
        Pass::Restore => vec![each("restore_cells")],
        Pass::Stir => vec![once("choose_pattern"), each("stir_cells"), once("average_stirring")],
        Pass::PushFirst | Pass::PushLast => {
            let work = (method.drive == Drive::Acceleration).then(|| once("total_cell_work"));
            [each("push_cells").with((pass == Pass::PushLast).into(), 0)].into_iter().chain(work).collect()
        }
        Pass::Exchange => {
            let rounds = (0..=MENDING_ROUNDS).map(|round| each("exchange_cells").with(round, 0));
            [each("predict_cells")].into_iter().chain(rounds).chain([each("take_next_cells")]).collect()
        }
        Pass::EndStep => vec![each("tally_cell_step"), once("end_step")],
        Pass::Log => vec![each("tally_cell_sample"), once("log_sample")],
        _ => Vec::new(),
    })
}

pub fn of_pass(pass: Pass, method: &Method, sizes: &Sizes, unit: TimeUnit) -> Vec<Dispatch> {
    if let Some(dispatches) = method.is_grid().then(|| of_grid_pass(pass, method, sizes)).flatten() {
        return dispatches;
    }
    let each = |entry| Dispatch::new(entry, sizes.groups);
    let once = |entry| Dispatch::new(entry, 1);
    let correction = [each("tally_correction"), once("choose_stride"), each("correct_field")];
    match pass {
        Pass::Aim(target) => {
            let [whole, fraction] = unit.ticks(target);
            vec![once("aim").with(whole, fraction)]
        }
        Pass::Keep => vec![each("keep")],
        Pass::Restore => vec![each("restore")],
        Pass::Refresh => {
            let search = vec![each("refresh"), each("fit_leaves"), once("fit_top"), each("search")];
            [search, of_pass(Pass::Survey, method, sizes, unit)].concat()
        }
        Pass::Sort => {
            let mut dispatches = vec![each("fit_leaves"), once("fit_top"), each("make_keys"), each("sort_tiles")];
            let (mut run, mut half) = (SORT_TILE, 1);
            while run < sizes.count {
                dispatches.push(each("merge_runs").with(run, half));
                (run, half) = (2 * run, 1 - half);
            }
            dispatches.push(each("reorder").with(0, half));
            dispatches
        }
        Pass::BeginStep => vec![once("begin_step")],
        Pass::BeginShortStep => vec![once("begin_short_step")],
        Pass::BeginRest => vec![once("begin_rest")],
        Pass::Schedule => vec![each("choose_steps"), once("leap")],
        Pass::Limit => vec![each("make_demands"), each("meet_demands")],
        Pass::Rejoin => vec![once("rejoin")],
        Pass::Shorten => vec![once("shorten")],
        Pass::Drift => vec![each("kick_and_drift")],
        Pass::Density => vec![each("fit_leaves"), once("fit_top"), each("search"), each("density"), each("mend_lists")],
        Pass::Survey => method.is_surveyed().then(|| each("take_survey")).into_iter().collect(),
        Pass::EulerField => vec![each("euler_field")],
        Pass::Gravity => {
            let waves = method.periodic_gravity.then(|| Dispatch::new("sum_waves", WAVES as u32));
            waves
                .into_iter()
                .chain([each("weigh_leaves"), once("weigh_top"), each("gravity"), once("pull_sinks")])
                .collect()
        }
        Pass::Stir => vec![once("choose_pattern"), each("stir"), once("average_stirring")],
        Pass::Sense => vec![each("sense")],
        Pass::Derivatives => vec![each("derivatives")],
        Pass::Forces => vec![each("forces")],
        Pass::Swirl => vec![each("find_swirl")],
        Pass::Diffuse => vec![each("diffuse")],
        Pass::Advect => vec![each("advect")],
        Pass::Drive if method.drive == Drive::Flow => vec![each("impose_flow")],
        Pass::Drive => vec![each("accelerate_all"), once("total_work")],
        Pass::PushFirst | Pass::Exchange | Pass::PushLast => Vec::new(),
        Pass::FormSink => vec![each("find_densest"), each("choose_densest"), each("tally_clump"), once("form_sink")],
        Pass::Accrete => vec![each("tally_accretion"), once("grow_sinks")],
        Pass::BeginIterations(convergence) => {
            let call = Some(Call { words: [convergence.cap, 0, 0], number: convergence.tolerance as f32 });
            vec![each("tally_field"), Dispatch { call, ..once("begin_iterations") }]
        }
        Pass::Turn { turn, turns } => vec![each("take_turn").with(turn, turns)],
        Pass::CleanPsi => vec![each("kick_field"), each("clean_psi")],
        Pass::CleanField => vec![each("clean_field")],
        Pass::Precondition if method.warm_start => [&[each("precondition")][..], &correction].concat(),
        Pass::Precondition => vec![each("precondition")],
        Pass::Project => [&[each("choose_direction")][..], &correction].concat(),
        Pass::CheckConvergence => vec![each("tally_convergence"), once("check_convergence")],
        Pass::EndStep => vec![each("tally_step"), once("end_step")],
        Pass::Measure => vec![each("measure")],
        Pass::Log => vec![each("tally_sample"), once("log_sample")],
    }
}
