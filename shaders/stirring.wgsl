// The random processes of the stirring, as in `src/physics/stirring.rs`.

fn hash(input: u32) -> u32 {
    let state = input * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn normals(key: u32) -> vec2f {
    let draws = (vec2f(vec2u(hash(key), hash(hash(key) ^ key)) >> vec2u(9u)) + 0.5) / 8388608.0;
    let phase = cos_sin(draws.y);
    // A GPU's logarithm may come out above zero just below one.
    return vec2f(phase[0], phase[1]) * sqrt(max(-2.0 * log(draws.x), 0.0));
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

fn choose_pattern(index: u32) {
    let beat = u32(beats_at(now()));
    if index < MODES && is_running() && control.mode_beats[index] != beat + 1u {
        let parts = transpose(mat3x2f(process(3u * index, beat), process(3u * index + 1u, beat), process(3u * index + 2u, beat)));
        control.modes[index] = shaped(Mode(control.modes[index].waves, parts[0], parts[1]));
        control.mode_beats[index] = beat + 1u;
    }
}

fn stirring_at(x: vec3f) -> vec3f {
    var acceleration: vec3f;
    for (var index = 0u; index < MODES; index++) {
        acceleration += stirring_force(control.modes[index], x);
    }
    return acceleration;
}
