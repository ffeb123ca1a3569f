// Reductions in two dispatches and a fixed order: each workgroup leaves a partial, and one workgroup merges those.
// The first `sums` numbers are added up, and of the rest the largest is taken. Every thread of a workgroup must call
// these, as they hold barriers.

const FIRST_MERGERS = 8u;

var<workgroup> shares: array<Partial, WORKGROUP>;

fn merge(a: Partial, b: Partial, sums: i32) -> Partial {
    return Partial(
        select(max(a.low, b.low), a.low + b.low, vec4i(0, 1, 2, 3) < vec4i(sums)),
        select(max(a.high, b.high), a.high + b.high, vec4i(4, 5, 6, 7) < vec4i(sums)),
    );
}

// The workgroup's total, in thread 0.
fn merge_workgroup(thread: u32, share: Partial, sums: i32) -> Partial {
    workgroupBarrier();
    shares[thread] = share;
    workgroupBarrier();
    var total = share;
    if thread < FIRST_MERGERS {
        for (var other = thread + FIRST_MERGERS; other < WORKGROUP; other += FIRST_MERGERS) {
            total = merge(total, shares[other], sums);
        }
        shares[thread] = total;
    }
    workgroupBarrier();
    if thread == 0u {
        for (var other = 1u; other < FIRST_MERGERS; other++) {
            total = merge(total, shares[other], sums);
        }
    }
    return total;
}

// `a` is the thread's particle, or its place past the last one.
fn leave_partial(slot: u32, a: u32, share: Partial, sums: i32) {
    let total = merge_workgroup(a % WORKGROUP, share, sums);
    if a % WORKGROUP == 0u {
        control.partials[slot * sizes.groups + a / WORKGROUP] = total;
    }
}

fn merge_partials(slot: u32, thread: u32, sums: i32) -> Partial {
    var share: Partial;
    for (var group = thread; group < sizes.groups; group += WORKGROUP) {
        share = merge(share, control.partials[slot * sizes.groups + group], sums);
    }
    return merge_workgroup(thread, share, sums);
}
