//! NumPy's `.npy` format, for the kinds of array that we write: numbers, and one string.

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

fn with_header(kind: &str, shape: &[usize], data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}");
    let padded = (MAGIC.len() + 2 + header.len() + 1).next_multiple_of(64) - MAGIC.len() - 2;
    let mut file =
        [MAGIC, &(padded as u16).to_le_bytes(), format!("{header:<width$}\n", width = padded - 1).as_bytes()].concat();
    file.extend(data);
    file
}

pub fn numbers(shape: &[usize], values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    with_header("<f8", shape, values.into_iter().flat_map(f64::to_le_bytes))
}

pub fn singles(shape: &[usize], values: impl IntoIterator<Item = f32>) -> Vec<u8> {
    with_header("<f4", shape, values.into_iter().flat_map(f32::to_le_bytes))
}

pub fn string(text: &str) -> Vec<u8> {
    with_header(&format!("<U{}", text.chars().count()), &[], text.chars().flat_map(|c| u32::from(c).to_le_bytes()))
}

/// The data of an array whose type starts with `kind`, in C order.
fn data<'a>(file: &'a [u8], kind: &str) -> Option<&'a [u8]> {
    let (length, rest) = file.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (header, data) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
    let header = std::str::from_utf8(header).ok()?;
    (header.contains(&format!("'descr': '{kind}")) && header.contains("'fortran_order': False")).then_some(data)
}

pub fn read_numbers(file: &[u8]) -> Option<Vec<f64>> {
    Some(data(file, "<f8")?.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect())
}

pub fn read_string(file: &[u8]) -> Option<String> {
    data(file, "<U")?.as_chunks().0.iter().map(|unit| char::from_u32(u32::from_le_bytes(*unit))).collect()
}
