//! The compute pipelines of a device, each known by its text.

use std::cell::RefCell;
use std::collections::HashMap;

use super::Gpu;

/// Pipelines to keep before starting afresh. A method has about 25, and shares most with others.
const MOST_KEPT: usize = 200;
/// `www/worker/webgpu.ts` compiles a pipeline with this label in the background, and hands it over
/// when it is asked for again. Its module's compilation info comes once it is ready.
const AHEAD: &str = "ahead";

#[derive(Default)]
pub struct Pipelines(RefCell<HashMap<String, (wgpu::ShaderModule, Option<wgpu::ComputePipeline>)>>);

impl Gpu {
    pub fn module(&self, source: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
    }

    fn compile(&self, module: &wgpu::ShaderModule, entry: &str, label: &str) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(label),
            layout: Some(&self.layout),
            module,
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        })
    }

    /// Compiles an entry point, unless one with the same text has been.
    pub(super) fn pipeline(&self, source: String, entry: &str) -> wgpu::ComputePipeline {
        let mut kept = self.pipelines.0.borrow_mut();
        let (module, pipeline) = kept.entry(source).or_insert_with_key(|source| (self.module(source), None));
        pipeline.get_or_insert_with(|| self.compile(module, entry, entry)).clone()
    }

    /// In a browser, compiles entry points side by side without holding up the page.
    pub(super) fn compile_ahead(&self, sources: Vec<(String, &str)>) -> impl Future<Output = ()> + use<> {
        let (mut kept, mut compiling) = (self.pipelines.0.borrow_mut(), Vec::new());
        if kept.len() > MOST_KEPT {
            kept.clear();
        }
        for (source, entry) in sources {
            if cfg!(target_arch = "wasm32") && !kept.contains_key(&source) {
                let module = self.module(&source);
                self.compile(&module, entry, AHEAD);
                compiling.push(module.clone());
                kept.insert(source, (module, None));
            }
        }
        async move {
            for module in compiling {
                module.get_compilation_info().await;
            }
        }
    }
}
