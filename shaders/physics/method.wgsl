// The method's numbers, and its choices such as KERNEL and KERNEL_CUBIC, are written ahead of this
// file from its Rust twin.

@group(0) @binding(0) var<uniform> constants: Constants;

fn has_waves() -> bool {
    return CLEANING != CLEANING_NONE && CLEANING != CLEANING_PROJECTION && CLEANING != CLEANING_PARABOLIC;
}

const HAS_HEAT = EOS == EOS_ADIABATIC;
const HAS_MATRIX = GRADIENTS == GRADIENTS_MATRIX;
const EVOLVES_B_OVER_RHO = EVOLVE == EVOLVE_B_OVER_RHO;
const IS_INDIVIDUAL = TIMESTEPS == TIMESTEPS_INDIVIDUAL;
