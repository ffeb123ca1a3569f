// The kept copy of the state, and what must be put right after particles have changed places.

fn clear_mark(a: u32) {
    if has_work(a) {
        atomicStore(&extras[a].mark, 0u);
    }
}

fn move_sinks(a: u32) {
    if a < sink_count() && is_running() {
        control.sinks.each[a] = drifted_sink(control.sinks.each[a], control.clock.dt);
    }
    // A sort leaves accreted particles with whatever was in their new places.
    if has_work(a) && !is_alive(a) {
        scratches[a] = Scratch();
    }
}

fn keep(a: u32) {
    if has_work(a) {
        kept[a] = particles[a];
        extras[a].kept = extras[a].now;
        if a == 0u {
            control.kept = control.clock;
            control.kept_sinks.count = control.sinks.count;
        }
    }
    // A sink for each thread: one thread's copy of them all takes seconds to compile.
    if HAS_SINKS && a < MAX_SINKS && is_running() {
        control.kept_sinks.each[a] = control.sinks.each[a];
    }
}

fn restore(a: u32) {
    if a < sizes.count {
        particles[a] = kept[a];
        extras[a].now = extras[a].kept;
    }
    if a == 0u {
        control.clock = control.kept;
        control.sinks.count = control.kept_sinks.count;
        atomicStore(&control.fault, HALT_RUNNING);
    }
    if HAS_SINKS && a < MAX_SINKS {
        control.sinks.each[a] = control.kept_sinks.each[a];
    }
}
