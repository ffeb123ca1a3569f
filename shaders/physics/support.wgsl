// How a wall holds up gas that a force presses against it.

fn balanced_share(q: vec3f) -> vec3f {
    let s = q / (1.2 + 0.35 * kernel_radius());
    let near = max(1.0 - s, vec3f());
    let within = max(1.5 - s, vec3f());
    let beyond = near * near * near * near * (s * 2.0 + 1.0);
    let surplus = s * within * within * (0.2 + 0.28 / f32(DIMENSIONS));
    return 1.0 - beyond + surplus * f32(!HAS_MATRIX);
}

fn beside_walls(force: vec3f, x: vec3f, h: f32, low: vec3f, high: vec3f) -> vec3f {
    if !WALLS {
        return force;
    }
    let far = vec3f(4.0 * h);
    return force * (balanced_share(min(x - low, far) / h) + balanced_share(min(high - x, far) / h) - 1.0);
}

fn continued(here: Gas, inner: Gas, image: Gas, lean: f32, axis: u32) -> Gas {
    let share = min(here.rho * lean * LEEWAY / (here.p + length_squared(here.b) * 0.5), LEEWAY);
    let most = share + 1.0;
    let reach = vec3f(length(here.b) * share);
    let is_kept = (here.b * image.b > vec3f()) & (vec3u(0u, 1u, 2u) != vec3u(axis));
    var beyond = image;
    beyond.rho = here.rho * clamp(here.rho / inner.rho, 1.0 / most, most);
    beyond.p = here.p * clamp(here.p / inner.p, 1.0 / most, most);
    beyond.b += select(vec3f(), clamp(here.b - inner.b, -reach, reach), is_kept);
    return beyond;
}

fn held_up(line: array<Gas, 3>, lean: f32, axis: u32) -> array<Gas, 3> {
    var held = line;
    if lean > 0.0 {
        held[0] = continued(line[1], line[2], line[0], lean, axis);
    } else if lean < 0.0 {
        held[2] = continued(line[1], line[0], line[2], -lean, axis);
    }
    return held;
}

fn layering(before: f32, here: f32, after: f32, slope: f32) -> f32 {
    return clamp(min((before + after) / here - 2.0, squared(slope / here)), 0.0, 0.25);
}
