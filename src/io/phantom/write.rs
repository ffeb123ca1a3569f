//! Writes a full dump that SPLASH and Sarracen read, and from which Phantom can restart in 3D.

use super::{
    BOUNDARY, DEFAULT_INTEGER, DEFAULT_REAL, F32, F64, GAS, I8, I32, I64, IDENTIFIER_BYTES, LINK_MARK, MAGIC, SLOTS,
    TAG_BYTES,
};
use crate::io::dumps::{Progress, bits_of, extra_columns, held_of, link_of, potential_of, progress_of};
use crate::io::headings::POTENTIAL;
use crate::physics::density::ETA;
use crate::physics::{Eos, Sink};
use crate::simulation::Run;
use crate::snapshot::Snapshot;

const PARTICLE_TYPES: usize = 8;

/// A dump's place in its series, which Phantom goes on counting from.
#[derive(Clone, Copy, Default)]
pub struct Series {
    pub number: usize,
    pub interval: Option<f64>,
}

type Array = (usize, &'static str, Vec<f64>);

struct Records(Vec<u8>);

impl Records {
    fn record(&mut self, payload: &[u8]) {
        let length = (payload.len() as i32).to_le_bytes();
        self.0.extend([&length, payload, &length].concat());
    }

    fn values(&mut self, slot: usize, values: impl IntoIterator<Item = f64>) {
        let mut payload = Vec::new();
        for value in values {
            match slot {
                DEFAULT_INTEGER | I32 => payload.extend((value as i32).to_le_bytes()),
                I8 => payload.push(value as u8),
                I64 => payload.extend((value as i64).to_le_bytes()),
                F32 => payload.extend((value as f32).to_le_bytes()),
                _ => payload.extend(value.to_le_bytes()),
            }
        }
        self.record(&payload);
    }

    fn tags<'a>(&mut self, tags: impl IntoIterator<Item = &'a str>) {
        self.record(tags.into_iter().map(|tag| format!("{tag:<TAG_BYTES$}")).collect::<String>().as_bytes());
    }
}

fn header(run: &Run, snapshot: &Snapshot, series: Series, held: usize) -> [Vec<(&'static str, f64)>; SLOTS] {
    let (count, held) = (snapshot.count() as f64, held as f64);
    let by_type = |tag, gas: f64, boundary: f64| {
        let value = move |kind| if kind == GAS { gas } else { boundary * f64::from(kind == BOUNDARY) };
        (1..=PARTICLE_TYPES).map(move |kind| (tag, value(kind as f64)))
    };
    let totals = [("nparttot", count), ("ntypes", PARTICLE_TYPES as f64)];
    let counts = || totals.into_iter().chain(by_type("npartoftype", count - held, held));
    let mean = |name| snapshot.known_column(name).iter().sum::<f64>() / count.max(1.0);
    let all = |tags: &'static [&'static str], value: f64| tags.iter().map(move |tag| (*tag, value));
    let mut slots: [Vec<_>; SLOTS] = Default::default();

    slots[DEFAULT_INTEGER].extend(counts().chain(all(&["nblocks", "idtmax_n"], 1.0)));
    slots[DEFAULT_INTEGER].extend(all(&["ndustlarge", "ndustsmall", "idtmax_frac", "isink"], 0.0));
    slots[DEFAULT_INTEGER].extend([("idumpfile", series.number as f64), ("ndim", snapshot.method.dimensions as f64)]);
    slots[DEFAULT_INTEGER].push(("nptmass", snapshot.sinks.len() as f64));
    slots[DEFAULT_INTEGER].push(("nbits", bits_of(run).into()));
    if let Some(Progress { changes, step }) = progress_of(run) {
        slots[DEFAULT_INTEGER].extend([("nchanges", changes as f64), ("nsteps", step.into())]);
    }
    let constants = &snapshot.method.constants;
    let (ieos, gamma, rk2) = match snapshot.method.eos {
        Eos::Adiabatic => (2.0, constants.gamma, 0.0),
        Eos::Isothermal => (1.0, 1.0, 1.5 * constants.sound_speed.powi(2)),
        Eos::Barotropic => (8.0, 1.0, 1.5 * constants.sound_speed.powi(2)),
    };
    slots[I32].extend([("iexternalforce", 0.0), ("ieos", ieos)]);
    slots[I64].extend(counts());

    let reals = &mut slots[DEFAULT_REAL];
    reals.extend([("time", snapshot.time), ("dtmax", series.interval.unwrap_or(0.01)), ("gamma", gamma), ("RK2", rk2)]);
    reals.extend([("rhozero", mean("density")), ("hfact", ETA), ("tolh", 1e-4), ("C_cour", 0.3), ("C_force", 0.25)]);
    reals.extend(
        by_type("massoftype", mean("m"), mean("m") * held.min(1.0))
            .chain(all(&["qfacdisc", "qfacdisc2"], 0.75))
            .chain(all(&["alphau", "alphaB", "get_conserv"], 1.0)),
    );
    reals.extend(all(
        &["alpha", "polyk2", "cs_min", "Bextx", "Bexty", "Bextz", "etot_in", "angtot_in", "totmom_in", "mtot_in"],
        0.0,
    ));
    let domain = &snapshot.domain;
    for (axis, [low, high]) in [["xmin", "xmax"], ["ymin", "ymax"], ["zmin", "zmax"]].into_iter().enumerate() {
        if domain.period[axis] > 0.0 {
            reals.extend([(low, domain.origin[axis]), (high, domain.origin[axis] + domain.period[axis])]);
        }
    }
    let units = snapshot.units.as_ref().map_or([1.0; 4], |units| [units.length, units.mass, units.time, units.gauss()]);
    slots[F64].extend(["udist", "umass", "utime", "umagfd"].into_iter().zip(units));
    slots
}

/// The four blocks: gas, sinks, one that is always empty, and the field. Arrays are in slot order.
fn blocks(snapshot: &Snapshot, held: Option<Vec<bool>>, is_double: bool) -> [Vec<Array>; 4] {
    let array = |slot, tag, name| (slot, tag, snapshot.known_column(name));
    let types = held.map(|held| held.into_iter().map(|is_held| if is_held { BOUNDARY } else { GAS }).collect());
    let mut gas = Vec::from_iter(types.map(|types| (I8, "itype", types)));
    gas.push((I64, "iorig", snapshot.each().map(|particle| particle.id + 1.0).collect()));
    let coordinates = ["x", "y", "z"].into_iter().take(snapshot.method.dimensions);
    gas.extend(
        coordinates
            .chain(["vx", "vy", "vz"])
            .chain(snapshot.method.has_heat().then_some("u"))
            .map(|name| array(DEFAULT_REAL, name, name)),
    );
    // SPLASH takes m and rho from the file only if they follow h, which must be in single precision.
    let own = if is_double { F64 } else { F32 };
    gas.extend([array(F32, "h", "h"), array(own, "m", "m"), array(own, "rho", "density")]);
    let rest = [("alpha", "alpha"), ("divv", "divv")].into_iter().chain(extra_columns(snapshot));
    gas.extend(rest.map(|(tag, name)| array(F32, tag, name)));
    gas.extend(potential_of(snapshot).map(|values| (F64, POTENTIAL, values)));
    gas.sort_by_key(|(slot, ..)| *slot);
    let mut field =
        Vec::from([("Bx", "bx"), ("By", "by"), ("Bz", "bz")].map(|(tag, name)| array(DEFAULT_REAL, tag, name)));
    // Phantom's psi is ψ/c_h.
    field.push((DEFAULT_REAL, "psi", snapshot.each().map(|particle| particle.chi).collect()));
    field.push(array(F32, "divB", "divb"));
    [gas, sink_arrays(snapshot), Vec::new(), field]
}

/// SPLASH goes by position: it takes the first five and the last three.
fn sink_arrays(snapshot: &Snapshot) -> Vec<Array> {
    const TAGS: [&str; 14] =
        ["x", "y", "z", "m", "h", "hsoft", "maccreted", "spinx", "spiny", "spinz", "tbirth", "vx", "vy", "vz"];
    let radius = snapshot.method.constants.sink_radius;
    let row = |Sink { x, m, spin, v, born, .. }: &Sink<f64>| {
        [x.x, x.y, x.z, *m, radius, radius / 2.0, *m, spin.x, spin.y, spin.z, *born, v.x, v.y, v.z]
    };
    let array = |(column, tag): (usize, &'static str)| {
        (DEFAULT_REAL, tag, snapshot.sinks.iter().map(|sink| row(sink)[column]).collect())
    };
    TAGS.into_iter().enumerate().filter(|_| !snapshot.sinks.is_empty()).map(array).collect()
}

pub fn write(run: &Run, snapshot: &Snapshot, series: Series) -> Vec<u8> {
    let (mut file, held) = (Records(Vec::new()), held_of(&run.case, snapshot));
    let rest = [60878, 1, MAGIC[1]].map(i32::to_le_bytes);
    file.record(&[&MAGIC[0].to_le_bytes()[..], &60878f64.to_le_bytes(), rest.as_flattened()].concat());
    let gravity = if snapshot.method.gravity { "+grav" } else { "" };
    let identifier = format!("FT:Phantom-compatible:psiwave {} (mhd+clean{gravity})", env!("CARGO_PKG_VERSION"));
    file.record(format!("{identifier:<IDENTIFIER_BYTES$}").as_bytes());
    for (slot, keys) in
        header(run, snapshot, series, held.iter().flatten().filter(|is_held| **is_held).count()).iter().enumerate()
    {
        file.values(I32, [keys.len() as f64]);
        if !keys.is_empty() {
            file.tags(keys.iter().map(|(tag, _)| *tag));
            file.values(slot, keys.iter().map(|(_, value)| *value));
        }
    }
    let blocks = blocks(snapshot, held, run.backend.is_double());
    file.values(I32, [blocks.len() as f64]);
    for block in &blocks {
        let length = block.first().map_or(0, |(_, _, values)| values.len() as i64);
        let counts =
            (0..SLOTS).flat_map(|slot| (block.iter().filter(|array| array.0 == slot).count() as i32).to_le_bytes());
        file.record(&length.to_le_bytes().into_iter().chain(counts).collect::<Vec<_>>());
    }
    for (slot, tag, values) in blocks.into_iter().flatten() {
        file.tags([tag]);
        file.values(slot, values);
    }
    // Other programs stop reading at the last array.
    file.record(format!("{LINK_MARK}{}", link_of(run)).as_bytes());
    file.0
}
