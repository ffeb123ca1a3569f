//! A Phantom dump writer for tests, apart from ours, that can write what ours never would.

use super::Columns;

pub type Block = Vec<(&'static str, Vec<f64>)>;

#[derive(Clone)]
pub struct PhantomFile {
    /// What follows its first three characters.
    pub identifier: &'static str,
    pub is_small: bool,
    pub is_big_endian: bool,
    pub integers: Vec<(&'static str, f64)>,
    pub reals: Vec<(&'static str, f64)>,
    /// For each process: gas, sinks, an empty block, and the field.
    pub parts: Vec<[Block; 4]>,
    /// A length to claim for the gas block, in place of its own.
    pub claimed_length: Option<i64>,
}

impl PhantomFile {
    /// As Phantom would write these particles of a unit box `depth` thick: with no m and no ρ.
    pub fn of(columns: &Columns, depth: f64) -> Self {
        let block = |names: &'static str| names.split(' ').map(|name| (name, columns[name].clone())).collect();
        let edges = [("xmin", 0.0), ("xmax", 1.0), ("ymin", 0.0), ("ymax", 1.0), ("zmin", 0.0), ("zmax", depth)];
        Self {
            identifier: "Phantom",
            is_small: false,
            is_big_endian: false,
            integers: vec![("nparttot", columns["x"].len() as f64), ("nblocks", 1.0)],
            reals: [
                &[("time", 0.1), ("gamma", 5.0 / 3.0), ("hfact", 1.2), ("massoftype", columns["m"][0])],
                &edges[..],
            ]
            .concat(),
            parts: vec![[block("x y z vx vy vz u h"), vec![], vec![], block("Bx By Bz")]],
            claimed_length: None,
        }
    }

    pub fn gas(&mut self, tag: &str) -> &mut Vec<f64> {
        &mut self.parts[0][0].iter_mut().find(|(own, _)| *own == tag).unwrap().1
    }

    pub fn bytes(&self) -> Vec<u8> {
        let ordered = |mut bytes: Vec<u8>| {
            if self.is_big_endian {
                bytes.reverse();
            }
            bytes
        };
        let integer = |value: f64| ordered((value as i32).to_le_bytes().into());
        let real = |value: f64| {
            ordered(if self.is_small { (value as f32).to_le_bytes().into() } else { value.to_le_bytes().into() })
        };
        let mut file = Vec::new();
        let mut record = |payload: Vec<u8>| {
            file.extend([integer(payload.len() as f64), payload.clone(), integer(payload.len() as f64)].concat())
        };
        record([integer(60769.0), real(60878.0), integer(60878.0), integer(1.0), integer(690_706.0)].concat());
        record(format!("{}T:{:<97}", if self.is_small { 'S' } else { 'F' }, self.identifier).into());
        for slot in 0..8 {
            let keys = [(0, &self.integers), (5, &self.reals)]
                .into_iter()
                .find(|(own, _)| *own == slot)
                .map_or(&[][..], |(_, keys)| keys);
            record(integer(keys.len() as f64));
            if !keys.is_empty() {
                record(keys.iter().flat_map(|(tag, _)| format!("{tag:<16}").into_bytes()).collect());
                record(
                    keys.iter().flat_map(|(_, value)| if slot == 0 { integer(*value) } else { real(*value) }).collect(),
                );
            }
        }
        record(integer(4.0 * self.parts.len() as f64));
        for part in &self.parts {
            for (index, block) in part.iter().enumerate() {
                let length = self
                    .claimed_length
                    .filter(|_| index == 0)
                    .unwrap_or(block.first().map_or(0, |(_, values)| values.len() as i64));
                let counts = (0..8).flat_map(|slot| integer(if slot == 5 { block.len() as f64 } else { 0.0 }));
                record(ordered(length.to_le_bytes().into()).into_iter().chain(counts).collect());
            }
            for (tag, values) in part.iter().flatten() {
                record(format!("{tag:<16}").into());
                record(values.iter().flat_map(|value| real(*value)).collect());
            }
        }
        file
    }
}
