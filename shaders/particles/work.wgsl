// The problem's acceleration on the sinks, and the work that it has done in a step.

fn total_work(thread: u32) {
    var power = merged_Power(0u, thread).power;
    if thread != 0u || !is_running() {
        return;
    }
    for (var number = 0u; number < sink_count(); number++) {
        let sink = &control.sinks.each[number];
        let acceleration = drive_at(wrap((*sink).x), now());
        *sink = accelerated_sink(*sink, acceleration, control.clock.dt);
        power += dot(acceleration, (*sink).v) * (*sink).m;
    }
    control.clock.work += (control.clock.power + power) * 0.5 * control.clock.dt;
    control.clock.power = power;
}
