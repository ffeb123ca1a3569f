//! A WGSL function in the making, and the values that go in and out of one.

use super::{Condition, Printer, Traced};
use crate::gpu::packing::Packing;
use crate::physics::Record;

/// Something that WGSL has a type for.
pub trait Value {
    /// Adds the declaration of any struct that the type needs.
    fn kind(structs: &mut Vec<String>) -> String;
    fn from_expression(whole: Traced) -> Self;
    fn expression(&self) -> Traced;
}

impl Value for Traced {
    fn kind(_: &mut Vec<String>) -> String {
        "f32".into()
    }

    fn from_expression(whole: Traced) -> Self {
        whole
    }

    fn expression(&self) -> Traced {
        *self
    }
}

impl Value for Condition {
    fn kind(_: &mut Vec<String>) -> String {
        "bool".into()
    }

    fn from_expression(whole: Traced) -> Self {
        Self(whole)
    }

    fn expression(&self) -> Traced {
        self.0
    }
}

impl<T: Value> Value for [T; 2] {
    fn kind(structs: &mut Vec<String>) -> String {
        format!("array<{}, 2>", T::kind(structs))
    }

    fn from_expression(whole: Traced) -> Self {
        ["{}[0]", "{}[1]"].map(|element| T::from_expression(Traced::in_place(element, &[whole])))
    }

    fn expression(&self) -> Traced {
        Traced::in_place("array({}, {})", &self.each_ref().map(T::expression))
    }
}

impl Traced {
    /// The parts of a vector of this width, or a number itself.
    pub fn parts(self, width: usize) -> Vec<Self> {
        let part = |text| if width == 1 { self } else { Self::in_place(text, &[self]) };
        ["{}.x", "{}.y", "{}.z", "{}.w"].into_iter().take(width).map(part).collect()
    }

    /// The inverse of that.
    pub fn vector(parts: &[Self]) -> Self {
        match parts {
            [number] => *number,
            _ => Self::construct(&format!("vec{}f", parts.len()), parts),
        }
    }

    /// Those of a struct or a vector with these fields.
    fn numbers_of(self, fields: &[(&str, usize)]) -> Vec<Self> {
        fields.iter().flat_map(|(name, width)| Self::in_place(format!("{{}}.{name}"), &[self]).parts(*width)).collect()
    }

    /// The inverse of that.
    fn packed(kind: &str, packing: &Packing, numbers: &[Self]) -> Self {
        let members: Vec<_> = packing.members.iter().map(|member| Self::vector(&numbers[member.numbers()])).collect();
        Self::construct(kind, &members)
    }

    fn construct(kind: &str, members: &[Self]) -> Self {
        Self::in_place(format!("{kind}({})", vec!["{}"; members.len()].join(", ")), members)
    }
}

/// A record of numbers and vectors is a struct, `Vec3` is a vector, and `()` is nothing.
impl<T: Record<Traced>> Value for T {
    fn kind(structs: &mut Vec<String>) -> String {
        match T::NAME {
            "Vec3" => return "vec3f".into(),
            "" => {}
            _ => structs.push(Packing::of::<Traced, T>().declaration()),
        }
        T::NAME.into()
    }

    fn from_expression(whole: Traced) -> Self {
        T::from_numbers(&whole.numbers_of(&T::fields()))
    }

    fn expression(&self) -> Traced {
        Traced::packed(&T::kind(&mut Vec::new()), &Packing::of::<Traced, T>(), &self.numbers())
    }
}

#[derive(Default)]
pub struct Body {
    pub parameters: Vec<String>,
    pub statements: Vec<Traced>,
    pub structs: Vec<String>,
}

impl Body {
    /// The next parameter.
    #[inline(never)]
    pub fn take<T: Value>(&mut self, name: &'static str) -> T {
        self.parameters.push(format!("{name}: {}", T::kind(&mut self.structs)));
        T::from_expression(Traced::in_place(name, &[]))
    }

    /// The function, which returns `result`.
    pub fn function<T: Value>(&mut self, name: &str, result: &T) -> String {
        let mut kind = T::kind(&mut self.structs);
        if !kind.is_empty() {
            self.statements.push(Traced::in_place("return {};", &[result.expression()]));
            kind = format!(" -> {kind}");
        }
        format!(
            "fn {name}({}){kind} {{\n{}}}\n",
            self.parameters.join(", "),
            Printer::default().block(&self.statements)
        )
    }
}
