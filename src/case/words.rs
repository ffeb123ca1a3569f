//! Plain words for each choice. They make sense alone, as they also title the panels of a comparison.

use super::keys::key;

const WORDS: &[(&str, &[(&str, &str)])] = &[
    (key!(engine), &[("auto", "The faster engine"), ("gpu", "On the GPU"), ("cpu", "On the CPU")]),
    (key!(precision), &[("auto", "As many bits as it needs"), ("32", "Single precision"), ("64", "Double precision")]),
    (key!(solver), &[("particles", "Particles"), ("grid", "Grid")]),
    (key!(scheme), &[("thesis", "Thesis's scheme"), ("sharp", "Sharp scheme")]),
    (key!(lattice), &[("auto", "A quiet lattice"), ("square", "Rows and columns")]),
    (key!(gradients), &[("kernel", "Plain gradients"), ("matrix", "Corrected gradients")]),
    (key!(kernel), &[("cubic", "Cubic kernel"), ("quintic", "Quintic kernel")]),
    (key!(timesteps), &[("global", "One step for all"), ("individual", "A step for each")]),
    (key!(field), &[("induction", "The field itself"), ("euler", "Euler potential")]),
    (key!(evolve), &[("b", "Evolve B"), ("b_over_rho", "Evolve B/ρ")]),
    (
        key!(cleaning),
        &[
            ("constrained", "ψ-waves"),
            ("none", "No cleaning"),
            ("symmetric", "Symmetric ψ-waves"),
            ("unconstrained", "Unconstrained ψ-waves"),
            ("projection", "Cleaning by projection"),
            ("parabolic", "Cleaning by diffusion"),
        ],
    ),
    (
        key!(cleaning_speed),
        &[("global", "Fastest wave speed"), ("local", "Local wave speed"), ("step", "Fastest stable speed")],
    ),
    (
        key!(viscosity),
        &[
            ("mm97", "Slowly fading viscosity"),
            ("compression", "Viscosity in compression"),
            ("fixed", "Fixed viscosity"),
            ("none", "No viscosity"),
        ],
    ),
    (
        key!(resistivity),
        &[
            ("gradient", "Gradient switch (2013)"),
            ("shear", "Resistivity from shear"),
            ("pm05", "Older switch (2005)"),
            ("laplacian", "Curvature switch"),
            ("fixed", "Fixed resistivity"),
            ("none", "No resistivity"),
            ("relative", "Resistivity from motion"),
        ],
    ),
    (key!(resistivity_speed), &[("fast", "Fast wave speed"), ("alfven", "Alfvén speed")]),
    (
        key!(conductivity),
        &[
            ("pressure", "Conduction by pressure"),
            ("gradient", "Conduction by gradient"),
            ("approach", "Conduction by approach"),
            ("shear", "Conduction by shear"),
            ("none", "No conduction"),
        ],
    ),
    (
        key!(view),
        &[
            ("map", "Map"),
            ("slice", "Slice"),
            ("column", "Average through the box"),
            ("integral", "Sum through the box"),
            ("profile", "Graph along a line"),
            ("glow", "Glowing volume"),
            ("schlieren", "Schlieren, for shocks"),
        ],
    ),
    (
        key!(scale),
        &[("auto", "Automatic"), ("linear", "Linear"), ("log", "Logarithmic"), ("diverging", "Either side of zero")],
    ),
    (
        key!(colors),
        &[
            ("auto", "Automatic"),
            ("inferno", "Inferno"),
            ("viridis", "Viridis"),
            ("magma", "Magma"),
            ("cividis", "Cividis"),
            ("icefire", "Ice and fire"),
            ("bluered", "Blue and red"),
            ("lifted", "Ice and fire, lifted"),
            ("ocean", "Ocean"),
            ("silver", "Silver"),
        ],
    ),
    (key!(texture), &[("none", "None"), ("field", "Along the field"), ("flow", "Along the flow")]),
    (key!(weighting), &[("mass", "By mass"), ("volume", "By volume")]),
];

/// Switches that the thesis only reviews or tries. The page lists them on request.
const RARE_WORDS: &[(&str, &[(&str, &str)])] = &[
    (key!(viscosity), &[("cd10", "Cullen & Dehnen's viscosity"), ("rh12", "Read & Hayfield's viscosity")]),
    (
        key!(resistivity),
        &[
            ("exact", "Exact gradient switch"),
            ("one_norm", "Gradient switch, 1-norm"),
            ("curl", "Curl switch"),
            ("fading", "Fading gradient switch"),
            ("dehnen", "Curvature over gradient"),
            ("twice", "Two plain gradients"),
            ("twice_exact", "Two exact gradients"),
        ],
    ),
    (key!(resistivity_speed), &[("viscous", "Viscous signal speed")]),
    (
        key!(conductivity),
        &[
            ("signed", "Conduction by signed pressure"),
            ("pm05", "Conduction by curvature"),
            ("rh12", "Read & Hayfield's conduction"),
            ("speed", "Conduction by speed"),
            ("strain", "Conduction by strain"),
        ],
    ),
];

fn find(table: &[(&str, &[(&str, &'static str)])], key: &str, option: &str) -> Option<&'static str> {
    let (_, options) = table.iter().find(|(own, _)| *own == key)?;
    options.iter().find(|(own, _)| *own == option).map(|(_, words)| *words)
}

pub fn is_rare(key: &str, option: &str) -> bool {
    find(RARE_WORDS, key, option).is_some()
}

/// What a choice is called. Quantities and plots have their names where they are drawn.
pub fn words_for(key: &str, option: &'static str) -> &'static str {
    find(WORDS, key, option).or_else(|| find(RARE_WORDS, key, option)).unwrap_or(option)
}
