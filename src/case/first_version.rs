//! Version 1 of links had other defaults. Their names are added to such a link, which is then one of today's.

use super::entry::find;
use super::keys::{DefaultLattice, Scheme, key};
use super::link::Pairs;
use super::problem::Problem;
use crate::physics::{Choice, Solver};

/// Adds the settings that version 1 of links took for granted: the thesis's scheme, and square lattices.
/// A built-in problem that was sharp then must go on naming that scheme, though it is now the default.
pub(super) fn name_first_defaults(problem: &Problem, dimensions: usize, given: &mut Pairs) {
    let word = |text: &str| text.trim().to_ascii_lowercase();
    let asked = |key: &str| given.iter().rfind(|(own, _)| own == key).map(|(_, value)| word(value));
    let own = |key: &str| find(&problem.defaults, key).map(|entry| word(&entry.text));
    let own_scheme = problem.named_scheme().unwrap_or(Scheme::Thesis);
    let scheme = asked(key!(scheme)).and_then(|name| Scheme::named(&name)).unwrap_or(own_scheme);
    let mut wanted = Vec::new();
    wanted.extend(problem.named_scheme().is_none().then_some((key!(scheme), scheme.name())));
    let had_square = problem.leaves_a_lattice(dimensions) && own(key!(lattice)).is_none();
    wanted.extend(had_square.then_some((key!(lattice), DefaultLattice::Square.name())));
    // A file that named no scheme had made its own choices for the thesis's alone.
    let gave_way = |key: &&str| own(key).is_some_and(|own| !scheme.keeps(key, &own, Some(own_scheme)));
    let parts = Scheme::parts().filter(|_| problem.named_scheme().is_none()).filter(gave_way);
    wanted.extend(parts.filter_map(|key| Some((key, scheme.part(key)?))));
    wanted.retain(|(key, _)| asked(key).is_none() && !problem.has_parameter(key));

    let solver = asked(key!(solver)).or(own(key!(solver))).filter(|_| !problem.has_parameter(key!(solver)));
    if solver.as_deref() != Some(Solver::Grid.name()) {
        return given.extend(wanted.into_iter().map(|(key, value)| (key.into(), value.into())));
    }
    // A grid takes none of these, but particles may be compared with it.
    let with_wanted = |variant: &str| {
        let words: Vec<_> = variant.split(':').map(word).collect();
        let is_particles = words.iter().any(|own| own == Solver::Particles.name());
        let lacking = wanted.iter().filter(|(key, _)| is_particles && words.iter().all(|own| own != key));
        lacking.fold(variant.to_owned(), |variant, (key, value)| format!("{variant}:{key}:{value}"))
    };
    for (_, variants) in given.iter_mut().filter(|(key, _)| key == key!(compare)) {
        *variants = variants.split(',').map(with_wanted).collect::<Vec<_>>().join(",");
    }
}
