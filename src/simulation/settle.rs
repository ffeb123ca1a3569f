//! Steps that have been queued and not yet reported, and how a run catches up with them.

use super::Run;
use crate::Error;
use crate::engine::{Download, Pending, Report};

#[derive(Default)]
pub struct Stream {
    pub report: Option<Pending<Report>>,
    /// Steps queued beyond the last report that has arrived.
    pub ahead: u32,
    /// When the awaited report was asked for. The wait counts as time spent stepping.
    #[cfg(any(target_arch = "wasm32", test))]
    pub asked: Option<web_time::Instant>,
    pub under_way: Option<super::leap::UnderWay>,
    /// Those that `Run::leap` has taken.
    pub leaps: u32,
}

impl Run {
    /// The time that the queued steps should reach.
    pub fn estimated_time(&self) -> f64 {
        self.time_of_leap().unwrap_or(self.clock.time + f64::from(self.stream.ahead) * self.clock.stable_dt)
    }

    /// The particles after whatever has been queued. The run's own clock is the more exact, unless it is behind.
    pub(super) fn late_download(&mut self) -> Pending<Download> {
        let (download, clock) = (self.engine.download(), (self.stream.ahead == 0).then_some(self.clock));
        let clock = clock.map(|clock| crate::engine::Clock { time: self.estimated_time(), ..clock });
        Box::pin(async move { download.await.map(|own| Download { clock: clock.unwrap_or(own.clock), ..own }) })
    }

    /// Waits for streamed steps, so that the clock is the engine's own again.
    pub async fn settle(&mut self) -> Result<(), Error> {
        // Boxed, as a meeting may bring an event, which settles in its turn.
        Box::pin(self.meet()).await?;
        // Both reports are on their way before either is waited for.
        let latest = (std::mem::take(&mut self.stream.ahead) > 0).then(|| self.engine.report());
        if let Some(report) = self.stream.report.take() {
            let report = report.await?;
            self.absorb(report);
        }
        match latest {
            Some(report) => self.check_from(report).await,
            None => Ok(()),
        }
    }
}
