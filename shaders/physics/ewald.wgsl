// Gravity in a periodic box, split in two after Ewald (1921).

struct Wave {
    turns: vec3f,
    weight: f32,
    cosine: f32,
    sine: f32,
}

fn nearest(offset: vec3f) -> vec3f {
    if !PERIODIC_GRAVITY {
        return offset;
    }
    let period = vec3f(constants.period_x, constants.period_y, constants.period_z);
    return offset - floor(offset / period + 0.5) * period;
}

// It has no loops, as llvmpipe gives up on all of a thread's loops after 65,535 rounds.
fn clouded(inverse: f32, depth: f32, power: u32) -> f32 {
    let p = f32(power);
    var series = select(1.0, depth * ((p + 12.0) / 14.0) + 1.0, power <= 1u);
    series = select(1.0, series * depth * ((p + 10.0) / 12.0) + 1.0, power <= 3u);
    series = select(1.0, series * depth * ((p + 8.0) / 10.0) + 1.0, power <= 5u);
    series = series * depth * ((p + 6.0) / 8.0) + 1.0;
    series = series * depth * ((p + 4.0) / 6.0) + 1.0;
    series = series * depth * ((p + 2.0) / 4.0) + 1.0;
    series = series * depth * (p / 2.0) + 1.0;
    let squares = select(vec3f(1.0), vec3f(squared(inverse)), vec3u(power) >= vec3u(3u, 5u, 7u));
    return series * inverse * squares.x * squares.y * squares.z;
}

fn place_in_cloud(offset: vec3f) -> vec2f {
    let radius = constants.cloud_radius;
    return vec2f(1.0 / max(length(offset), radius), max(1.0 - length_squared(offset) / squared(radius), 0.0));
}

fn remove_cloud(sum: ptr<function, Pull>, offset: vec3f, m: f32) {
    if PERIODIC_GRAVITY {
        let place = place_in_cloud(offset);
        (*sum).acceleration += offset * (m * clouded(place.x, place.y, 3u));
        (*sum).potential += m * clouded(place.x, place.y, 1u);
    }
}

fn remove_clouds(sum: ptr<function, Pull>, x: vec3f, masses: Multipole) {
    if !PERIODIC_GRAVITY {
        return;
    }
    let offset = x - masses.centre;
    remove_cloud(sum, offset, masses.m);
    let place = place_in_cloud(offset);
    let spread = spread_along(masses, offset);
    let along = dot(spread, offset);
    let trace = dot(masses.diagonal, vec3f(1.0));
    let fifth = clouded(place.x, place.y, 5u);
    (*sum).acceleration -= spread * (fifth * 3.0) + offset * (trace * fifth * 1.5 - along * clouded(place.x, place.y, 7u) * 7.5);
    (*sum).potential -= trace * clouded(place.x, place.y, 3u) * 0.5 - along * fifth * 1.5;
}

fn wave_shares(turns: vec3f, x: vec3f, m: f32) -> vec2f {
    return cos_sin(dot(turns, x)) * m;
}

fn wave_pull(wave: Wave, x: vec3f) -> Pull {
    let phase = cos_sin(dot(wave.turns, x));
    let slope = (wave.sine * phase.x - wave.cosine * phase.y) * wave.weight * (2.0 * PI);
    return Pull(wave.turns * slope, -(wave.cosine * phase.x + wave.sine * phase.y) * wave.weight, 0.0);
}
