//! Mirrored copies of a cluster's neighbours. With them the loop over pairs need know nothing of walls.

use glam::DVec3;

use super::lanes::Lanes;
use super::store::Store;
use crate::engine::Image;
use crate::physics::gradients::Gradients;
use crate::physics::walls::{mirrored_gradients, mirrored_site};
use crate::physics::{Method, Site, Vec3};

/// A list, and the clusters that its entries point into.
pub struct Neighbours<'a, V> {
    pub list: &'a [Image],
    pub sites: &'a [Site<V>],
    pub gradients: &'a [Gradients<V>],
}

/// Room for one cluster's list, and for its copies.
pub struct Mirrors<V> {
    spelt: Vec<Image>,
    list: Vec<Image>,
    sites: Vec<Site<V>>,
    gradients: Vec<Gradients<V>>,
}

impl<V: Lanes> Mirrors<V> {
    pub fn new() -> Self {
        Self { spelt: Vec::new(), list: Vec::new(), sites: Vec::new(), gradients: Vec::new() }
    }

    /// The stored neighbours, or if any is seen in a wall, copies of them all.
    #[inline(never)]
    pub fn around<'a>(&'a mut self, store: &'a Store<V>, cluster: usize) -> Neighbours<'a, V> {
        let (list, mirror_of) =
            (store.lists[cluster].spelt(&mut self.spelt), |image: &Image| store.tree.mirrors[image.shift_code()]);
        if !store.domain.has_walls() || list.iter().all(|image| mirror_of(image) == DVec3::ONE) {
            return Neighbours { list, sites: &store.sites, gradients: &store.gradients };
        }
        self.list.clear();
        self.sites.clear();
        self.gradients.clear();
        for images in list.chunk_by(|a, b| a.index() / V::LEN == b.index() / V::LEN && mirror_of(a) == mirror_of(b)) {
            let (source, first) = (images[0].index() / V::LEN, self.sites.len() * V::LEN);
            self.list.extend(images.iter().map(|image| image.at_index(first + image.index() % V::LEN)));
            Self::copy(
                &store.method,
                (&mut self.sites, &mut self.gradients),
                &store.sites[source],
                store.gradients.get(source).unwrap_or(&store.gradients[0]),
                mirror_of(&images[0]),
            );
        }
        Neighbours { list: &self.list, sites: &self.sites, gradients: &self.gradients }
    }

    fn copy(
        method: &Method,
        (sites, gradients): (&mut Vec<Site<V>>, &mut Vec<Gradients<V>>),
        site: &Site<V>,
        own_gradients: &Gradients<V>,
        mirror: DVec3,
    ) {
        V::vectorise(
            #[inline(always)]
            || {
                let mirror = Vec3::of(mirror);
                sites.push(mirrored_site(method, site, mirror));
                gradients.push(mirrored_gradients(method, own_gradients, mirror));
            },
        );
    }
}
