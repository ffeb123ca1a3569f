// Individual time steps: particles demand steps of their neighbours that are not much longer than theirs.

fn make_demands(a: u32) {
    if !is_active(a) {
        return;
    }
    // The bits of a positive number rise with it.
    let demand = bitcast<u32>(renew_rate(a) / NEIGHBOUR_RATIO);
    let particle = particles[a];
    for (var list = list_of(a); has_more(&list);) {
        let at = next_neighbour(&list);
        let support_radius = max(particle.h, particles[at.index].h) * KERNEL_RADIUS;
        let offset = offset_to(particle.x, particles[at.index].x, at);
        if dot(offset, offset) < support_radius * support_radius {
            atomicMax(&extras[at.index].mark, demand);
        }
    }
}

fn meet_demands(a: u32) {
    if has_work(a) {
        extras[a].now.rate = max(extras[a].now.rate, bitcast<f32>(atomicExchange(&extras[a].mark, 0u)));
    }
}
