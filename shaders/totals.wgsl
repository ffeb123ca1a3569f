// What the clock makes of each reduction, as in `src/engine/clock.rs`. One workgroup runs each of these.

fn fastest_sink_rate() -> f32 {
    var rate = 0.0;
    for (var number = 0u; number < sink_count(); number++) {
        rate = max(rate, sink_rate(control.sinks.each[number]));
    }
    return rate;
}

fn end_step(thread: u32) {
    let totals = merged_StepTotals(0u, thread);
    if thread != 0u || !heed_fault() {
        return;
    }
    let finest = finest_step(totals, fastest_sink_rate());
    let whole = whole_step(finest, totals.longest_step, control.clock.finest_dt, control.clock.stable_dt);
    control.clock.stable_dt = select(finest, whole, IS_INDIVIDUAL);
    control.clock.finest_dt = finest;
    control.clock.largest_speed = totals.speed;
    control.clock.largest_field = totals.field;
    control.clock.energy = totals.energy;
    control.clock.lost += totals.lost;
    if totals.halt > 0.0 {
        control.clock.halt = u32(totals.halt);
    } else if totals.energy > control.clock.energy_limit {
        control.clock.halt = HALT_ENERGY_GREW;
    } else if finest < control.clock.shortest_dt {
        control.clock.halt = HALT_STEP_COLLAPSED;
    }
}

fn substep(thread: u32) {
    let schedule = merged_Schedule(0u, thread);
    if thread != 0u || !heed_fault() {
        return;
    }
    if control.clock.tick == TICKS {
        control.clock.halt = HALT_MET;
        return;
    }
    let of_sinks = fastest_sink_rate() * tick_length();
    control.clock.substep_ticks = min(TICKS - u32(schedule.shortfall), u32(ticks_allowed(of_sinks, f32(control.clock.tick), false)));
    control.clock.dt = tick_length() * f32(control.clock.substep_ticks);
    control.clock.tick += control.clock.substep_ticks;
    control.clock.substeps++;
    if max(schedule.rate, of_sinks) > 1.0 {
        control.clock.halt = HALT_STEP_COLLAPSED;
    }
}

fn begin_iterations(thread: u32) {
    let progress = merged_Progress(0u, thread);
    if thread == 0u && heed_fault() {
        control.clock.dt = min(control.clock.finest_dt, 1.0 / max(progress.rate, TINY));
        control.clock.tolerance = call.number;
        control.clock.cap = call.words.x;
        control.clock.largest_field = progress.field;
        control.clock.settled = 0u;
        control.clock.iterations = 0u;
        control.clock.residual_norm = 0.0;
    }
}

fn check_convergence(thread: u32) {
    let progress = merged_Progress(0u, thread);
    if thread != 0u || !is_iterating() {
        return;
    }
    let clock = control.clock;
    control.clock.memory = 0.0;
    if clock.residual_norm > 0.0 {
        control.clock.memory = progress.residual_norm / clock.residual_norm;
    }
    control.clock.residual_norm = progress.residual_norm;
    control.clock.largest_field = progress.field;
    if progress.error / max(progress.particles, 1.0) < clock.tolerance * TOLERANCE_MARGIN {
        control.clock.settled = 1u;
    } else if clock.iterations >= clock.cap {
        control.clock.settled = 1u;
        control.clock.capped_steps++;
    }
}

fn choose_stride(thread: u32) {
    let search = merged_LineSearch(0u, thread);
    if thread == 0u && is_iterating() {
        control.stride = best_stride(search);
        count_iteration();
    }
}

fn average_stirring(thread: u32) {
    let total = merged_Stirring(0u, thread);
    if thread == 0u && is_running() {
        control.mean_stirring = mean_stirring(total);
    }
}

fn log_sample(thread: u32) {
    var totals = merged_Totals(0u, thread);
    if thread == 0u && is_running() {
        for (var number = 0u; number < sink_count(); number++) {
            totals = with_sink(totals, control.sinks.each[number], f32(sink_count()));
        }
        control.samples[control.logged % LOG_CAPACITY] = Sample(control.clock, totals);
        control.logged++;
    }
}
