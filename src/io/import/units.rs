//! The units that a file's numbers are in, and code units in which single precision holds them.

use crate::case::Case;
use crate::case::unit_names::GAUSS;
use crate::case::units::{GRAVITY, Measure, Names, Units, Written, sizes_of};
use crate::error::excerpt;
use crate::io::dataset::{Dataset, FileSink};
use crate::io::headings::{AXES, FIELD, VELOCITY, for_people, measure_of};
use crate::physics::{Choice, Vec3};
use crate::snapshot::median;

/// The size in cgs of each measure's SI unit, but for the second, which both systems have.
const SI: [f64; Measure::ALL.len()] = [100.0, 1e3, 0.0, 100.0, 1e-3, 10.0, 1e4, 1e4 * GAUSS];
/// Nothing with less mass, in grams, is held by its own gravity.
const LIGHTEST_BOUND: f64 = 1e15;

/// Multiplies each number of the dataset by its column's factor.
fn scale(dataset: &mut Dataset, factor: impl Fn(&str) -> f64) {
    for (name, values) in &mut dataset.columns {
        let factor = factor(name);
        values.iter_mut().for_each(|value| *value *= factor);
    }
    let times = |vector: Vec3<f64>, parts: [&str; 3]| {
        Vec3::new(vector.x * factor(parts[0]), vector.y * factor(parts[1]), vector.z * factor(parts[2]))
    };
    for FileSink { sink, radius } in &mut dataset.sinks {
        (sink.x, sink.v, sink.m) = (times(sink.x, AXES), times(sink.v, VELOCITY), sink.m * factor("m"));
        (sink.spin, sink.born) = (sink.spin * (factor("m") * factor("x") * factor("vx")), sink.born * factor("time"));
        *radius *= factor("h");
    }
    for (ends, axis) in [&mut dataset.periodic, &mut dataset.walls].into_iter().flat_map(|all| all.iter_mut().zip(AXES))
    {
        *ends = ends.map(|ends| ends.map(|end| end * factor(axis)));
    }
    dataset.sound_speed = dataset.sound_speed.map(|speed| speed * factor("vx"));
    dataset.time = dataset.time.map(|time| time * factor("time"));
}

fn factor_of(written: Written, column: &str) -> f64 {
    match column {
        "psi" => written.column("psi"),
        "chi" => written.measure(Measure::Field),
        _ => measure_of(column).map_or(1.0, |measure| written.measure(measure)),
    }
}

pub fn into_code_units(dataset: &mut Dataset, case: &Case) {
    let time = dataset.time;
    scale(dataset, |column| factor_of(case.written(), column).recip());
    // As `t_end` is, so that the two are equal where the file says so.
    dataset.time = time.map(|time| time / case.written().measure(Measure::Time));
}

/// The unit that the file names for each measure. Columns in any other are converted to it.
fn read_names(dataset: &mut Dataset) -> Names {
    let of_columns = dataset.origins.iter().filter_map(|origin| {
        Some((measure_of(origin.meaning?)?, origin.unit.clone(), origin.meaning?, origin.reference.clone()))
    });
    let stated = dataset.stated_units.iter().map(|(measure, name)| (*measure, name.clone(), "", None));
    let mut given: Vec<_> = of_columns.chain(stated).filter(|(_, name, ..)| !name.is_empty()).collect();
    given.sort_by_key(|(measure, ..)| measure.index());
    let (mut names, mut sizes) = (Names::default(), [1.0; Measure::ALL.len()]);
    let (mut factors, mut unknown) = (Vec::new(), Vec::new());
    for (measure, name, column, reference) in given {
        match measure.size_of(&name, dataset.dimensions(), sizes[Measure::Length.index()]) {
            Some(size) if names[measure.index()].is_empty() => {
                (names[measure.index()], sizes[measure.index()]) = (name, size)
            }
            Some(size) => factors.push((column, size / sizes[measure.index()])),
            None => unknown.push((measure, name, column, reference)),
        }
    }
    scale(dataset, |column| factors.iter().find(|(own, _)| *own == column).map_or(1.0, |(_, factor)| *factor));
    // One component speaks for the others.
    unknown.dedup_by(|next, first| (next.0, &next.1) == (first.0, &first.1));
    for (measure, name, column, reference) in unknown {
        let (name, column) = (excerpt(&name), if column.is_empty() { measure.name() } else { for_people(column) });
        let way_out =
            reference.map(|own| format!("; give one with --columns '{own}={column}[UNIT]'")).unwrap_or_default();
        let fault = format!("\"{name}\" is no unit of {} that psiwave knows{way_out}", measure.name());
        dataset.notices.push(format!("The numbers of {column} were taken as they stand, as {fault}."));
        // Numbers that are all in one unknown system can still be run.
        if measure != Measure::Time && names.iter().any(|name| !name.is_empty()) {
            dataset.view_only.get_or_insert(fault);
        }
    }
    names
}

/// Gives a unit to each measure that lacks one, where the others imply it, and says which columns that affects.
fn complete_names(dataset: &mut Dataset, mut names: Names) -> Names {
    let (given, dimensions) = (names.clone(), dataset.dimensions());
    let lacks = |measure: Measure| given[measure.index()].is_empty();
    let sizes = sizes_of(&names, dimensions).unwrap_or_default();
    let is_si =
        Measure::ALL.iter().any(|own| !lacks(*own) && (sizes[own.index()] / SI[own.index()] - 1.0).abs() < 1e-9);
    let is_timed =
        [Measure::Speed, Measure::Pressure, Measure::Heat, Measure::Field].into_iter().any(|own| !lacks(own));
    let per =
        given[Measure::Speed.index()].rsplit('/').next().filter(|per| Measure::Time.size_of(per, 3, 1.0).is_some());
    let bases = [
        (Measure::Length, if is_si { "m" } else { "cm" }, true),
        (Measure::Mass, if is_si { "kg" } else { "g" }, lacks(Measure::Density)),
        (Measure::Time, per.unwrap_or("s").trim(), is_timed),
    ];
    for (measure, name, _) in bases.into_iter().filter(|(measure, _, is_wanted)| *is_wanted && lacks(*measure)) {
        names[measure.index()] = name.into();
    }
    let ([length, mass, time, ..], sizes) = (names.clone(), sizes_of(&names, dimensions).unwrap_or_default());
    let speed = if lacks(Measure::Speed) { format!("{length}/{time}") } else { names[Measure::Speed.index()].clone() };
    let derived = [
        (Measure::Density, format!("{mass}/{length}^3")),
        (Measure::Pressure, format!("{mass}/({length} {time}^2)")),
        (Measure::Heat, format!("({speed})^2")),
        (Measure::Speed, speed),
    ];
    for (measure, name) in derived.into_iter().filter(|(measure, _)| lacks(*measure)) {
        if measure.size_of(&name, 3, 1.0).is_some_and(|size| (size / sizes[measure.index()] - 1.0).abs() < 1e-9) {
            names[measure.index()] = name;
        }
    }
    let assumed = |measure: &Measure| {
        let column =
            dataset.origins.iter().filter_map(|origin| origin.meaning).find(|own| measure_of(own) == Some(*measure));
        let column = for_people(column.or(dataset.time.filter(|_| *measure == Measure::Time).map(|_| "time"))?);
        match (measure, names[measure.index()].as_str()) {
            (Measure::Field, "") => Some("B with μ₀ = 1, and not in gauss".into()),
            (_, "") => Some(format!("{column} in the unit that follows from the others")),
            (_, name) => Some(format!("{column} in {name}")),
        }
    };
    let assumed: Vec<String> = Measure::ALL.iter().filter(|own| lacks(**own)).filter_map(assumed).collect();
    if !assumed.is_empty() {
        dataset.notices.push(format!("Where the file names no unit, these were assumed: {}.", assumed.join("; ")));
    }
    names
}

/// The size of the bulk of the gas, its density and its speeds, in the file's units of length, mass and time.
fn typical(dataset: &Dataset, sizes: [f64; Measure::ALL.len()]) -> [f64; 3] {
    let [length, mass, time, speed, density, pressure, heat, field] = sizes;
    let (rows, dimensions) = (|| 0..dataset.len(), dataset.dimensions());
    let width = |axis: usize| {
        let (values, [low, high]) = (&dataset.columns[AXES[axis]], dataset.extent(axis));
        let middle = median(values.iter().copied());
        Some(4.0 * median(values.iter().map(|x| (x - middle).abs()))).filter(|width| *width > 0.0).unwrap_or(high - low)
    };
    let widths: Vec<f64> = (0..dimensions).map(width).collect();
    let unit_density = mass / (length * length * length);
    let rho = match (dataset.columns.get("m"), dataset.columns.get("rho")) {
        (Some(masses), _) => masses.iter().sum::<f64>() / widths.iter().product::<f64>(),
        (None, Some(rho)) => median(rho.iter().copied()) * density / unit_density,
        (None, None) => 1.0,
    };
    let squared_speed = |row: usize| {
        let value = |name: &str| dataset.value(name, row).unwrap_or_default();
        let stress = value("p") * pressure + (dataset.vector(FIELD, row) * field).length_squared();
        let motion = dataset.vector(VELOCITY, row).length() + dataset.sound_speed.unwrap_or_default();
        (motion * speed).powi(2) + value("u") * heat + stress / (rho * unit_density)
    };
    let moving = median(rows().map(squared_speed).filter(|square| *square > 0.0));
    [widths.into_iter().fold(0.0, f64::max), rho, if moving > 0.0 { moving.sqrt() * time / length } else { 1.0 }]
}

/// Whether all that the engines make of these sizes is well within the range of single precision.
fn is_ordinary([length, rho, speed]: [f64; 3], dataset: &Dataset) -> bool {
    let dimensions = dataset.dimensions() as f64;
    let h = length / libm::pow(dataset.len() as f64, dimensions.recip());
    let (pressure, volume) = (rho * speed * speed, libm::pow(h, dimensions));
    let decades = [(h, 5.0), (rho, 12.0), (speed, 6.0), (speed / h, 7.0), (pressure, 14.0), (pressure * volume, 18.0)];
    decades.into_iter().all(|(size, most)| libm::log10(size).abs() < most)
}

/// Leaves the dataset in the file's own units. Returns the code units without self-gravity and with it, which makes G = 1.
pub fn choose(dataset: &mut Dataset, writer: Option<&Case>) -> [Option<Units>; 2] {
    let (mut names, dimensions) = (read_names(dataset), dataset.dimensions());
    let is_named = names.iter().any(|name| !name.is_empty());
    if is_named {
        names = complete_names(dataset, names);
    }
    let named = |units: Units, names: &Names| units.with_names(names, dimensions).ok();
    if let Some((writer, units)) =
        writer.and_then(|case| Some((case, case.units.clone().filter(|own| own.names().is_some())?)))
    {
        if dataset.is_dump {
            scale(dataset, |column| factor_of(writer.written(), column));
        }
        return ["0", "1"].map(|gravity| {
            let own =
                writer.with([("self_gravity", gravity)]).ok().and_then(|case| case.units).unwrap_or(units.clone());
            if is_named { named(own, &names) } else { Some(own) }
        });
    }
    let typical = typical(dataset, sizes_of(&names, dimensions).unwrap_or_default());
    let needs_scaling = writer.is_none() && !is_ordinary(typical, dataset);
    let of_header = writer.and_then(|case| case.units.clone()).or(dataset.units.clone());
    if !is_named && !needs_scaling {
        return [of_header.clone(), of_header];
    }
    let is_timed = !names[Measure::Time.index()].is_empty();
    if let (false, Some(Units { length, mass, time, .. })) = (is_named, of_header) {
        names[..3].clone_from_slice(&[format!("{length:e} cm"), format!("{mass:e} g"), format!("{time:e} s")]);
    }
    let [length, mass, time, ..] = sizes_of(&names, dimensions).unwrap_or_default();
    let [width, rho, speed] =
        typical.map(|size| if needs_scaling { libm::exp10(libm::log10(size).round()) } else { 1.0 });
    let plain = Units::new(length * width, mass * rho * width * width * width, Some(time * width / speed));
    // SPLASH labels a run that has no units of its own as if it were in cgs.
    let had_gravity = dataset.has_gravity || !dataset.sinks.is_empty();
    let is_scale_free = had_gravity && [length, mass] == [1.0; 2] && typical[1] * typical[0].powi(3) < LIGHTEST_BOUND;
    let gravity = if is_timed && !is_scale_free && writer.is_none() {
        GRAVITY * mass * time * time / length.powi(3)
    } else {
        1.0
    };
    if had_gravity && needs_scaling && !is_timed && !dataset.is_dump {
        let reason = "it has gravity, and numbers of a physical size, but no units to give G; name them, as in --columns 'x=x[cm],vx=vx[cm/s]'";
        dataset.view_only.get_or_insert(reason.into());
    }
    let bound = Units::new(plain.length, plain.mass, Some(time / (gravity * rho).sqrt()));
    [plain, bound].map(|units| named(units, &names))
}

/// The unit of `t_end`, which a file may only imply.
pub fn notice(case: &Case) -> Option<String> {
    let time = case.written().unit(Measure::Time).name;
    (!time.is_empty()).then(|| format!("Settings and results are in the file's units, and times are in {time}."))
}

/// Says so if gravity acts with another G than nature's.
pub fn notice_of_gravity(case: &Case) -> Option<String> {
    let is_natural = |units: &Units| (Units::new(units.length, units.mass, None).time / units.time - 1.0).abs() < 1e-6;
    (case.method.gravity && !case.units.as_ref().is_some_and(is_natural)).then(|| {
        "G is taken to be 1 in the file's units. For nature's G it must name its units of length, mass and speed, and not seem scale-free.".into()
    })
}
