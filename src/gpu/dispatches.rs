//! Which WGSL entry points make up each pass.

use super::layout::{Call, LEAVES_PER_GROUP, SORT_TILE, Sizes, TimeUnit};
use crate::engine::Pass;

#[derive(Clone, Copy)]
pub struct Dispatch {
    pub entry: &'static str,
    pub groups: u32,
    pub call: Option<Call>,
    /// Whether `spare` is the kept copy of the particles.
    pub uses_kept: bool,
}

impl Dispatch {
    pub fn new(entry: &'static str, groups: u32) -> Self {
        Self { entry, groups, call: None, uses_kept: false }
    }

    fn with(self, first: u32, second: u32) -> Self {
        Self { call: Some(Call { words: [first, second, 0], number: 0.0 }), ..self }
    }
}

pub fn of_pass(pass: Pass, sizes: &Sizes, unit: TimeUnit) -> Vec<Dispatch> {
    let each = |entry| Dispatch::new(entry, sizes.groups);
    let once = |entry| Dispatch::new(entry, 1);
    let leaves = Dispatch::new("fit_leaves", 4u32.pow(sizes.depth) / LEAVES_PER_GROUP);
    let fit = [leaves, once("fit_top")];
    match pass {
        Pass::Aim(target) => {
            let [whole, fraction] = unit.ticks(target);
            vec![once("aim").with(whole, fraction)]
        }
        Pass::Keep => vec![Dispatch { uses_kept: true, ..each("keep") }],
        Pass::Restore => vec![Dispatch { uses_kept: true, ..each("restore") }],
        Pass::Refresh => vec![each("refresh"), fit[0], fit[1], each("search")],
        Pass::Sort => {
            let mut dispatches = vec![fit[0], fit[1], each("make_keys"), each("sort_tiles")];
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
        Pass::Drift => vec![each("kick_and_drift")],
        // The second search does nothing unless some h outgrew the first.
        Pass::Density => {
            vec![fit[0], fit[1], each("density"), fit[0].with(1, 0), fit[1].with(1, 0), each("search").with(1, 0)]
        }
        Pass::EulerField => vec![each("euler_field")],
        Pass::Derivatives => vec![each("derivatives")],
        Pass::Forces => vec![each("forces")],
        Pass::BeginIterations(convergence) => {
            let call = Some(Call { words: [convergence.cap, 0, 0], number: convergence.tolerance as f32 });
            vec![each("tally_field"), Dispatch { call, ..once("begin_iterations") }]
        }
        Pass::CleanPsi => vec![each("kick_field"), each("clean_psi")],
        Pass::CleanField => vec![each("clean_field")],
        Pass::Precondition => vec![each("precondition")],
        Pass::Project => {
            vec![each("choose_direction"), each("tally_correction"), once("choose_stride"), each("correct_field")]
        }
        Pass::CheckConvergence => vec![each("tally_convergence"), once("check_convergence")],
        Pass::EndStep => vec![each("tally_step"), once("end_step")],
        Pass::Measure => vec![each("measure")],
        Pass::Log => vec![each("tally_sample"), once("log_sample")],
    }
}
