//! Fits any reduction into the partials of `shaders/reduce.wgsl`, which have eight numbers each.

use super::{Module, wgsl};
use crate::gpu::layout::PARTIAL_NUMBERS;
use crate::gpu::trace::{Printer, Traced, Value};
use crate::physics::{Real, Reduction};

/// For a reduction `T`, adds `leave_T(number, a, share)` and `merged_T(number, thread)`. `number` tells apart those
/// that one dispatch leaves. Partials are merged in a loop, as each copy of a barrier takes long to compile.
pub fn reduction<T: Reduction<Traced>>(module: &mut Module) {
    let mut function = module.begin();
    let numbers = function.take::<T>("share").numbers();
    let text = leave_and_merge(T::NAME, T::SUMS, numbers, &|numbers| T::from_numbers(numbers).expression());
    module.end(&function, &text);
    module.add(wgsl!("reduce"));
}

fn leave_and_merge(
    name: &str,
    sums: usize,
    mut numbers: Vec<Traced>,
    construct: &dyn Fn(&[Traced]) -> Traced,
) -> String {
    let count = numbers.len().div_ceil(PARTIAL_NUMBERS);
    numbers.resize(count * PARTIAL_NUMBERS, Traced::zero());
    let vectors: Vec<_> = numbers.chunks(4).map(Traced::vector).collect();
    let partials = format!("array({})", vec!["Partial({}, {})"; count].join(", "));
    let partials = Printer::default().text_of(Traced::in_place(partials, &vectors));

    let halves = (0..count).flat_map(|part| ["low", "high"].map(|half| format!("partials[{part}].{half}")));
    let total: Vec<_> = halves.flat_map(|half| Traced::in_place(half, &[]).parts(4)).collect();
    let total = Printer::default().text_of(construct(&total));

    let each = format!("for (var part = 0u; part < {count}u; part++) {{");
    let (slot, sums) = (format!("number * {count}u + part"), format!("{sums} - {PARTIAL_NUMBERS} * i32(part)"));
    format!(
        "fn leave_{name}(number: u32, a: u32, share: {name}) {{\n\
            var partials = {partials};\n\
            {each}\n\
                leave_partial({slot}, a, partials[part], {sums});\n\
            }}\n\
        }}\n\
        fn merged_{name}(number: u32, thread: u32) -> {name} {{\n\
            var partials: array<Partial, {count}>;\n\
            {each}\n\
                partials[part] = merge_partials({slot}, thread, {sums});\n\
            }}\n\
            return {total};\n\
        }}\n"
    )
}
