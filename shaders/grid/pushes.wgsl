// What acts on cells from outside, for half a step at each end of it.

@compute @workgroup_size(WORKGROUP)
fn stir_cells(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) {
        let acceleration = stirring_at(centre_of(a));
        halves[a].v = acceleration;
        tally.sum = vec4f(acceleration, 1.0) * cells[a].rho;
    }
    leave_partial(0u, a, tally);
}

// Forces are those of the step's middle. A flow is too, until the call says that the step has ended.
@compute @workgroup_size(WORKGROUP)
fn push_cells(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    var tally: Tally;
    if is_active(a) {
        let dt = 0.5 * control.clock.dt;
        let drive = drive_at(centre_of(a), now() - select(dt, 0.0, call.words.x == 1u && DRIVE == DRIVE_FLOW));
        var stirred = cells[a];
        if HAS_STIRRING {
            stirred = kicked(stirred, (halves[a].v - control.mean_stirring) * dt, vec3f());
        }
        let after = pushed(stirred, centre_of(a), drive, dt);
        cells[a] = after;
        tally.sum.w = work_of(stirred, after, drive, dt);
    }
    leave_partial(0u, a, tally);
}

@compute @workgroup_size(WORKGROUP)
fn total_cell_work(@builtin(local_invocation_index) thread: u32) {
    let work = merge_partials(0u, thread).sum.w;
    if thread == 0u && is_running() {
        control.clock.work += work * sizes.cell_volume;
    }
}
