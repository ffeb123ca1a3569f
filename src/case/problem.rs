//! The problem file: what its TOML may hold. `docs/problem-files.md` describes it for authors.

use serde::Deserialize;

use super::built_in;
use super::entry::{Entries, Entry, find};
use super::keys::{LINK_KEYS, Scheme, is_link_key, key};
use super::sections::{Bounds, Euler, Note, Parameter, Physics, Reference, Region, View, canonical_field};
use crate::Error;
use crate::error::excerpt;
use crate::formula::Scope;
use crate::physics::{Choice, Drive};

pub const MAX_FILE_BYTES: usize = 100_000;
const FORMAT_VERSION: u32 = 1;
/// A parameter hides any key of its name. It may not hide these, through which a link varies and checks the others.
const ABOUT_SETTINGS: [&str; 4] = [key!(then), key!(compare), key!(sweep), key!(moment)];
/// Nor these, which the page sets or reads with controls of its own.
const OF_THE_PAGE: [&str; 19] = [
    key!(engine),
    key!(show),
    key!(view),
    key!(scale),
    key!(range),
    key!(zoom),
    key!(center),
    key!(follow),
    key!(slice),
    key!(turn),
    key!(tilt),
    key!(cut),
    key!(analysis),
    key!(average_from),
    key!(lesson),
    key!(speed),
    key!(loop),
    key!(paused),
    key!(embed),
];

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Problem {
    version: Option<u32>,
    /// A built-in problem that gives whatever this file leaves out.
    extends: Option<Entry>,
    pub title: String,
    pub summary: String,
    /// A built-in problem's heading in the gallery, and its place there.
    pub group: String,
    pub order: u32,
    pub dimensions: Option<Entry>,
    pub note: Note,
    pub defaults: Entries,
    /// What the problem chooses for the parts of the thesis's scheme, and not for the sharp one's.
    pub thesis_defaults: Entries,
    #[serde(rename = "parameter")]
    pub parameters: Vec<Parameter>,
    pub define: Entries,
    pub physics: Physics,
    /// These two are for particles from a file: the units that it names, and why they cannot be moved.
    pub units: Option<Entries>,
    pub view_only: Option<String>,
    #[serde(rename = "box")]
    pub bounds: Option<Bounds>,
    #[serde(rename = "region")]
    pub regions: Vec<Region>,
    pub fields: Entries,
    pub euler: Option<Euler>,
    pub view: View,
    pub reference: Option<Reference>,
    #[serde(skip)]
    source: String,
}

impl Problem {
    pub fn parse(source: &str) -> Result<Self, Error> {
        if source.len() > MAX_FILE_BYTES {
            return Err(Error::file(format!("a problem file may have at most {MAX_FILE_BYTES} bytes")));
        }
        // Text copied from a chat may come in a Markdown fence, which as a comment moves no line.
        let is_fence = |line: &str| line.starts_with("```");
        let unfenced: String =
            source.split_inclusive('\n').map(|line| line.replacen('`', "#", usize::from(is_fence(line)))).collect();
        let mut problem: Self = toml::from_str(&unfenced).map_err(|error| Error::File {
            line: error.span().map(|span| line_at(source, span.start)),
            message: error.message().lines().collect::<Vec<_>>().join(": "),
        })?;
        problem.source = source.to_owned();
        if let Some(version) = problem.version.filter(|version| *version > FORMAT_VERSION) {
            return Err(Error::file(format!("this problem file has version {version}, and needs a newer psiwave")));
        }
        if let Some(base) = problem.extends.take() {
            let text = built_in::source(&base.text).map_err(|error| problem.fault(&base, error.to_string()))?;
            // Leading space puts the base's entries beyond this file, where no line is blamed.
            problem.inherit(Self::parse(&format!("{}{text}", " ".repeat(source.len())))?);
        }
        problem.check_names()?;
        Ok(problem)
    }

    fn inherit(&mut self, mut base: Self) {
        // A field may be given anew under another of its names, as u is for p.
        let is_given = |name: &str| self.fields.keys().any(|own| canonical_field(own) == canonical_field(name));
        base.fields.retain(|name, _| !is_given(name));
        // What the base gives one of our keys is no default for a parameter that hides it.
        base.defaults.retain(|name, _| !(is_link_key(name) && self.has_parameter(name)));
        for (own, inherited) in [
            (&mut self.defaults, base.defaults),
            (&mut self.thesis_defaults, base.thesis_defaults),
            (&mut self.define, base.define),
            (&mut self.fields, base.fields),
            (&mut self.physics.entries, base.physics.entries),
        ] {
            *own = inherited.into_iter().chain(std::mem::take(own)).collect();
        }
        base.parameters.retain(|inherited| self.parameters.iter().all(|own| own.key.text != inherited.key.text));
        self.parameters.splice(0..0, base.parameters);
        self.physics.acceleration = self.physics.acceleration.take().or(base.physics.acceleration);
        self.physics.flow = self.physics.flow.take().or(base.physics.flow);
        self.dimensions = self.dimensions.take().or(base.dimensions);
        self.bounds = self.bounds.take().or(base.bounds);
        self.euler = self.euler.take().or(base.euler);
        self.reference = self.reference.take().or(base.reference);
        if self.regions.is_empty() {
            self.regions = base.regions;
        }
        let (own, inherited) = (&mut self.view, base.view);
        own.along = own.along.take().or(inherited.along);
        own.growth = own.growth.take().or(inherited.growth);
        own.plot = own.plot.take().or(inherited.plot);
        own.ranges = inherited.ranges.into_iter().chain(std::mem::take(&mut own.ranges)).collect();
        own.comparisons = inherited.comparisons.into_iter().chain(std::mem::take(&mut own.comparisons)).collect();
        own.showpieces = inherited.showpieces.into_iter().chain(std::mem::take(&mut own.showpieces)).collect();
        if own.controls.is_empty() {
            own.controls = inherited.controls;
        }
    }

    pub(super) fn named_scheme(&self) -> Option<Scheme> {
        let entry = find(&self.defaults, key!(scheme)).filter(|_| !self.has_parameter(key!(scheme)))?;
        Scheme::named(&entry.text.trim().to_ascii_lowercase())
    }

    /// Whether the key `lattice` has any region to act on.
    pub(super) fn leaves_a_lattice(&self, dimensions: usize) -> bool {
        dimensions > 1 && self.regions.iter().any(|region| region.lattice.is_none() && region.equal_along.is_none())
    }

    fn check_names(&self) -> Result<(), Error> {
        let parameters = self.parameters.iter().map(|parameter| (&parameter.key.text, &parameter.key));
        let mut seen: Vec<String> = [key!(n), key!(t_end)].map(String::from).into();
        for (name, entry) in parameters.chain(&self.define) {
            let lower = name.to_ascii_lowercase();
            let is_word = lower.starts_with(|c: char| c.is_ascii_lowercase())
                && lower.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if !is_word {
                return Err(self.fault(entry, format!("\"{}\" is no name: use letters, digits and _", excerpt(name))));
            }
            if Scope::is_reserved(&lower) || seen.contains(&lower) {
                return Err(self.fault(entry, format!("the name {name} is already in use")));
            }
            seen.push(lower);
        }
        let is_taken = |name: &str| LINK_KEYS.iter().chain(&ABOUT_SETTINGS).chain(&OF_THE_PAGE).any(|own| *own == name);
        match self.parameters.iter().find(|parameter| is_taken(&parameter.key.text.to_ascii_lowercase())) {
            Some(clash) => Err(self.fault(
                &clash.key,
                format!(
                    "links and the page cannot do without the key {}; give the parameter another name",
                    clash.key.text
                ),
            )),
            None => Ok(()),
        }
    }

    /// Which of the two the file gives, and its formulas.
    pub fn drive(&self) -> (Drive, &[Entry]) {
        match (&self.physics.flow, &self.physics.acceleration) {
            (Some(flow), _) => (Drive::Flow, flow),
            (None, Some(acceleration)) => (Drive::Acceleration, acceleration),
            (None, None) => (Drive::None, &[]),
        }
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter.key.text.eq_ignore_ascii_case(name))
    }

    /// Whether a name stands in any formula that shapes the particles or their equations.
    pub fn mentions(&self, name: &str) -> bool {
        let of_regions = self.regions.iter().flat_map(|region| {
            let lists = [&region.min, &region.max, &region.count].into_iter().flatten().flatten();
            lists
                .chain(
                    [&region.inside, &region.held, &region.mass, &region.stretch, &region.equal_masses]
                        .into_iter()
                        .flatten(),
                )
                .chain(region.fields.values())
        });
        let of_box = self.bounds.iter().flat_map(|bounds| bounds.min.iter().chain(&bounds.max));
        let of_euler = self.euler.iter().flat_map(|euler| euler.background.iter().flatten().chain([&euler.az]));
        let named =
            [&self.define, &self.physics.entries, &self.fields, &self.defaults].into_iter().flat_map(Entries::values);
        let entries = named.chain(self.parameters.iter().map(|parameter| &parameter.default));
        let mut words = entries
            .chain(of_regions)
            .chain(of_box)
            .chain(self.drive().1)
            .chain(of_euler)
            .flat_map(|entry| entry.text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        words.any(|word| word.eq_ignore_ascii_case(name))
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    pub fn check_not_flag(&self, entry: &Entry) -> Result<(), Error> {
        if entry.is_flag { Err(self.fault(entry, "this entry takes a value, and not true or false")) } else { Ok(()) }
    }

    /// An error that points at `entry`'s line.
    pub fn fault(&self, entry: &Entry, message: impl Into<String>) -> Error {
        let line = (entry.offset < self.source.len()).then(|| line_at(&self.source, entry.offset));
        Error::File { line, message: message.into() }
    }
}

fn line_at(source: &str, offset: usize) -> usize {
    1 + source.bytes().take(offset).filter(|byte| *byte == b'\n').count()
}
