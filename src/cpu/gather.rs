//! The loop over neighbours.

use super::lanes::Lanes;
use super::loops::{inlined, one_of, write_to};
use super::mirrors::{Mirrors, Neighbours};
use super::store::Store;
use super::tree::offset_to;
use super::workers::batch_of;
use crate::engine::passes::{End, Globals, NeighbourSum};
use crate::physics::gradients::Gradients;
use crate::physics::pair::{Separation, pair_of, separation_of};
use crate::physics::{Method, Record};

/// Separations are worked out this many at a time, ahead of the terms that use them. In one long loop
/// the processor would mostly wait for square roots.
const STAGE: usize = 32;

impl<V: Lanes> Store<V> {
    /// Sums over each active particle's neighbours, and only when all sums are in, finishes the particles.
    /// A build for testing specialises only a pass that is hot, and leaves out the dimensions.
    pub fn gather<P: NeighbourSum>(&mut self, method: &Method, globals: &Globals<f64>) {
        let more = if P::keeps_gradients(method) { Gradients::<V>::LEN } else { 0 };
        self.in_two_phases(
            more,
            #[inline(always)]
            |store, batch, outputs| {
                // The same code each time, but in all except the last the compiler knows every choice.
                macro_rules! sum {
                    ($method:expr) => {
                        store.sum_batch::<P>(&$method, batch, outputs, more)
                    };
                    ($method:expr, in each dimension) => {
                        if const { !P::IS_HOT || cfg!(quick_build) } {
                            return sum!($method);
                        } else if $method.dimensions == 2 {
                            return sum!(Method { dimensions: 2, ..$method });
                        } else if $method.dimensions == 3 {
                            return sum!(Method { dimensions: 3, ..$method });
                        }
                    };
                }
                if const { V::IS_WORTH_SPECIALISING && (P::IS_HOT || !cfg!(quick_build)) }
                    && let Some(usual) = method.as_usual()
                {
                    sum!(usual, in each dimension);
                } else if const { V::IS_WORTH_SPECIALISING && P::IS_HOT }
                    && let Some(sharp) = method.as_sharp()
                {
                    sum!(sharp, in each dimension);
                }
                sum!({ *method });
            },
            #[inline(always)]
            |site, found| P::finish(method, site, found, globals),
        );
        if more > 0 {
            self.keep_gradients(P::Findings::<V>::LEN);
        }
    }

    #[inline(always)]
    fn sum_batch<P: NeighbourSum>(&self, method: &Method, batch: usize, outputs: &mut [V], more: usize) {
        let (shifts, mut mirrors) = (&*self.tree.shifts, Mirrors::new());
        // With no gradients, every cluster is given the one blank.
        let mask = if method.needs_gradients() { usize::MAX } else { 0 };
        let mut separations = [Separation::<V>::zeroed(); STAGE];
        for (offset, output) in outputs.chunks_exact_mut(P::Findings::<V>::LEN + more).enumerate() {
            let cluster = batch * batch_of::<V>() + offset;
            let (a, gradients_a, mut sums) =
                (&self.sites[cluster], &self.gradients[cluster & mask], P::Sums::<V>::zeroed());
            if V::bits(a.is_active()) == 0 {
                continue;
            }
            let Neighbours { list, sites, gradients } = mirrors.around(self, cluster);
            let gradients = if method.needs_gradients() { gradients } else { &gradients[..1] };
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
                    let gradients_b = gradients[(image.index() / V::LEN) & mask].map(&mut inlined(
                        #[inline(always)]
                        |lanes: &V| lanes.broadcast(image.index() % V::LEN),
                    ));
                    let pair = pair_of(method, separation, &a.fluid, &b.fluid);
                    P::add(
                        method,
                        &mut sums,
                        End { site: a, gradients: gradients_a },
                        End { site: &b, gradients: &gradients_b },
                        &pair,
                    );
                }
            }
            let (found, own_gradients) = P::conclude(method, End { site: a, gradients: gradients_a }, sums);
            write_to(output, &found);
            if more > 0 {
                write_to(&mut output[P::Findings::<V>::LEN..], &own_gradients);
            }
        }
    }

    /// Takes the active particles' gradients from the last pass's outputs, where each follows `skip` numbers.
    fn keep_gradients(&mut self, skip: usize) {
        let (sites, outputs) = (&self.sites, &self.sums);
        self.workers.map(&mut self.gradients, batch_of::<V>(), &|batch, gradients| {
            V::vectorise(
                #[inline(always)]
                || {
                    for (cluster, own_gradients) in (batch * batch_of::<V>()..).zip(gradients) {
                        let active = sites[cluster].is_active();
                        if V::bits(active) != 0 {
                            let mut slots = outputs[cluster * (skip + Gradients::<V>::LEN) + skip..].iter();
                            own_gradients.for_each_mut(&mut inlined(
                                #[inline(always)]
                                |lanes: &mut V| *lanes = V::select(active, *slots.next().unwrap_or(lanes), *lanes),
                            ));
                        }
                    }
                },
            );
        });
    }
}
