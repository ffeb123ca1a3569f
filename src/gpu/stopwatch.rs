//! Times each dispatch by the device's own clock.

use std::collections::BTreeMap;

use super::Gpu;
use super::dispatches::Dispatch;
use crate::engine::{Laps, Pending};

#[derive(Default)]
pub struct Stopwatch {
    /// Each submission's entry points, and the two timestamps of each.
    submissions: Vec<(Vec<&'static str>, Pending<Vec<u8>>)>,
}

impl Stopwatch {
    /// `None` if the device has no timestamps.
    pub fn on(gpu: &Gpu) -> Option<Self> {
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(Self::default)
    }

    /// Submits the dispatches, each in a pass of its own, as WebGPU stamps only the ends of a pass.
    pub fn submit(
        &mut self,
        gpu: &Gpu,
        dispatches: &[Dispatch],
        mut record: impl FnMut(&mut wgpu::ComputePass, &Dispatch),
    ) {
        let count = 2 * dispatches.len() as u32;
        let query_set = &gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
            label: None,
            ty: wgpu::QueryType::Timestamp,
            count,
        });
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        for (dispatch, first) in dispatches.iter().zip((0..).step_by(2)) {
            let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            });
            record(
                &mut encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes }),
                dispatch,
            );
        }
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        let stamps = gpu.buffer(u64::from(count * wgpu::QUERY_SIZE), usage);
        encoder.resolve_query_set(query_set, 0..count, &stamps, 0);
        gpu.queue.submit([encoder.finish()]);
        let entries = dispatches.iter().map(|dispatch| dispatch.parts[0].0).collect();
        self.submissions.push((entries, gpu.read(&stamps, stamps.size())));
    }

    pub fn stop(self, gpu: &Gpu) -> Pending<Laps> {
        let seconds_a_tick = f64::from(gpu.queue.get_timestamp_period()) * 1e-9;
        Box::pin(async move {
            let mut laps = BTreeMap::new();
            for (entries, bytes) in self.submissions {
                let stamps: Vec<[u64; 2]> = bytemuck::pod_collect_to_vec(&bytes.await?);
                for (entry, [began, ended]) in entries.into_iter().zip(stamps) {
                    // A device may reset its counter at any time.
                    *laps.entry(entry).or_default() += ended.saturating_sub(began) as f64 * seconds_a_tick;
                }
            }
            Ok(laps)
        })
    }
}
