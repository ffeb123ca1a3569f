//! Projects the divergence away once: the least change to B that leaves none.

use glam::{DVec3, IVec3};

use super::step::{Iteration, PROJECTION_CAP, run_all};
use super::{Run, State};
use crate::Error;
use crate::engine::{Convergence, Mesh, Pass};
use crate::physics::cell::Cell;
use crate::physics::cell_forces::kicked;
use crate::physics::walls::field_sign;
use crate::physics::{Method, Record, Vec3};

/// The mean divergence errors of particles that count as round-off, in single and double precision.
const LEAST_ERROR: [f64; 2] = [2e-7, 1e-14];
/// On a grid, the iteration ends once the divergence is this small against B over a cell's width.
const ROUND_OFF: f64 = 1e-14;

impl Run {
    /// The state where the run stands, with its field projected. Particles have passes for that, and cells have none.
    pub(super) async fn cleaned(&mut self) -> Result<State, Error> {
        if let Some(mesh) = self.case.domain.mesh {
            let mut state = self.state_here().await?;
            project(&self.in_force.method, &mesh, &mut state.cells);
            return Ok(state);
        }
        let time = self.clock.time;
        self.aim_at(time);
        // Each solve moves h on towards its root, and with it the divergence. So h must be there first.
        // Gas may also have gone into a sink since the gradients were last found.
        run_all(&mut *self.engine, &[Pass::Density, Pass::Density, Pass::Gradients]);
        let tolerance = LEAST_ERROR[usize::from(self.backend.is_double())];
        let projection = Iteration::projection(Convergence { tolerance, cap: PROJECTION_CAP });
        let report = projection.run(&mut *self.engine, 64).await?;
        self.absorb(report);
        self.clock.time = time;
        self.state_here().await
    }
}

/// Calls `visit(cell, source, axis, weight)` for each term of each cell's divergence, in central differences.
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
fn project(method: &Method, mesh: &Mesh, cells: &mut [Cell<f64>]) {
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
