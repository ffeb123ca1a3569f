//! The problem file that a file's particles get. It has no regions, and its parameters let a link or the command
//! line correct the box, γ and gravity. No setting changes its text, by which the page knows the file again.

use std::fmt::Write;

use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::held::FED_UNTIL;
use crate::Error;
use crate::case::Case;
use crate::case::events::can_change_midway;
use crate::case::keys::{Precision, key};
use crate::case::link::Pairs;
use crate::case::schema::format_number;
use crate::case::units::{Measure, Units, Written};
use crate::io::headings::AXES;
use crate::physics::{Choice, Drive, Matter};

/// No gas is this dense, so a file's sinks are joined by no new ones.
const NEVER_A_SINK: f64 = 1e30;

/// Its numbers are in the file's units.
#[derive(Clone)]
pub struct Recipe<'a> {
    pub name: &'a str,
    /// The case that wrote the file, if we did. Its physics goes on.
    pub writer: Option<&'a Case>,
    pub time: f64,
    pub gamma: f64,
    pub sound_speed: Option<f64>,
    pub has_gravity: bool,
    /// Whether the gas pulls on itself alone although its box is closed, as in Phantom, whose gravity is never periodic.
    pub is_isolated: bool,
    /// That of sinks which the writer did not have.
    pub sink_radius: Option<f64>,
    /// The ends of each axis, and what they do.
    pub corners: Vec<[f64; 2]>,
    pub periodic: [bool; 3],
    pub walls: [bool; 3],
    /// Without self-gravity, and with it.
    pub units: [Option<Units>; 2],
    pub needs_double: bool,
    /// Whether the field goes on from the Euler potential that the particles carry.
    pub has_potential: bool,
    /// Whether the rows are the cells of another code's mesh, and the `n` of our grid if that has the same cells.
    pub is_mesh: bool,
    pub resolution: Option<usize>,
    /// In code units, the time at which its inflow ends.
    pub fed_until: Option<f64>,
    pub view_only: Option<String>,
    pub losses: Vec<String>,
}

fn quoted(text: &str) -> String {
    let plain: String = text.chars().filter(|c| !c.is_control()).collect();
    TomlStringBuilder::new(&plain).as_basic().to_toml_value()
}

impl Recipe<'_> {
    /// A dump's own unit of time, where G = 1 would give another.
    fn odd_time_unit(&self) -> Option<f64> {
        let units = self.units[0].as_ref().filter(|units| units.names().is_none() && !self.has_gravity)?;
        ((units.time / Units::new(units.length, units.mass, None).time - 1.0).abs() > 0.01).then_some(units.time)
    }

    /// Whether `self_gravity` is a parameter. The writer's other numbers would not follow a change of units.
    fn may_choose_gravity(&self) -> bool {
        let is_open = |case: &Case| {
            let (method, has_choice) = (&case.method, case.settings().any(|(key, _)| key == "self_gravity"));
            let can_attract = method.matter == Matter::Gas && method.drive != Drive::Flow && case.solver_has_gravity();
            can_attract && !method.has_sinks() && (case.problem.units.is_none() || has_choice)
        };
        self.corners.len() == 3
            && self.sink_radius.is_none()
            && self.odd_time_unit().is_none()
            && self.writer.is_none_or(is_open)
    }

    /// A number that depends on the code units, and so on whether there is gravity.
    fn in_units(&self, number: impl Fn(&Option<Units>) -> f64) -> String {
        match self.units.each_ref().map(|units| format_number(number(units))) {
            [without, with] if without != with && self.may_choose_gravity() => {
                format!("if(self_gravity, {with}, {without})")
            }
            [without, with] => {
                if self.has_gravity {
                    with
                } else {
                    without
                }
            }
        }
    }

    fn parameters(&self) -> String {
        let mut text = String::from("parameter = [\n");
        let mut parameter = |key: &str, value: f64, [min, max]: [f64; 2]| {
            let _ = writeln!(
                text,
                "  {{ key = \"{key}\", default = \"{}\", min = {min:e}, max = {max:e} }},",
                format_number(value)
            );
        };
        parameter("gamma", self.gamma, [1.0001, 10.0]);
        for ((axis, [low, high]), is_periodic) in AXES.into_iter().zip(&self.corners).zip(self.periodic) {
            parameter(&format!("{axis}min"), *low, [-1e100, 1e100]);
            parameter(&format!("{axis}max"), *high, [-1e100, 1e100]);
            parameter(&format!("periodic_{axis}"), is_periodic.into(), [0.0, 1.0]);
        }
        if self.may_choose_gravity() {
            parameter("self_gravity", self.has_gravity.into(), [0.0, 1.0]);
        }
        text + "]\n"
    }

    fn bounds(&self) -> String {
        let (dimensions, length) = (self.corners.len(), Written::of(&self.units[0]).measure(Measure::Length));
        let list = |pattern: &str| AXES[..dimensions].iter().map(|axis| pattern.replace('*', axis)).collect::<Vec<_>>();
        let per = if length == 1.0 { String::new() } else { format!("/{}", format_number(length)) };
        let [min, max, periodic] = [&format!("*min{per}"), &format!("*max{per}"), "periodic_*"].map(list);
        let crossed = self.writer.map_or([false; 3], |writer| writer.method.crossed_walls());
        let crossed =
            if crossed.contains(&true) { format!("crossed = {:?}\n", &crossed[..dimensions]) } else { String::new() };
        format!(
            "[box]\nmin = {min:?}\nmax = {max:?}\nperiodic = {periodic:?}\nwalls = {:?}\n{crossed}",
            &self.walls[..dimensions]
        )
    }

    fn defaults(&self) -> String {
        let mut text = format!("[defaults]\nt_end = \"{}\"\n", format_number(self.time));
        self.resolution.iter().for_each(|n| text += &format!("solver = \"grid\"\nn = {n}\n"));
        let carried = self.writer.into_iter().flat_map(Case::general_settings);
        let is_carried = |key: &str| {
            can_change_midway(key)
                || [key!(kernel), key!(timesteps), key!(seed)].contains(&key)
                || (self.has_potential && key == key!(field))
                || self.writer.is_some_and(|case| case.keys_of_places().contains(&key))
        };
        let asked = self.writer.map(|case| case.values.precision).filter(|bits| *bits != Precision::Auto);
        let precision =
            self.needs_double.then_some(Precision::Double).or(asked).map(|bits| (key!(precision), bits.name()));
        for (key, value) in carried.filter(|(key, _)| is_carried(key)).chain(precision) {
            text += &format!("{key} = \"{value}\"\n");
        }
        text
    }

    fn physics(&self) -> String {
        let mut entries = vec![("gamma", "gamma".to_owned())];
        let in_code = |value: f64, measure| self.in_units(|units| value / Written::of(units).measure(measure));
        let gravity =
            if self.may_choose_gravity() { "self_gravity".into() } else { u8::from(self.has_gravity).to_string() };
        entries.push(("gravity", gravity));
        entries.extend(self.is_isolated.then(|| ("isolated", "1".into())));
        if let Some(radius) = self.sink_radius {
            entries.extend([
                ("sink_radius", in_code(radius, Measure::Length)),
                ("sink_density", format_number(NEVER_A_SINK)),
            ]);
        }
        if let Some(speed) = self.sound_speed {
            entries.extend([("eos", "isothermal".into()), ("sound_speed", in_code(speed, Measure::Speed))]);
        }
        if let Some(units) = &self.units[0] {
            entries.extend([("length_unit", format_number(units.length)), ("mass_unit", format_number(units.mass))]);
            if units.names().is_some() || self.odd_time_unit().is_some() {
                entries.push(("time_unit", self.in_units(|units| units.as_ref().map_or(1.0, |units| units.time))));
            }
        }
        let mut text = String::from("[physics]\n");
        if let Some(writer) = self.writer {
            for (name, given) in writer.problem.physics.entries.iter().filter(|(name, _)| !name.ends_with("_unit")) {
                let is_word = ["matter", "eos"].contains(&name.as_str());
                let number = writer.formulas.condition(&writer.problem, given).ok().and_then(|own| own.constant());
                if entries.iter().all(|(own, _)| own != name) {
                    entries.push((name, number.filter(|_| !is_word).map_or(given.text.clone(), format_number)));
                }
            }
            if writer.method.drive != Drive::None {
                text += &format!(
                    "{} = {:?}\n",
                    writer.method.drive.name(),
                    writer.drive.0.each_ref().map(ToString::to_string)
                );
            }
        }
        entries.iter().for_each(|(name, value)| text += &format!("{name} = {}\n", quoted(value)));
        text
    }

    fn text(&self) -> String {
        let title = quoted(&self.name.chars().take(100).collect::<String>());
        let mut text =
            format!("title = {title}\nsummary = \"Particles from a file.\"\ndimensions = {}\n", self.corners.len());
        self.view_only.iter().for_each(|reason| text += &format!("view_only = {}\n", quoted(reason)));
        text += &[self.parameters(), self.bounds(), self.defaults(), self.physics()].concat();
        if let Some(Case { method, .. }) = self.writer.filter(|_| self.has_potential) {
            let background = [method.constants.background_x, method.constants.background_y].map(format_number);
            text += &format!("[euler]\naz = 0\nbackground = {background:?}\n");
        }
        self.fed_until.iter().for_each(|time| text += &format!("[define]\n{FED_UNTIL} = \"{time:e}\"\n"));
        if let Some(names) = self.units[0].as_ref().and_then(Units::names) {
            text += "[units]\n";
            Measure::NAMES
                .iter()
                .zip(names)
                .for_each(|(measure, name)| text += &format!("{measure} = {}\n", quoted(&name)));
        }
        text + &format!(
            "[note]\nartefact = {}\n[view]\ncontrols = [\"t_end\", \"cleaning\"]\n",
            quoted(&self.losses.join(" "))
        )
    }

    pub fn takes_double(&self, settings: &Pairs) -> bool {
        self.needs_double && !asks_for(settings, (key!(precision), "32"))
    }

    pub fn case(&self, settings: &Pairs) -> Result<Case, Error> {
        // The user has never seen this text, so its lines are not named.
        let unplaced = |error| if let Error::File { message, .. } = error { Error::file(message) } else { error };
        // The choice that `auto` leaves open has been made, and WebGPU has no double precision.
        let takes_double = self.takes_double(settings);
        let is_overruled =
            |setting: &_| takes_double && [(key!(precision), "auto"), (key!(engine), "gpu")].contains(setting);
        let settings = settings.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        let settings = settings.filter(|setting| !is_overruled(setting));
        Case::from_problem_file(&self.text()).and_then(|case| case.with(settings)).map_err(unplaced)
    }
}

pub fn asks_for(settings: &Pairs, setting: (&str, &str)) -> bool {
    settings.iter().any(|(key, value)| (key.as_str(), value.as_str()) == setting)
}
