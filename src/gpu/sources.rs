//! The WGSL files.

macro_rules! files {
    ($folder:literal: $($name:literal)+) => {
        &[$(($name, include_str!(concat!("../../shaders/", $folder, $name, ".wgsl")))),+]
    };
}

/// Each file's name, and its text.
type Files = &'static [(&'static str, &'static str)];

pub const PHYSICS: Files = files!("physics/":
    "particle" "method" "kernel" "density" "pair" "derivatives" "eos" "ideal_mhd" "viscosity" "resistivity"
    "conductivity" "cleaning" "water" "euler_potential" "projection" "leapfrog" "time_step" "diagnostics" "quantity"
    "shearing_box" "stirring" "gravity" "sink" "individual_steps" "matrix" "matrix_gradients" "slopes" "survey"
    "walls" "diffusion" "drive" "cell" "riemann" "muscl_hancock" "cell_diffusion" "cell_forces" "sensing"
    "support" "ewald");
const PASSES: Files = files!("passes/":
    "storage" "reduce" "clock" "motion" "sort" "tree" "neighbours" "density" "derivatives" "forces" "frozen"
    "projection" "measure" "walk" "search" "schedule" "stirring" "gravity" "sinks" "survey" "diffusion" "drive"
    "sensing");
const GRID: Files = files!("grid/": "cells" "exchange" "pushes");
const PICTURE: Files = files!("picture/": "picture" "place" "splats" "paint");
const FORMULA: Files = files!("": "formula");

pub fn all() -> impl Iterator<Item = String> {
    [PHYSICS, PASSES, GRID, PICTURE, FORMULA].into_iter().flatten().map(|(_, text)| text.to_string())
}
