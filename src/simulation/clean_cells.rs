//! Projects a grid's divergence away once: the least change to B that leaves none, in central differences.

use glam::{DVec3, IVec3};

use super::step::PROJECTION_CAP;
use crate::engine::Mesh;
use crate::physics::cell::Cell;
use crate::physics::cell_forces::kicked;
use crate::physics::walls::field_sign;
use crate::physics::{Method, Record, Vec3};

/// The iteration ends once the divergence is this small against B over a cell's width.
const ROUND_OFF: f64 = 1e-14;

/// Calls `visit(cell, source, axis, weight)` for each term of each cell's divergence.
fn for_each_term(mesh: &Mesh, method: &Method, mut visit: impl FnMut(usize, usize, usize, f64)) {
    for cell in 0..mesh.cells() {
        let place = mesh.place_of(cell).as_ivec3();
        for (axis, side) in (0..method.dimensions).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let (source, mirror) = mesh.source(place + IVec3::AXES[axis] * side);
            let sign = f64::from(side) * mirror[axis] * field_sign(method, Vec3::<f64>::of(mirror));
            visit(cell, mesh.index_of(source), axis, 0.5 * sign * mesh.inverse[axis]);
        }
    }
}

/// By conjugate gradients on the divergence and its transpose. The heat stays as it was.
pub fn project(method: &Method, mesh: &Mesh, cells: &mut [Cell<f64>]) {
    let take_divergence = |residual: &mut [f64], field: &[DVec3], factor: f64| {
        for_each_term(mesh, method, |cell, source, axis, weight| {
            residual[cell] += factor * weight * field[source][axis]
        });
        residual.iter().map(|value| value * value).sum::<f64>()
    };
    let norm_of = |field: &[DVec3]| field.iter().map(|vector| vector.length_squared()).sum::<f64>();
    let mut field: Vec<DVec3> = cells.iter().map(|cell| cell.b.into()).collect();
    let (mut residual, mut direction) = (vec![0.0; cells.len()], vec![DVec3::ZERO; cells.len()]);
    let (mut norm, mut memory) = (take_divergence(&mut residual, &field, 1.0), 0.0);
    let enough = ROUND_OFF * ROUND_OFF * norm_of(&field) * mesh.inverse.length_squared();
    for _ in 0..PROJECTION_CAP {
        if norm <= enough {
            break;
        }
        direction.iter_mut().for_each(|vector| *vector *= memory);
        for_each_term(mesh, method, |cell, source, axis, weight| direction[source][axis] += weight * residual[cell]);
        let stride = norm / norm_of(&direction);
        field.iter_mut().zip(&direction).for_each(|(b, along)| *b -= stride * along);
        let before = std::mem::replace(&mut norm, take_divergence(&mut residual, &direction, -stride));
        memory = norm / before;
    }
    for (cell, b) in cells.iter_mut().zip(field) {
        *cell = kicked(method, cell, Vec3::zeroed(), Vec3::of(b) - cell.b);
    }
}
