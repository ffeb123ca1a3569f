//! The compute pipelines of a device, each known by its text.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use wgpu::{BindingType, BufferBindingType, ShaderStages};

use super::access::Access;
use super::{Gpu, bind_group_layout};

/// Pipelines to keep before starting afresh. A method has about 25, and shares most with others.
const MOST_KEPT: usize = 200;
/// `www/worker/webgpu.ts` compiles a pipeline with this label in the background, and hands it over
/// when it is asked for again. Its module's compilation info comes once it is ready.
const AHEAD: &str = "ahead";

/// A run's buffers start with its two uniforms.
const UNIFORMS: u32 = 2;
const STORAGE_BUFFERS: u32 = 8;

#[derive(Default)]
pub struct Pipelines {
    by_text: RefCell<HashMap<String, Compiled>>,
    layouts: RefCell<BTreeMap<Access, Layouts>>,
}

struct Compiled {
    module: wgpu::ShaderModule,
    access: Access,
    pipeline: Option<wgpu::ComputePipeline>,
}

#[derive(Clone)]
pub struct Layouts {
    /// That of group 0, which has a run's buffers. Group 1 has a dispatch's call.
    pub bindings: wgpu::BindGroupLayout,
    pipeline: wgpu::PipelineLayout,
}

pub fn buffer_binding(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

impl Gpu {
    pub(super) fn layouts(&self, access: Access) -> Layouts {
        let make = || {
            let kind = |binding| match binding {
                ..UNIFORMS => BufferBindingType::Uniform,
                _ => BufferBindingType::Storage { read_only: !access.writes(binding) },
            };
            let types: Vec<_> = (0..UNIFORMS + STORAGE_BUFFERS).map(kind).map(buffer_binding).collect();
            let bindings = bind_group_layout(&self.device, ShaderStages::COMPUTE, &types);
            let pipeline = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&bindings), Some(&self.call_binding)],
                ..Default::default()
            });
            Layouts { bindings, pipeline }
        };
        self.pipelines.layouts.borrow_mut().entry(access).or_insert_with(make).clone()
    }

    fn parse(&self, source: &str) -> Compiled {
        let (access, source) = Access::narrowed(source);
        Compiled { module: self.module(&source), access, pipeline: None }
    }

    pub fn module(&self, source: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
    }

    fn compile(&self, Compiled { module, access, .. }: &Compiled, entry: &str, label: &str) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(label),
            layout: Some(&self.layouts(*access).pipeline),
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
    pub(super) fn pipeline(&self, source: String, entry: &str) -> (wgpu::ComputePipeline, Access) {
        let mut kept = self.pipelines.by_text.borrow_mut();
        let own = kept.entry(source).or_insert_with_key(|source| self.parse(source));
        let pipeline = own.pipeline.take().unwrap_or_else(|| self.compile(own, entry, entry));
        (own.pipeline.insert(pipeline).clone(), own.access)
    }

    /// In a browser, compiles entry points side by side without holding up the page.
    pub(super) fn compile_ahead(&self, sources: Vec<(String, &str)>) -> impl Future<Output = ()> + use<> {
        let (mut kept, mut compiling) = (self.pipelines.by_text.borrow_mut(), Vec::new());
        if kept.len() > MOST_KEPT {
            kept.clear();
        }
        for (source, entry) in sources {
            if cfg!(target_arch = "wasm32") && !kept.contains_key(&source) {
                let own = self.parse(&source);
                self.compile(&own, entry, AHEAD);
                compiling.push(own.module.clone());
                kept.insert(source, own);
            }
        }
        async move {
            for module in compiling {
                module.get_compilation_info().await;
            }
        }
    }
}
