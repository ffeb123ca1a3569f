//! The loop over neighbours.

use super::lanes::Lanes;
use super::loops::{inlined, one_of, write_to};
use super::mirrors::{Mirrors, Neighbours};
use super::store::Store;
use super::tree::offset_to;
use super::workers::batch_of;
use crate::physics::matrix_gradients::corrected;
use crate::physics::pair::{Separation, pair_of, separation_of};
use crate::physics::survey::Survey;
use crate::physics::{Method, Pair, Record, Site};

/// Separations are worked out this many at a time, ahead of the terms that use them. In one long loop
/// the processor would mostly wait for square roots.
const STAGE: usize = 32;

/// One end of a pair.
pub struct End<'a, V> {
    pub site: &'a Site<V>,
    pub survey: &'a Survey<V>,
}

impl<V: Lanes> Store<V> {
    /// Sums over each waking particle's neighbours with `add(method, sums, a, b, pair)`, and only
    /// when all sums are in, applies them with `finish`. A pair beyond both kernels has zero slopes.
    pub fn gather<S: Record<V>>(
        &mut self,
        method: &Method,
        add: impl Fn(&Method, &mut S, &Site<V>, &Site<V>, &Pair<V>) + Sync,
        finish: impl Fn(&mut Site<V>, &S) + Sync,
    ) {
        self.gather_as::<false, _>(method, add, finish);
    }

    /// As `gather`, with a say in whether the pass `IS_HOT`.
    pub fn gather_as<const IS_HOT: bool, S: Record<V>>(
        &mut self,
        method: &Method,
        add: impl Fn(&Method, &mut S, &Site<V>, &Site<V>, &Pair<V>) + Sync,
        finish: impl Fn(&mut Site<V>, &S) + Sync,
    ) {
        self.gather_fully::<IS_HOT, _, _>(
            method,
            false,
            #[inline(always)]
            |method, sums, a, b, pair| {
                add(method, sums, a.site, b.site, &corrected(method, pair, &a.survey.inverse, &b.survey.inverse))
            },
            #[inline(always)]
            |_, _, sums| (sums, Survey::zeroed()),
            finish,
        );
    }

    /// As `gather`, but `add` sees the surveys, and pairs that are not corrected yet. `conclude` boils the
    /// sums down, so that less must be stored meanwhile, and gives a survey, which is kept if `is_surveying`.
    /// A pass that `IS_HOT` is compiled for the sharp scheme's choices too, and for two and three dimensions. A build
    /// for testing specialises no other, and leaves out the dimensions.
    pub fn gather_fully<const IS_HOT: bool, S: Record<V>, T: Record<V>>(
        &mut self,
        method: &Method,
        is_surveying: bool,
        add: impl Fn(&Method, &mut S, End<V>, End<V>, &Pair<V>) + Sync,
        conclude: impl Fn(&Method, End<V>, S) -> (T, Survey<V>) + Sync,
        finish: impl Fn(&mut Site<V>, &T) + Sync,
    ) {
        let more = if is_surveying { Survey::<V>::LEN } else { 0 };
        self.in_two_phases(
            more,
            #[inline(always)]
            |store, batch, outputs| {
                // The same code each time, but in all except the last the compiler knows every choice.
                macro_rules! sum {
                    ($method:expr) => {
                        store.sum_batch(&$method, batch, outputs, more, &add, &conclude)
                    };
                    ($method:expr, in each dimension) => {
                        if const { !IS_HOT || cfg!(quick_build) } {
                            return sum!($method);
                        } else if $method.dimensions == 2 {
                            return sum!(Method { dimensions: 2, ..$method });
                        } else if $method.dimensions == 3 {
                            return sum!(Method { dimensions: 3, ..$method });
                        }
                    };
                }
                if const { V::IS_WORTH_SPECIALISING && (IS_HOT || !cfg!(quick_build)) }
                    && let Some(usual) = method.as_usual()
                {
                    sum!(usual, in each dimension);
                } else if const { V::IS_WORTH_SPECIALISING && IS_HOT }
                    && let Some(sharp) = method.as_sharp()
                {
                    sum!(sharp, in each dimension);
                }
                sum!({ *method });
            },
            finish,
        );
        if is_surveying {
            self.keep_surveys(T::LEN);
        }
    }

    #[inline(always)]
    fn sum_batch<S: Record<V>, T: Record<V>>(
        &self,
        method: &Method,
        batch: usize,
        outputs: &mut [V],
        more: usize,
        add: &impl Fn(&Method, &mut S, End<V>, End<V>, &Pair<V>),
        conclude: &impl Fn(&Method, End<V>, S) -> (T, Survey<V>),
    ) {
        let (shifts, mut mirrors) = (&*self.tree.shifts, Mirrors::new());
        // With no surveys, every cluster is given the one blank.
        let mask = if method.is_surveyed() { usize::MAX } else { 0 };
        let mut separations = [Separation::<V>::zeroed(); STAGE];
        for (offset, output) in outputs.chunks_exact_mut(T::LEN + more).enumerate() {
            let cluster = batch * batch_of::<V>() + offset;
            let (a, survey_a, mut sums) = (&self.sites[cluster], &self.surveys[cluster & mask], S::zeroed());
            if V::bits(a.is_awake()) == 0 {
                continue;
            }
            let Neighbours { list, sites, surveys } = mirrors.around(self, cluster);
            let surveys = if method.is_surveyed() { surveys } else { &surveys[..1] };
            for images in list.chunks(STAGE) {
                for (separation, &image) in separations.iter_mut().zip(images) {
                    let b = one_of(sites, image).fluid;
                    let mut offset = offset_to(a.fluid.x, b.x, image, shifts);
                    if method.splits_positions() {
                        offset += a.particle.remainder - one_of(sites, image).particle.remainder;
                    }
                    *separation = separation_of(method, offset, &a.fluid, &b);
                }
                for (separation, &image) in separations.iter().zip(images) {
                    let b = one_of(sites, image);
                    let survey_b = surveys[(image.index() / V::LEN) & mask].map(&mut inlined(
                        #[inline(always)]
                        |lanes: &V| lanes.broadcast(image.index() % V::LEN),
                    ));
                    let pair = pair_of(method, separation, &a.fluid, &b.fluid);
                    add(
                        method,
                        &mut sums,
                        End { site: a, survey: survey_a },
                        End { site: &b, survey: &survey_b },
                        &pair,
                    );
                }
            }
            let (found, survey) = conclude(method, End { site: a, survey: survey_a }, sums);
            write_to(output, &found);
            if more > 0 {
                write_to(&mut output[T::LEN..], &survey);
            }
        }
    }

    /// Takes the waking particles' surveys from the last pass's outputs, where each follows `skip` numbers.
    fn keep_surveys(&mut self, skip: usize) {
        let (sites, outputs) = (&self.sites, &self.sums);
        self.workers.map(&mut self.surveys, batch_of::<V>(), &|batch, surveys| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (cluster, survey) in (batch * batch_of::<V>()..).zip(surveys) {
                        let awake = sites[cluster].is_awake();
                        if V::bits(awake) != 0 {
                            let mut slots = outputs[cluster * (skip + Survey::<V>::LEN) + skip..].iter();
                            survey.for_each_mut(&mut inlined(
                                #[inline(always)]
                                |lanes: &mut V| *lanes = V::select(awake, *slots.next().unwrap_or(lanes), *lanes),
                            ));
                        }
                    }
                },
            );
        });
    }
}
