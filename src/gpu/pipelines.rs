//! The compute pipelines of a device, each known by its text.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use wgpu::{BindingType, BufferBindingType, ShaderStages};

use super::access::Access;
use super::shader::Shader;
use super::{Gpu, bind_group_layout};

/// Pipelines to keep before starting afresh. A method has about 25, and shares most with others.
const MOST_KEPT: usize = 200;

/// A run's buffers start with its two uniforms.
const UNIFORMS: u32 = 2;
const STORAGE_BUFFERS: u32 = 8;

#[derive(Default)]
pub struct Pipelines {
    by_text: RefCell<HashMap<String, Rc<Compiled>>>,
    layouts: RefCell<BTreeMap<Access, Layouts>>,
}

struct Compiled {
    device: wgpu::Device,
    module: wgpu::ShaderModule,
    access: Access,
    layout: wgpu::PipelineLayout,
    pipeline: OnceCell<wgpu::ComputePipeline>,
}

impl Compiled {
    fn compile(&self) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&self.layout),
            module: &self.module,
            entry_point: Some("main"),
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        })
    }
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

/// Those of group 0, in order.
fn buffer_types(access: Access) -> impl Iterator<Item = BufferBindingType> {
    (0..UNIFORMS + STORAGE_BUFFERS).map(move |binding| match binding {
        ..UNIFORMS => BufferBindingType::Uniform,
        _ => BufferBindingType::Storage { read_only: !access.writes(binding) },
    })
}

impl Gpu {
    pub(super) fn layouts(&self, access: Access) -> Layouts {
        let make = || {
            let types: Vec<_> = buffer_types(access).map(buffer_binding).collect();
            let bindings = bind_group_layout(&self.device, ShaderStages::COMPUTE, &types);
            let pipeline = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&bindings), Some(&self.call_binding)],
                ..Default::default()
            });
            Layouts { bindings, pipeline }
        };
        self.pipelines.layouts.borrow_mut().entry(access).or_insert_with(make).clone()
    }

    fn parse(&self, source: &str, access: Access) -> Rc<Compiled> {
        Rc::new(Compiled {
            device: self.device.clone(),
            module: self.module(source),
            access,
            layout: self.layouts(access).pipeline,
            pipeline: OnceCell::new(),
        })
    }

    pub fn module(&self, source: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
    }

    /// Compiles a shader, unless one with the same text has been.
    pub(super) fn pipeline(&self, Shader { text, access }: Shader) -> (wgpu::ComputePipeline, Access) {
        let mut kept = self.pipelines.by_text.borrow_mut();
        let shader = kept.entry(text).or_insert_with_key(|text| self.parse(text, access));
        (shader.pipeline.get_or_init(|| shader.compile()).clone(), shader.access)
    }

    /// In a browser, compiles shaders side by side without holding up the page.
    pub(super) fn compile_ahead(&self, shaders: Vec<Shader>) -> impl Future<Output = ()> + use<> {
        let (mut kept, mut compiling) = (self.pipelines.by_text.borrow_mut(), Vec::new());
        if kept.len() > MOST_KEPT {
            kept.clear();
        }
        for Shader { text, access } in shaders {
            if cfg!(target_arch = "wasm32") && !kept.contains_key(&text) {
                let shader = self.parse(&text, access);
                compiling.push(in_background(shader.clone(), &text));
                kept.insert(text, shader);
            }
        }
        async move {
            for shader in compiling {
                shader.await;
            }
        }
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn in_background(_: Rc<Compiled>, _: &str) -> impl Future<Output = ()> + use<> {
    std::future::ready(())
}

/// wgpu has only the call that compiles at once, which holds up all that the browser draws meanwhile. So the
/// browser's own device compiles, and wgpu is then handed the result.
#[cfg(target_arch = "wasm32")]
fn in_background(shader: Rc<Compiled>, source: &str) -> impl Future<Output = ()> + use<> {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "/www/worker/webgpu.ts")]
    extern "C" {
        #[wasm_bindgen(js_name = compileInBackground)]
        fn compile_in_background(device: &JsValue, code: &str, types: Vec<String>) -> js_sys::Promise;
        #[wasm_bindgen(js_name = handOver)]
        fn hand_over(device: &JsValue, pipeline: JsValue);
    }

    let name = |buffer| match buffer {
        BufferBindingType::Uniform => "uniform",
        BufferBindingType::Storage { read_only: true } => "read-only-storage",
        BufferBindingType::Storage { read_only: false } => "storage",
    };
    let types = buffer_types(shader.access).map(|buffer| name(buffer).into()).collect();
    let device = JsValue::from(shader.device.as_webgpu().expect("a browser's only backend is WebGPU"));
    let compiled = wasm_bindgen_futures::JsFuture::from(compile_in_background(&device, source, types));
    async move {
        // One that fails is compiled again when it is asked for, and the device then reports why.
        let Ok(pipeline) = compiled.await else { return };
        shader.pipeline.get_or_init(|| {
            hand_over(&device, pipeline);
            shader.compile()
        });
    }
}
