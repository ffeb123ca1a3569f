// What every module of the particles has.
//
// `tree` has a sphere (x, support radius) for each particle, then two corners for each node, then with gravity its multipole.
// Any gradients come last. `lists` has, for each leaf, its number of sources and where its list spills to, and then the
// blocks of `neighbours.wgsl`.

struct Extras {
    now: Extra,
    kept: Extra,
    // Raised by other particles: a list that needs mending, or a demand for a shorter step.
    mark: atomic<u32>,
}

// False for one that a sink has taken.
fn is_alive(a: u32) -> bool {
    return !HAS_SINKS || particles[a].m > 0.0;
}

// Whether a particle is at the end of its step, and so takes part in the sums.
fn is_active(a: u32) -> bool {
    return has_work(a) && has_ended_step(a);
}

fn gradient_place(a: u32) -> u32 {
    return arrayLength(&tree) - GRADIENT_VECTORS * (a + 1u);
}
