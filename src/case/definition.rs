//! What a case holds.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::events::Event;
use super::keys::{self, Values, key_named};
use super::link::Pairs;
use super::moment::SharedMoment;
use super::problem::Problem;
use super::schema;
use super::settings::{self, Formulas, Setting};
use super::units::{Unit, Units, Written};
use super::view::{Projection, View};
use crate::Error;
use crate::engine::Domain;
use crate::formula::VectorFormula;
use crate::physics::Method;

/// A problem with every setting resolved and checked. It fixes the result of a run.
#[derive(Clone)]
pub struct Case {
    pub(super) name: String,
    pub(crate) problem: Arc<Problem>,
    pub(crate) settings: Vec<Setting>,
    /// Our keys whose names the problem's parameters have taken.
    pub(crate) hidden: Vec<Setting>,
    pub(crate) values: Values,
    pub(crate) formulas: Formulas,
    pub(crate) method: Method,
    pub(crate) domain: Domain,
    pub(crate) drive: VectorFormula,
    /// The corners of the problem's box.
    pub(crate) bounds: [DVec3; 2],
    pub(crate) units: Option<Units>,
    pub(crate) events: Vec<Event>,
    pub(super) t_end: f64,
}

impl Case {
    /// The problem's name, or `custom` for a problem file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The time at which a run of this case ends.
    pub fn t_end(&self) -> f64 {
        self.t_end
    }

    /// Every key with its value, whether given or default.
    pub fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings.iter().map(|setting| (setting.key.as_str(), setting.value.as_str()))
    }

    pub(crate) fn written(&self) -> Written<'_> {
        Written::of(&self.units)
    }

    pub(crate) fn uses_seed(&self) -> bool {
        let is_scattered = self.problem.regions.iter().any(|region| region.equal_masses.is_some());
        self.method.has_stirring() || is_scattered || self.problem.mentions("random")
    }

    pub(crate) fn given(&self) -> Pairs {
        self.settings
            .iter()
            .filter(|setting| setting.given)
            .map(|setting| (setting.key.clone(), setting.value.clone()))
            .collect()
    }

    /// It is in code units.
    pub(crate) fn shared_moment(&self) -> Result<Option<SharedMoment>, Error> {
        let moment = SharedMoment::parse(&self.values.moment).map_err(|message| Error::setting("moment", message))?;
        Ok(moment.map(|moment| moment.in_code_units(self.written())))
    }

    /// The key that all problems share, unless this problem has a parameter of its name.
    pub(crate) fn general_key(&self, name: &str) -> Option<&'static schema::Key> {
        key_named(name).filter(|_| !self.problem.has_parameter(name))
    }

    /// Each key that all problems share, with its value, even if it is hidden.
    pub(crate) fn general_settings(&self) -> impl Iterator<Item = (&str, &str)> {
        keys::KEYS.iter().map(|key| (key.name, self.text_of(key.name)))
    }

    /// The text of a key that the user has named, and that this case has. Our own code reads `values` and `method`.
    pub(crate) fn value(&self, key: &str) -> &str {
        &self.settings.iter().find(|setting| setting.key == key).expect("the case has this key").value
    }

    /// One of our keys as a link would have it.
    pub(crate) fn text_of(&self, key: &str) -> &str {
        settings::text_of(&self.settings, &self.hidden, key)
    }

    /// The unit that a view's values are shown in.
    pub(crate) fn unit_of(&self, view: &View) -> Unit {
        self.units.as_ref().map_or_else(Unit::none, |units| match view.projection {
            Projection::Schlieren => units.of_gradient(view.quantity),
            projection => units.of(view.quantity, projection == Projection::Integral),
        })
    }

    pub(crate) fn view(&self) -> View {
        let values = &self.values;
        View {
            quantity: values.show,
            projection: values.view,
            scale: values.scale,
            colours: values.colors,
            range: values.range,
            follows: values.follow,
            focus: None,
            zoom: values.zoom,
            centre: values.center.map(DVec2::from),
            slice: values.slice,
            turn: values.turn,
            tilt: values.tilt,
            lines: values.lines,
            texture: values.texture,
            arrows: values.arrows,
            particles: values.particles,
        }
    }
}
