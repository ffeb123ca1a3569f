// The pull of all the mass on each particle and each sink, over the neighbour search's tree.

// No box is so thin that a cloud spans more. This only bounds a loop whose numbers have gone wrong.
const MOST_GRAVITY_IMAGES = 32.0;

fn pull_of_waves(x: vec3f) -> Pull {
    var sum: Pull;
    for (var index = 0u; PERIODIC_GRAVITY && index < WAVES; index++) {
        sum = both(sum, wave_pull(control.waves[index], x));
    }
    return sum;
}

// The pull of each image of the box that is within reach.
fn pull_of_images(x: vec3f, inverse_h: f32) -> Pull {
    if !PERIODIC_GRAVITY {
        return pull_of_gas(x, inverse_h);
    }
    let root = tree[node_at(0u) + 1u];
    let support_radius = max(max(2.0 / inverse_h, root.w * (2.0 / KERNEL_RADIUS)), constants.cloud_radius);
    let first = vec3i(max(ceil((x - support_radius - root.xyz) / sizes.period), vec3f(-MOST_GRAVITY_IMAGES)));
    let last = vec3i(min(floor((x + support_radius - tree[node_at(0u)].xyz) / sizes.period), vec3f(MOST_GRAVITY_IMAGES)));
    let counts = max(last - first + 1, vec3i());
    var sum: Pull;
    for (var number = 0; number < counts.x * counts.y * counts.z; number++) {
        let image = first + vec3i(number % counts.x, number / counts.x % counts.y, number / (counts.x * counts.y));
        sum = both(sum, pull_of_gas(x - vec3f(image) * sizes.period, inverse_h));
    }
    return sum;
}

fn pull_of_particle(offset: vec3f, m: f32, inverse_h_a: f32, inverse_h_b: f32) -> Pull {
    var pull = point_pull(offset, m);
    if is_softened(length(offset), inverse_h_a, inverse_h_b) {
        pull = softened_pull(offset, m, inverse_h_a, inverse_h_b);
    }
    return without_cloud(pull, offset, m);
}

fn pull_of_gas(x: vec3f, inverse_h: f32) -> Pull {
    var sum: Pull;
    let first_leaf = first_of_level(sizes.depth);
    var node = 0u;
    loop {
        let low = tree[node_at(node)].xyz;
        let high = tree[node_at(node) + 1u];
        let centre = tree[masses_at(node)].xyz;
        var next = node_after(node);
        if high.w > 0.0 {
            let gap = max(max(low - x, x - high.xyz), vec3f());
            let softening = max(2.0 / inverse_h, high.w * (2.0 / KERNEL_RADIUS));
            let is_beyond = dot(gap, gap) >= softening * softening;
            let corner = max(centre - low, high.xyz - centre);
            if PERIODIC_GRAVITY && is_beyond && dot(gap, gap) >= constants.cloud_radius * constants.cloud_radius {
                // All their pull is in the waves.
            } else if is_beyond && is_far(dot(corner, corner), dot(x - centre, x - centre)) {
                sum = both(sum, multipole_pull(x, masses_of(node)));
            } else if node < first_leaf {
                next = 4u * node + 1u;
            } else {
                let members = members_of(node);
                for (var b = members.x; b < members.x + members.y; b++) {
                    sum = both(sum, pull_of_particle(x - fluids[b].x, fluids[b].m, inverse_h, fluids[b].inverse_h));
                }
            }
        }
        node = next;
        if node == 0u {
            break;
        }
    }
    return sum;
}

fn gravity(a: u32) {
    if is_active(a) {
        let x = fluids[a].x;
        let of_gas = both(pull_of_images(x, fluids[a].inverse_h), pull_of_waves(x));
        var pull = of_gas;
        for (var number = 0u; number < sink_count(); number++) {
            pull = both(pull, sink_pull(x - control.sinks.each[number].x, control.sinks.each[number].m));
        }
        finish_gravity(a, pull, of_gas.softness);
    }
    if HAS_SINKS {
        let sinks = uniform_sink_count(a % WORKGROUP);
        for (var number = 0u; number < sinks; number++) {
            var share: Pull;
            if has_work(a) {
                share = sink_pull(control.sinks.each[number].x - fluids[a].x, fluids[a].m);
            }
            leave_Pull(number, a, share);
        }
    }
}

fn pull_sinks(thread: u32) {
    let sinks = uniform_sink_count(thread);
    for (var number = 0u; number < sinks; number++) {
        var pull = merged_Pull(number, thread);
        if thread == 0u {
            let sink = control.sinks.each[number];
            for (var other = 0u; other < sinks; other++) {
                if other != number {
                    pull = both(pull, sink_pull(sink.x - control.sinks.each[other].x, control.sinks.each[other].m));
                }
            }
            pull = both(without_cloud(pull, vec3f(), sink.m), pull_of_waves(sink.x));
            control.sinks.each[number] = pulled_sink(sink, pull, control.clock.dt);
        }
    }
}
