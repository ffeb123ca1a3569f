//! The origin and the units that an engine works in. They suit the case, so that no answer depends on where its box is
//! or on how large its numbers are. Each unit is a power of two, so a number loses nothing on its way in or out.

use glam::DVec3;

use super::{Clock, Domain, Mesh, Sample};
use crate::formula::VectorFormula;
use crate::physics::cell::Cell;
use crate::physics::diagnostics::Totals;
use crate::physics::leapfrog::whole_grains;
use crate::physics::quantity::{Largest, Quantity, value_of};
use crate::physics::{Constants, Drive, Matter, Method, Particle, Record, Scratch, Sink, Vec3};

/// All are in the case's own units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub origin: DVec3,
    pub length: f64,
    pub speed: f64,
    /// A power of four, as the field's unit has its root. With gravity it keeps G at 1.
    pub density: f64,
    /// As in [`Constants`].
    pub grain: f64,
    pub bulk: DVec3,
}

impl Default for Frame {
    fn default() -> Self {
        Self { origin: DVec3::ZERO, length: 1.0, speed: 1.0, density: 1.0, grain: 0.0, bulk: DVec3::ZERO }
    }
}

fn all(unit: f64) -> Vec3<f64> {
    Vec3::new(unit, unit, unit)
}

/// Multiplies each number of a record by its own factor.
fn scaler<T: Record<f64> + Copy>(factors: T) -> impl Fn(&T) -> T {
    let list = factors.numbers();
    move |record| {
        let (mut record, mut factors) = (*record, list.iter());
        record.for_each_mut(&mut |value| *value *= factors.next().expect("a factor for each number"));
        record
    }
}

impl Frame {
    /// Double precision has digits to spare, and would lose some to a change of origin.
    pub fn for_double_precision(self) -> Self {
        Self { origin: DVec3::ZERO, grain: 0.0, ..self }
    }

    pub fn changes_nothing(&self) -> bool {
        *self == Self { bulk: self.bulk, ..Self::default() }
    }

    /// What takes numbers out of a frame takes them into it, if given this.
    fn reciprocal(&self) -> Self {
        let [length, speed, density] = [self.length, self.speed, self.density].map(f64::recip);
        Self { length, speed, density, ..Self::default() }
    }

    pub fn time(&self) -> f64 {
        self.length / self.speed
    }

    fn field(&self) -> f64 {
        self.density.sqrt() * self.speed
    }

    fn mass(&self, method: &Method) -> f64 {
        (0..method.dimensions).fold(self.density, |mass, _| mass * self.length)
    }

    fn energy(&self, method: &Method) -> f64 {
        self.mass(method) * self.speed * self.speed
    }

    fn of_particle(&self, method: &Method) -> Particle<f64> {
        let (Self { length, speed, density, .. }, field, rate) = (*self, self.field(), self.time().recip());
        let chi = if method.matter == Matter::Water { density * speed } else { field };
        Particle {
            x: all(length),
            h: length,
            v: all(speed),
            u: speed * speed,
            b: all(field),
            rho: density,
            dv: all(speed * rate),
            du: speed * speed * rate,
            db: all(field * rate),
            drho: density * rate,
            alpha: 1.0,
            alpha_b: 1.0,
            dalpha: rate,
            dalpha_b: rate,
            m: self.mass(method),
            omega: 1.0,
            chi,
            dchi: chi * rate,
            alpha_u: 1.0,
            az: field * length,
            free: 1.0,
            id: 1.0,
            rate,
            zeta: length * length,
            potential: speed * speed,
            balsara: 1.0,
            remainder: all(length),
            dye: 1.0,
            phi: field * length,
            overweight: 1.0,
            owed: field / (length * density),
        }
    }

    /// What only passes read stays as it is.
    fn of_scratch(&self, method: &Method) -> Scratch<f64> {
        let slope = self.field() / self.length;
        Scratch {
            cleaning: all(self.field() / self.time()),
            lost: self.energy(method),
            elapsed: self.time(),
            current: slope,
            div_b: slope,
            div_b_symmetric: slope,
            div_v: self.time().recip(),
            signal: self.speed,
            stiffness: self.length.recip(),
            ch: self.speed,
            slip: all(self.speed),
            ..Scratch::from_fn(&mut || 1.0)
        }
    }

    fn of_sink(&self, method: &Method) -> Sink<f64> {
        let (Self { length, speed, .. }, m) = (*self, self.mass(method));
        let (dv, spin) = (all(speed / self.time()), all(m * speed * length));
        Sink { x: all(length), m, v: all(speed), potential: speed * speed, dv, born: self.time(), spin, taken: 1.0 }
    }

    fn of_cell(&self, method: &Method) -> Cell<f64> {
        let (Self { speed, density, .. }, field) = (*self, self.field());
        let entropy = if method.counts_energy() { 1.0 } else { libm::pow(density, 1.0 - method.constants.gamma) };
        let energy = density * speed * speed * entropy;
        Cell {
            momentum: all(density * speed),
            rho: density,
            b: all(field),
            energy,
            chi: field,
            dye: density,
            unresolved: energy,
        }
    }

    /// The unit of something that is drawn: the value that it has where all else has its own unit.
    pub fn of_quantity(&self, method: &Method, quantity: Quantity) -> f64 {
        let largest = Largest { speed: self.speed, field: self.field() };
        match quantity {
            Quantity::Psi => self.speed * self.of_particle(method).chi,
            Quantity::Pressure => self.density * self.speed * self.speed,
            Quantity::B => self.field(),
            Quantity::Speed => self.speed,
            Quantity::Error => 1.0,
            _ => value_of(method, quantity, &self.of_particle(method), &self.of_scratch(method), largest),
        }
    }

    pub fn place_in(&self, x: DVec3) -> DVec3 {
        (x - self.origin) / self.length
    }

    pub fn method_in(&self, method: &Method) -> Method {
        let (Self { length, speed, density, .. }, given, time) = (*self, method.constants, self.time());
        let constants = Constants {
            sound_speed: given.sound_speed / speed,
            rest_density: given.rest_density / density,
            spring: given.spring * time,
            ohmic: given.ohmic / (speed * length),
            shear_viscosity: given.shear_viscosity / (speed * length),
            background_x: given.background_x / self.field(),
            background_y: given.background_y / self.field(),
            warm_density: given.warm_density / density,
            opaque_density: given.opaque_density / density,
            orbit: given.orbit * time,
            sink_density: given.sink_density / density,
            sink_radius: given.sink_radius / length,
            stir_acceleration: given.stir_acceleration * time / speed,
            stir_time: given.stir_time / time,
            corner_x: (given.corner_x - self.origin.x) / length,
            corner_y: (given.corner_y - self.origin.y) / length,
            corner_z: (given.corner_z - self.origin.z) / length,
            period_x: given.period_x / length,
            period_y: given.period_y / length,
            period_z: given.period_z / length,
            cloud_radius: given.cloud_radius / length,
            grain: self.grain / length,
            bulk_x: self.bulk.x / speed,
            bulk_y: self.bulk.y / speed,
            bulk_z: self.bulk.z / speed,
            ..given
        };
        Method { constants, ..*method }
    }

    pub fn domain_in(&self, method: &Method, domain: &Domain) -> Domain {
        let inner = self.method_in(method);
        let rounded = |length: DVec3| match inner.splits_positions() {
            true => whole_grains(&inner, Vec3::<f64>::of(length)).into(),
            false => length,
        };
        let origin = self.place_in(domain.origin);
        let mesh = domain.mesh.map(|mesh| Mesh {
            origin,
            width: mesh.width / self.length,
            inverse: mesh.inverse * self.length,
            volume: mesh.volume * self.density / self.mass(method),
            h: mesh.h / self.length,
            ..mesh
        });
        let [period, between_walls] = [domain.period, domain.between_walls].map(|side| rounded(side / self.length));
        Domain { origin: rounded(origin), period, between_walls, mesh }
    }

    pub fn drive_in(&self, method: &Method, drive: &VectorFormula) -> VectorFormula {
        let unit = if method.drive == Drive::Flow { self.speed } else { self.speed / self.time() };
        drive.rescaled(self.origin, self.length, self.time(), unit.recip())
    }

    pub fn particle_in(&self, method: &Method) -> impl Fn(&Particle<f64>) -> Particle<f64> + use<> {
        let (scale, inner, origin) =
            (scaler(self.reciprocal().of_particle(method)), self.method_in(method), self.origin);
        move |particle| {
            let particle = scale(&Particle { x: particle.x - Vec3::of(origin), ..*particle });
            let Particle { x, remainder, .. } = particle;
            if !inner.splits_positions() {
                return Particle { x: x + remainder, remainder: Vec3::zeroed(), ..particle };
            }
            let whole = whole_grains(&inner, x);
            Particle { x: whole, remainder: x - whole + remainder, ..particle }
        }
    }

    pub fn particle_out(&self, method: &Method) -> impl Fn(&Particle<f64>) -> Particle<f64> + use<> {
        let (scale, origin) = (scaler(self.of_particle(method)), self.origin);
        move |particle| {
            let particle = scale(particle);
            Particle { x: particle.x + Vec3::of(origin), ..particle }
        }
    }

    pub fn scratch_out(&self, method: &Method) -> impl Fn(&Scratch<f64>) -> Scratch<f64> + use<> {
        scaler(self.of_scratch(method))
    }

    pub fn sink_in(&self, method: &Method, sink: &Sink<f64>) -> Sink<f64> {
        scaler(self.reciprocal().of_sink(method))(&Sink { x: sink.x - Vec3::of(self.origin), ..*sink })
    }

    pub fn sink_out(&self, method: &Method, sink: &Sink<f64>) -> Sink<f64> {
        let sink = scaler(self.of_sink(method))(sink);
        Sink { x: sink.x + Vec3::of(self.origin), ..sink }
    }

    pub fn cell_in(&self, method: &Method) -> impl Fn(&Cell<f64>) -> Cell<f64> + use<> {
        scaler(self.reciprocal().of_cell(method))
    }

    pub fn cell_out(&self, method: &Method) -> impl Fn(&Cell<f64>) -> Cell<f64> + use<> {
        scaler(self.of_cell(method))
    }

    pub fn clock_in(&self, method: &Method, clock: &Clock) -> Clock {
        self.reciprocal().clock_out(method, clock)
    }

    pub fn clock_out(&self, method: &Method, clock: &Clock) -> Clock {
        let (mut clock, energy) = (*clock, self.energy(method));
        let Clock { time, aim, length, dt, stable_dt, finest_dt, shortest_dt, .. } = &mut clock;
        [time, aim, length, dt, stable_dt, finest_dt, shortest_dt].into_iter().for_each(|own| *own *= self.time());
        let Clock { energy: total, lost, sink_energy, work, energy_limit, .. } = &mut clock;
        [total, lost, sink_energy, work, energy_limit].into_iter().for_each(|own| *own *= energy);
        clock.power *= energy / self.time();
        clock.largest_speed *= self.speed;
        clock.largest_field *= self.field();
        clock
    }

    fn of_totals(&self, method: &Method) -> Totals<f64> {
        let (mass, energy, slope) = (self.mass(method), self.energy(method), self.field() / self.length);
        let (momentum, rate) = (mass * self.speed, self.time().recip());
        Totals {
            kinetic: energy,
            magnetic: energy,
            thermal: energy,
            psi: energy,
            potential: energy,
            momentum: all(momentum),
            angular_momentum: all(momentum * self.length),
            particles: 1.0,
            gas_mass: mass,
            sink_mass: mass,
            mach_squared: mass,
            alpha_b: 1.0,
            div_b: slope,
            div_b_symmetric: slope,
            error: 1.0,
            div_v: rate,
            rho: self.density,
            inverse_rho: self.density.recip(),
            sinks: 1.0,
            largest_div_b: slope,
            largest_div_b_symmetric: slope,
            largest_error: 1.0,
            largest_div_v: rate,
        }
    }

    pub fn sample_out(&self, method: &Method, sample: &Sample) -> Sample {
        let mut totals = scaler(self.of_totals(method))(&sample.totals);
        totals.angular_momentum += Vec3::of(self.origin).cross(totals.momentum);
        Sample { clock: self.clock_out(method, &sample.clock), totals }
    }
}
