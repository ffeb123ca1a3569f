//! The three render pipelines of a picture. None depends on the method.

use std::rc::Rc;

use wgpu::{BindingType, BlendComponent, BlendFactor, BufferBindingType, ShaderStages, TextureFormat};

use crate::gpu::{Gpu, shader};

pub const COLOURS: TextureFormat = TextureFormat::Rgba8Unorm;
pub const SINGLE: TextureFormat = TextureFormat::Rg32Float;
pub const HALF: TextureFormat = TextureFormat::Rg16Float;

pub struct Stages {
    /// What the rasteriser adds in.
    pub format: TextureFormat,
    pub splat: wgpu::RenderPipeline,
    pub gather: wgpu::RenderPipeline,
    pub paint: wgpu::RenderPipeline,
    /// The picture's numbers, a buffer and a texture.
    pub bindings: wgpu::BindGroupLayout,
}

fn bind_group_layout(gpu: &Gpu) -> wgpu::BindGroupLayout {
    let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let texture = BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: false },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let types = [buffer(BufferBindingType::Uniform), buffer(BufferBindingType::Storage { read_only: true }), texture];
    crate::gpu::bind_group_layout(&gpu.device, ShaderStages::VERTEX_FRAGMENT, &types)
}

impl Stages {
    /// Blending in single precision is optional, and is used where the device has it.
    pub fn best(gpu: &Gpu) -> Rc<Self> {
        Self::new(gpu, if gpu.device.features().contains(wgpu::Features::FLOAT32_BLENDABLE) { SINGLE } else { HALF })
    }

    pub fn new(gpu: &Gpu, format: TextureFormat) -> Rc<Self> {
        let (device, bindings) = (&gpu.device, bind_group_layout(gpu));
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        let module = &gpu.module(&shader::of_picture());
        let stage = |vertex, fragment, format, blend| {
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(fragment),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &[Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })],
                }),
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            })
        };
        let add = BlendComponent { dst_factor: BlendFactor::One, ..BlendComponent::REPLACE };
        Rc::new(Self {
            format,
            splat: stage("splat_corner", "splat_terms", format, Some(wgpu::BlendState { color: add, alpha: add })),
            gather: stage("cover", "gather_levels", SINGLE, None),
            paint: stage("cover", "paint", COLOURS, None),
            bindings,
        })
    }
}
