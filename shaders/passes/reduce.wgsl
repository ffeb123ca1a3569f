// Reductions in two dispatches and a fixed order: each workgroup leaves a partial tally, and one
// workgroup merges those. Every thread of a workgroup must call these, as they hold barriers.

const FIRST_MERGERS = 8u;

var<workgroup> tallies: array<Tally, WORKGROUP>;

// The workgroup's total, in thread 0.
fn merge_workgroup(thread: u32, tally: Tally) -> Tally {
    workgroupBarrier();
    tallies[thread] = tally;
    workgroupBarrier();
    var total = tally;
    if thread < FIRST_MERGERS {
        for (var other = thread + FIRST_MERGERS; other < WORKGROUP; other += FIRST_MERGERS) {
            total = merge(total, tallies[other]);
        }
        tallies[thread] = total;
    }
    workgroupBarrier();
    if thread == 0u {
        for (var other = 1u; other < FIRST_MERGERS; other++) {
            total = merge(total, tallies[other]);
        }
    }
    return total;
}

// `a` is the thread's particle, or its place past the last one.
fn leave_partial(slot: u32, a: u32, tally: Tally) {
    let total = merge_workgroup(a % WORKGROUP, tally);
    if a % WORKGROUP == 0u {
        control.partials[slot * sizes.groups + a / WORKGROUP] = total;
    }
}

fn merge_partials(slot: u32, thread: u32) -> Tally {
    var tally: Tally;
    for (var group = thread; group < sizes.groups; group += WORKGROUP) {
        tally = merge(tally, control.partials[slot * sizes.groups + group]);
    }
    return merge_workgroup(thread, tally);
}
