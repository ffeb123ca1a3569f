//! How records lie in the GPU's buffers. Both their WGSL structs and their bytes follow from this.

use std::ops::Range;

use crate::physics::{Method, Particle, Record, Scratch, Site, clear_unused};

/// The first numbers of a particle, which every method uses. The rest are in another buffer, so that a million
/// particles fit in one binding.
const MAIN_NUMBERS: usize = 32;
pub const PARTICLE_BYTES: u64 = 4 * MAIN_NUMBERS as u64;

#[derive(Clone)]
pub struct Member {
    pub name: &'static str,
    pub width: usize,
    /// Its place among the record's numbers, and among the struct's words.
    first: usize,
    pub offset: usize,
}

impl Member {
    pub fn numbers(&self) -> Range<usize> {
        self.first..self.first + self.width
    }
}

/// Some fields of a record, as a WGSL struct. A number follows each vector, to fill the word that WGSL would leave empty.
#[derive(Clone)]
pub struct Packing {
    name: &'static str,
    pub members: Vec<Member>,
    pub words: usize,
    alignment: usize,
}

impl Packing {
    pub fn of<R, T: Record<R>>() -> Self {
        Self::new(T::NAME, &T::fields(), &|_| true)
    }

    /// `is_kept` is asked about each field's first number.
    fn new(name: &'static str, fields: &[(&'static str, usize)], is_kept: &dyn Fn(usize) -> bool) -> Self {
        let all = fields.iter().scan(0, |next, &(name, width)| {
            Some(Member { name, width, first: std::mem::replace(next, *next + width), offset: 0 })
        });
        let (vectors, numbers): (Vec<_>, Vec<_>) = all.filter(|own| is_kept(own.first)).partition(|own| own.width > 1);
        let (alignment, mut numbers) = (if vectors.is_empty() { 1 } else { 4 }, numbers.into_iter());
        let mut members: Vec<_> =
            vectors.into_iter().flat_map(|vector| [Some(vector), numbers.next()]).flatten().collect();
        members.extend(numbers);
        let mut words = 0usize;
        for member in &mut members {
            member.offset = words.next_multiple_of(member.width.next_power_of_two());
            words = member.offset + member.width;
        }
        Self { name, members, words: words.next_multiple_of(alignment), alignment }
    }

    pub fn bytes(&self) -> u64 {
        4 * self.words as u64
    }

    pub fn declaration(&self) -> String {
        let member = |own: &Member| format!("{}: {},\n", own.name, if own.width > 1 { "vec3f" } else { "f32" });
        format!("struct {} {{\n{}}}\n", self.name, self.members.iter().map(member).collect::<String>())
    }

    /// For each of a record's numbers, the word that holds it.
    fn places<T: Record<f64>>(&self) -> Vec<Option<usize>> {
        let mut places = vec![None; T::LEN];
        for member in &self.members {
            member.numbers().zip(member.offset..).for_each(|(number, word)| places[number] = Some(word));
        }
        places
    }

    /// Writes each record at the start of its own stretch of words.
    fn write<'a, T: Record<f64>>(&self, records: &[T], stretches: impl Iterator<Item = &'a mut [f32]>) {
        let places = self.places::<T>();
        for (record, words) in records.iter().zip(stretches) {
            let mut places = places.iter();
            record.for_each(&mut |value| {
                places.next().into_iter().flatten().for_each(|word| words[*word] = *value as f32)
            });
        }
    }

    /// The inverse of that. A field that is not stored stays as it is.
    fn read<'a, T: Record<f64>>(&self, records: &mut [T], stretches: impl Iterator<Item = &'a [u8]>) {
        let places = self.places::<T>();
        for (record, bytes) in records.iter_mut().zip(stretches) {
            let (mut places, words) = (places.iter(), bytes.as_chunks().0);
            record.for_each_mut(&mut |value| {
                places.next().into_iter().flatten().for_each(|word| *value = f32::from_le_bytes(words[*word]).into());
            });
        }
    }

    pub fn pack<T: Record<f64>>(&self, records: &[T]) -> Vec<f32> {
        let mut words = vec![0.0; records.len() * self.words];
        self.write(records, words.chunks_mut(self.words));
        words
    }

    pub fn unpack<T: Record<f64> + Copy>(&self, bytes: &[u8]) -> Vec<T> {
        let mut records = vec![T::zeroed(); bytes.len() / (4 * self.words)];
        self.read(&mut records, bytes.chunks(4 * self.words));
        records
    }
}

/// Records with all their fields.
pub fn pack<T: Record<f64>>(records: &[T]) -> Vec<f32> {
    Packing::of::<f64, T>().pack(records)
}

pub fn unpack<T: Record<f64> + Copy>(bytes: &[u8]) -> Vec<T> {
    Packing::of::<f64, T>().unpack(bytes)
}

pub fn record_bytes<T: Record<f64>>() -> u64 {
    Packing::of::<f64, T>().bytes()
}

/// The fields that a method stores for each particle.
#[derive(Clone)]
pub struct Storage {
    pub main: Packing,
    pub extra: Packing,
    pub scratch: Packing,
}

impl Storage {
    pub fn of(method: &Method) -> Self {
        let mut used = Site::from_fn(&mut || 1.0);
        clear_unused(method, &mut used);
        let (of_particle, of_scratch, fields) =
            (used.particle.numbers(), used.scratch.numbers(), Particle::<f64>::fields());
        Self {
            main: Packing::new("Particle", &fields, &|number| number < MAIN_NUMBERS),
            extra: Packing::new("Extra", &fields, &|number| number >= MAIN_NUMBERS && of_particle[number] != 0.0),
            scratch: Packing::new("Scratch", &Scratch::<f64>::fields(), &|number| of_scratch[number] != 0.0),
        }
    }

    /// Those of `Extras`, which has the extra fields now and as kept, and a mark.
    pub fn extras_words(&self) -> usize {
        2 * self.extra.words + self.extra.alignment
    }

    pub fn pack_extras(&self, particles: &[Particle<f64>]) -> Vec<f32> {
        let mut words = vec![0.0; particles.len() * self.extras_words()];
        for start in [0, self.extra.words] {
            self.extra.write(particles, words.chunks_mut(self.extras_words()).map(|own| &mut own[start..]));
        }
        words
    }

    pub fn unpack_particles(&self, main: &[u8], extras: &[u8]) -> Vec<Particle<f64>> {
        let mut particles = self.main.unpack(main);
        self.extra.read(&mut particles, extras.chunks(4 * self.extras_words()));
        particles
    }
}
