//! Fits any reduction into the partials of `shaders/reduce.wgsl`, which have eight numbers each.

use super::{Module, wgsl};
use crate::gpu::layout::PARTIAL_NUMBERS;
use crate::gpu::trace::{Printer, Traced, Value};
use crate::physics::{Real, Reduction};

/// For a reduction `T`, adds `leave_T(number, a, share)` and `merged_T(number, thread)`. `number` tells apart those
/// that one dispatch leaves. Partials are merged in a loop, as each copy of a barrier takes long to compile.
pub fn reduction<T: Reduction<Traced>>(module: &mut Module) {
    let (name, count, mut function) = (T::NAME, T::LEN.div_ceil(PARTIAL_NUMBERS), module.begin());
    let mut numbers = function.take::<T>("share").numbers();
    numbers.resize(count * PARTIAL_NUMBERS, Traced::zero());
    let vectors: Vec<_> = numbers.chunks(4).map(Traced::vector).collect();
    let partials = format!("array({})", vec!["Partial({}, {})"; count].join(", "));
    let partials = Printer::default().text_of(Traced::in_place(partials, &vectors));

    let halves = (0..count).flat_map(|part| ["low", "high"].map(|half| format!("partials[{part}].{half}")));
    let total = T::from_numbers(halves.flat_map(|half| Traced::in_place(half, &[]).parts(4)));
    let total = Printer::default().text_of(total.expression());

    let each = format!("for (var part = 0u; part < {count}u; part++) {{");
    let (slot, sums) = (format!("number * {count}u + part"), format!("{} - {PARTIAL_NUMBERS} * i32(part)", T::SUMS));
    let text = format!(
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
    );
    module.end(&function, &text);
    module.add(wgsl!("reduce"));
}
