// Stirring by the longest Fourier modes, whose amplitudes follow Ornstein–Uhlenbeck processes
// (Eswaran & Pope 1988; Federrath et al. 2010).

struct Mode {
    waves: vec3f,
    cosine: vec3f,
    sine: vec3f,
    // One more than the beat that this was worked out for.
    made_for: u32,
}

fn hash(input: u32) -> u32 {
    let state = input * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn cos_sin(turns: f32) -> vec2f {
    let half = (turns - floor(turns + 0.5)) * PI;
    var series = vec2f(1.0);
    for (var term = 12.0; term > 1.0; term -= 2.0) {
        series = 1.0 - series * squared(half) * (1.0 / (term * vec2f(term - 1.0, term + 1.0)));
    }
    let sine = series.y * half;
    return vec2f(squared(series.x) - squared(sine), sine * series.x * 2.0);
}

fn normals(key: u32) -> vec2f {
    let draws = (vec2f(vec2u(hash(key), hash(hash(key) ^ key)) >> vec2u(9u)) + 0.5) / 8388608.0;
    // A GPU's logarithm may come out above zero just below one.
    return cos_sin(draws.y) * sqrt(max(-2.0 * log(draws.x), 0.0));
}

fn process(stream: u32, beat: u32) -> vec2f {
    let seed = u32(constants.seed_low) | (u32(constants.seed_high) << 16u);
    let key = hash(hash(seed) + stream);
    const decay = exp(-1.0 / BEATS);
    var values: vec2f;
    for (var age = MEMORY; age > 0u; age--) {
        values = decay * values + sqrt(1.0 - decay * decay) * normals(hash(beat + 1u - age) ^ key);
    }
    return values;
}

fn waves_of(index: u32) -> vec3f {
    var passed = 0u;
    for (var cell = 172; cell < 343; cell++) {
        let waves = vec3f(vec3i(cell % 7, cell / 7 % 7, cell / 49) - 3);
        passed += u32(length_squared(waves) < 9.5);
        if passed > index {
            return waves;
        }
    }
    return vec3f();
}

fn band_weight(waves: vec3f) -> f32 {
    return 1.0 - squared((length(waves) * (2.0 * PI) - 12.59) / 6.31);
}

fn projected(direction: vec3f, vector: vec3f) -> vec3f {
    let along = direction * dot(direction, vector);
    return (vector - along) * constants.solenoidal + along * (1.0 - constants.solenoidal);
}

fn beat_at(time: f32) -> u32 {
    return u32(time / constants.stir_time * BEATS);
}

fn mode_at(index: u32, beat: u32) -> Mode {
    let waves = waves_of(index);
    var weights = 0.0;
    for (var other = 0u; other < MODES; other++) {
        weights += squared(band_weight(waves_of(other)));
    }
    let power = weights * (2.0 * squared(constants.solenoidal) + squared(1.0 - constants.solenoidal));
    let amplitude = constants.stir_acceleration * band_weight(waves) / sqrt(power);
    let x = process(3u * index, beat);
    let y = process(3u * index + 1u, beat);
    let z = process(3u * index + 2u, beat);
    let cosine = projected(normalize(waves), vec3f(x.x, y.x, z.x));
    let sine = projected(normalize(waves), vec3f(x.y, y.y, z.y));
    return Mode(waves, cosine * amplitude, sine * amplitude, beat + 1u);
}

fn stirring_force(mode: Mode, x: vec3f) -> vec3f {
    let phase = cos_sin(dot(mode.waves, x) / constants.period_x);
    return mode.cosine * phase.x - mode.sine * phase.y;
}
