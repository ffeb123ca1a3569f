//! An engine as the rest of the program sees it: in the case's own units, whatever its [`Frame`].

use std::borrow::Cow;

use super::{Download, Engine, Frame, Laps, Pass, Pending, Report, Start, Workload};
use crate::Error;
use crate::physics::Method;

pub struct Framed<E: ?Sized> {
    pub frame: Frame,
    pub method: Method,
    pub inner: Box<E>,
}

impl<E: Engine + ?Sized> Framed<E> {
    /// `build` is given the start as it is in its frame.
    pub fn new(start: &Start, build: impl FnOnce(&Start) -> Result<Box<E>, Error>) -> Result<Self, Error> {
        let Start { frame, method, .. } = *start;
        // The largest runs have no memory for a needless copy.
        let is_same = frame.changes_nothing()
            && start.particles.iter().all(|particle| particle.remainder.length_squared() == 0.0);
        let (particles, cells) = match is_same {
            true => (Cow::from(start.particles), Cow::from(start.cells)),
            false => (
                start.particles.iter().map(frame.particle_in(&method)).collect(),
                start.cells.iter().map(frame.cell_in(&method)).collect(),
            ),
        };
        let inner = build(&Start {
            frame: Frame::default(),
            method: frame.method_in(&method).for_particles(&particles),
            domain: frame.domain_in(&method, &start.domain),
            drive: &frame.drive_in(&method, start.drive),
            particles: &particles,
            sinks: &start.sinks.iter().map(|sink| frame.sink_in(&method, sink)).collect::<Vec<_>>(),
            cells: &cells,
            clock: frame.clock_in(&method, &start.clock),
        })?;
        Ok(Self { frame, method, inner })
    }
}

fn convert<T>(items: &mut [T], conversion: impl Fn(&T) -> T) {
    items.iter_mut().for_each(|item| *item = conversion(item));
}

impl<E: Engine + ?Sized> Engine for Framed<E> {
    fn prepare(&mut self, passes: &[Pass]) -> Pending<()> {
        self.inner.prepare(passes)
    }

    fn run(&mut self, pass: Pass) {
        self.inner.run(if let Pass::Aim(time) = pass { Pass::Aim(time / self.frame.time()) } else { pass });
    }

    fn flush(&mut self) {
        self.inner.flush();
    }

    fn report(&mut self) -> Pending<Report> {
        let (report, frame, method) = (self.inner.report(), self.frame, self.method);
        Box::pin(async move {
            let Report { clock, mut samples } = report.await?;
            convert(&mut samples, |sample| frame.sample_out(&method, sample));
            Ok(Report { clock: frame.clock_out(&method, &clock), samples })
        })
    }

    fn download(&mut self) -> Pending<Download> {
        let (download, frame, method) = (self.inner.download(), self.frame, self.method);
        Box::pin(async move {
            let mut download = download.await?;
            if !frame.changes_nothing() {
                convert(&mut download.particles, frame.particle_out(&method));
                convert(&mut download.scratch, frame.scratch_out(&method));
                convert(&mut download.sinks, |sink| frame.sink_out(&method, sink));
                convert(&mut download.cells, frame.cell_out(&method));
            }
            Ok(Download { clock: frame.clock_out(&method, &download.clock), ..download })
        })
    }

    fn workload(&mut self) -> Pending<Workload> {
        self.inner.workload()
    }

    fn start_stopwatch(&mut self) {
        self.inner.start_stopwatch();
    }

    fn stop_stopwatch(&mut self) -> Pending<Laps> {
        self.inner.stop_stopwatch()
    }

    #[cfg(test)]
    fn neighbours(&mut self) -> Vec<Vec<super::Image>> {
        self.inner.neighbours()
    }

    fn grow_lists(&mut self) -> Result<(), Error> {
        self.inner.grow_lists()
    }
}
