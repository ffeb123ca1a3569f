//! Several of a run's pictures as one small PNG.

use std::io::Cursor;

use anyhow::Result;

/// The side of the picture itself, without its colour bar and caption, and the factor by which it is shrunk.
const PICTURE: usize = 720;
const SHRINKING: usize = 3;
const GAP: usize = 4;

/// `rows` has PNGs from `Simulation::picture`.
pub fn montage(rows: &[Vec<Vec<u8>>]) -> Result<Vec<u8>> {
    let (side, columns) = (PICTURE / SHRINKING, rows.iter().map(Vec::len).max().unwrap_or(0));
    let [width, height] = [columns, rows.len()].map(|count| count * (side + GAP) - GAP);
    let mut pixels = vec![u8::MAX; 3 * width * height];
    for (row, pictures) in rows.iter().enumerate() {
        for (column, picture) in pictures.iter().enumerate() {
            let mut reader = png::Decoder::new(Cursor::new(picture)).read_info()?;
            let mut whole = vec![0; reader.output_buffer_size().unwrap_or(0)];
            let line = reader.next_frame(&mut whole)?.line_size;
            for (y, x) in (0..side).flat_map(|y| (0..side).map(move |x| (y, x))) {
                let from = y * SHRINKING * line + 3 * x * SHRINKING;
                let to = 3 * ((row * (side + GAP) + y) * width + column * (side + GAP) + x);
                for channel in 0..3 {
                    let block = (0..SHRINKING.pow(2)).map(|at| from + at / SHRINKING * line + 3 * (at % SHRINKING));
                    let sum: usize = block.map(|at| usize::from(whole[at + channel])).sum();
                    pixels[to + channel] = (sum / SHRINKING.pow(2)) as u8;
                }
            }
        }
    }
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(file)
}
