//! Generated problems. Each has a unit box, density and sound speed, and can be written as any observer would see it.

use glam::{DVec3, UVec3};
use xxhash_rust::xxh64::xxh64;

use crate::gas::Parcel;

pub const AXES: [&str; 3] = ["x", "y", "z"];

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64, number: u64) -> Self {
        Self(xxh64(&number.to_le_bytes(), seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = xxh64(&self.0.to_le_bytes(), 0);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Even in its logarithm.
    pub fn size(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.between(0.0, options.len() as f64) as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Periodic,
    Wall,
    /// A wall that the field crosses.
    Crossed,
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Force {
    None,
    /// Along the last axis.
    Weight,
    Pulse,
    Shake,
    Wavy,
    Spring,
    Orbit,
    Gravity,
}

/// How a problem is seen. The first axis may be mirrored, and then swapped with the second.
#[derive(Clone, Copy, Debug)]
pub struct Observer {
    pub origin: DVec3,
    pub length: f64,
    pub speed: f64,
    pub density: f64,
    pub boost: DVec3,
    pub mirrors: bool,
    pub swaps: bool,
}

impl Observer {
    pub const PLAIN: Self = Self {
        origin: DVec3::ZERO,
        length: 1.0,
        speed: 1.0,
        density: 1.0,
        boost: DVec3::ZERO,
        mirrors: false,
        swaps: false,
    };

    /// Our axis for one of the observer's, and the other way round.
    fn axis(&self, axis: usize) -> usize {
        if self.swaps && axis < 2 { 1 - axis } else { axis }
    }

    fn sign(&self, our_axis: usize) -> f64 {
        if self.mirrors && our_axis == 0 { -1.0 } else { 1.0 }
    }

    fn our_vector(&self, seen: DVec3) -> DVec3 {
        DVec3::from([0, 1, 2].map(|axis| seen[self.axis(axis)] * self.sign(axis)))
    }

    pub fn our_parcel(&self, seen: &Parcel) -> Parcel {
        let pressure = self.density * self.speed * self.speed;
        Parcel {
            v: self.our_vector(seen.v) / self.speed - self.boost,
            b: self.our_vector(seen.b) / pressure.sqrt(),
            rho: seen.rho / self.density,
            p: seen.p / pressure,
            ..*seen
        }
    }

    /// The observer's number for one of our sites or cells, of which there are `n` along each axis.
    pub fn number_of(&self, ours: usize, n: u32) -> usize {
        let mut place = UVec3::new(ours as u32 % n, ours as u32 / n % n, ours as u32 / (n * n));
        if self.mirrors {
            place.x = n - 1 - place.x;
        }
        (place[self.axis(0)] + n * (place[self.axis(1)] + n * place.z)) as usize
    }
}

#[derive(Clone, Debug)]
pub struct Setup {
    pub dimensions: usize,
    pub edges: [Edge; 3],
    /// 1 for an isothermal gas.
    pub gamma: f64,
    pub mach: f64,
    /// The mean field, whose size is the Alfvén speed.
    pub field: DVec3,
    pub force: Force,
    pub method: &'static str,
    pub options: &'static str,
    /// In units of the fastest speed times the box.
    pub diffusion: f64,
    /// Whether the gas is two slabs that run into each other.
    pub has_slabs: bool,
    /// The axes that the field may run along without meeting an edge.
    pub threads: [bool; 3],
    /// Whether the fields vary, and whether the gas instead moves as a whole.
    pub has_ripples: bool,
    pub wind: DVec3,
    pub n: u32,
    pub lattice: &'static str,
    /// In times that the fastest signal takes to cross the box.
    pub duration: f64,
    pub phases: [f64; 24],
}

impl Setup {
    pub fn any(dice: &mut Dice) -> Self {
        let (dimensions, method) = (dice.pick(&[1, 1, 2, 2, 2, 3]), dice.pick(&crate::METHODS));
        let is_grid = method == "solver=grid";
        let mut edges = [0, 1, 2].map(|axis| match axis < dimensions {
            true => dice.pick(&[Edge::Periodic, Edge::Periodic, Edge::Periodic, Edge::Wall, Edge::Free]),
            false => Edge::Periodic,
        });
        let mut direction = DVec3::from([0; 3].map(|_| dice.between(-1.0, 1.0)));
        let has_slabs = !is_grid && dimensions < 3 && dice.chance(0.1);
        // A field cannot end where particles do.
        let is_open = |axis: usize| edges[axis] == Edge::Periodic || (edges[axis] == Edge::Free && is_grid);
        let threads = [is_open(0) && !has_slabs, is_open(1), is_open(2)];
        direction *= DVec3::from(threads.map(f64::from));
        if edges[0] == Edge::Wall && !has_slabs && dice.chance(0.3) {
            (edges[0], direction) = (Edge::Crossed, DVec3::X);
        }
        let gamma = dice.pick(&[1.0, 1.4, 5.0 / 3.0, 5.0 / 3.0]);
        let mach = dice.size(1e-4, 100.0);
        let has_field = dice.chance(0.8);
        let alfven_speed = if has_field { (2.0 / gamma / dice.size(0.01, 1e4)).sqrt() } else { 0.0 };
        let forces =
            [Force::Weight, Force::Pulse, Force::Shake, Force::Wavy, Force::Spring, Force::Orbit, Force::Gravity];
        let is_alike = edges.iter().all(|edge| *edge == edges[0]) && [Edge::Periodic, Edge::Free].contains(&edges[0]);
        let force = match dice.pick(&forces) {
            _ if dimensions == 3 && is_alike && !is_grid && dice.chance(0.5) => Force::Gravity,
            Force::Gravity => Force::None,
            Force::Orbit if dimensions == 3 => Force::None,
            force => dice.pick(&[Force::None, force]),
        };
        let of_particles = ["", "", "", "", "kernel=quintic", "timesteps=individual", "evolve=b_over_rho"];
        Self {
            dimensions,
            edges,
            gamma,
            mach,
            field: direction.normalize_or_zero() * alfven_speed,
            force,
            method,
            options: if is_grid { "" } else { dice.pick(&of_particles) },
            diffusion: if dice.chance(0.15) { dice.size(1e-4, 0.02) } else { 0.0 },
            has_slabs,
            threads,
            has_ripples: true,
            wind: DVec3::ZERO,
            n: [40, 12, 6][dimensions - 1] + 2 * dice.pick(&[0, 1]),
            lattice: "auto",
            duration: dice.between(0.1, 0.3),
            phases: [0; 24].map(|_| dice.between(0.0, 6.0)),
        }
    }

    pub fn is_grid(&self) -> bool {
        self.method == "solver=grid"
    }

    pub fn fast_speed(&self) -> f64 {
        (1.0 + self.field.length_squared()).sqrt()
    }

    /// The relative size of the ripples in density, pressure and field.
    pub fn ripple(&self) -> f64 {
        self.mach.min(0.3)
    }

    pub fn t_end(&self) -> f64 {
        self.duration / (self.fast_speed() + self.mach)
    }

    /// About what would change the velocity by as much as it starts with.
    pub fn acceleration(&self) -> f64 {
        self.mach / self.t_end()
    }

    /// A product of waves along each axis but `except`. On a wall it is zero where `is_odd`, and else level.
    fn shape(&self, number: usize, except: Option<usize>, is_odd: impl Fn(usize) -> bool) -> String {
        let wave = |axis: usize| {
            let (name, phase) = (AXES[axis], self.phases[3 * number + axis]);
            match (self.edges[axis], is_odd(axis)) {
                (Edge::Periodic | Edge::Free, _) => format!("*sin(2*pi*our_{name} + {phase})"),
                (_, true) => format!("*sin(pi*our_{name})"),
                (_, false) => format!("*cos(pi*our_{name})"),
            }
        };
        let waves: String = (0..self.dimensions).filter(|axis| Some(*axis) != except).map(wave).collect();
        format!("({}{waves})", f64::from(self.has_ripples))
    }

    fn velocity(&self, axis: usize) -> String {
        let slabs = if self.has_slabs && axis == 0 { " - sign(our_x - 0.5)" } else { "" };
        format!("{} + {}*({}{slabs})", self.wind[axis], self.mach, self.shape(axis, None, |other| other == axis))
    }

    /// No part varies along its own axis, so there is no divergence.
    fn field_along(&self, axis: usize) -> String {
        let size = self.field.length() * self.ripple() * f64::from(self.threads[axis]);
        let shape = self.shape(3 + axis, Some(axis), |other| self.edges[other] == Edge::Crossed);
        format!("{} + {size}*{shape}", self.field[axis])
    }

    fn push(&self, axis: usize) -> String {
        let (size, end) = (self.acceleration() * f64::from(axis + 1 == self.dimensions), self.t_end());
        match self.force {
            Force::Weight => format!("{}", -size.min(4.0 + 4.0 * self.mach)),
            Force::Pulse => format!("{}*({} < our_t < {})", 10.0 * size, 0.41 * end, 0.47 * end),
            Force::Shake => format!("{}*sin({}*our_t)", 5.0 * size, 20.0 / end),
            _ => format!("{}*{}", self.acceleration(), self.shape(axis, None, |other| other == axis)),
        }
    }

    fn physics(&self, seen: &Observer) -> String {
        let (rate, speed) = (seen.speed / seen.length, seen.speed);
        let gas = match self.gamma {
            1.0 => format!("eos = \"isothermal\"\nsound_speed = {speed:e}"),
            gamma => format!("gamma = {gamma}"),
        };
        let part =
            |axis: usize| format!("{:e}*({})", speed * rate * seen.sign(seen.axis(axis)), self.push(seen.axis(axis)));
        let force = match self.force {
            Force::None => String::new(),
            Force::Spring => format!("spring = {:e}", self.acceleration().sqrt() * rate),
            Force::Orbit => format!("orbit = {:e}", 3.0 / self.t_end() * rate),
            Force::Gravity => "gravity = true".into(),
            _ => format!("acceleration = {:?}", (0..self.dimensions).map(part).collect::<Vec<_>>()),
        };
        format!("[physics]\n{gas}\n{force}\n")
    }

    pub fn file(&self, seen: &Observer) -> String {
        let Observer { origin, length, speed, density, .. } = *seen;
        let list = |item: &dyn Fn(usize) -> String| (0..self.dimensions).map(item).collect::<Vec<_>>().join(", ");
        let has = |wanted: &[Edge]| list(&|axis| wanted.contains(&self.edges[seen.axis(axis)]).to_string());
        let [min, max] = [0.0, 1.0].map(|end| list(&|axis| format!("{:e}", (origin[axis] + end) * length)));
        let (periodic, walls) = (has(&[Edge::Periodic]), has(&[Edge::Wall, Edge::Crossed]));
        let diffusivity = self.diffusion * (self.fast_speed() + self.mach) * speed * length;
        let mut text = format!(
            "dimensions = {}\n[box]\nmin = [{min}]\nmax = [{max}]\nperiodic = [{periodic}]\nwalls = [{walls}]\n\
             [defaults]\nlattice = '{}'\nn = {}\nt_end = {:e}\nohmic = {diffusivity:e}\nshear_viscosity = {diffusivity:e}\n\
             {}[define]\nour_t = \"t*{:e}\"\n",
            self.dimensions,
            self.lattice,
            self.n,
            self.t_end() * length / speed,
            self.physics(seen),
            speed / length,
        );
        for (axis, name) in AXES.into_iter().enumerate() {
            let (theirs, sign) = (seen.axis(axis), seen.sign(axis));
            text +=
                &format!("our_{name} = \"0.5 + {sign}*({}/{length:e} - {:e})\"\n", AXES[theirs], origin[theirs] + 0.5);
        }
        text +=
            if self.has_slabs { "[[region]]\ninside = \"0.16 < abs(our_x - 0.5) < 0.49\"\n" } else { "[[region]]\n" };
        let pressure = density * speed * speed;
        let [of_rho, of_p] =
            [6, 7].map(|number| format!("(1 + {}*{})", self.ripple(), self.shape(number, None, |_| false)));
        text += &format!("[fields]\nrho = \"{density:e}*{of_rho}\"\np = \"{:e}*{of_p}\"\n", pressure / self.gamma);
        for (theirs, name) in AXES.into_iter().enumerate() {
            let (axis, sign) = (seen.axis(theirs), seen.sign(seen.axis(theirs)));
            text += &format!("v{name} = \"{:e}*({} + {})\"\n", sign * speed, seen.boost[axis], self.velocity(axis));
            text += &format!("b{name} = \"{:e}*({})\"\n", sign * pressure.sqrt(), self.field_along(axis));
        }
        text
    }

    pub fn settings(&self, engine: &str) -> String {
        let threads = if engine == "cpu" { "threads=1" } else { "" };
        format!("{} {} engine={engine} {threads}", self.method, self.options)
    }
}
