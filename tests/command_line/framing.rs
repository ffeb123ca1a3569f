//! A picture shows the whole box, in its own shape.

use super::*;

const SIDE: usize = 720;
const BACKDROP: [u8; 3] = [10, 11, 18];
const TALL: &str = "dimensions = 3\nbox = { min = [-0.5, -0.5, -1], max = [0.5, 0.5, 1] }\n[[region]]\n[fields]\n\
                    rho = '1 + (abs(z) > 0.75)'\np = 1";

/// The picture's pixels, row by row, without its colour bar and its caption.
fn picture(folder: &Folder, words: &str) -> Vec<Vec<[u8; 3]>> {
    folder.run(&format!("tall.toml n=8 t_end=0 {words} --dump t.png"));
    let mut reader = png::Decoder::new(std::io::Cursor::new(folder.bytes("t.png"))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let line = reader.next_frame(&mut bytes).unwrap().line_size;
    bytes.chunks(line).take(SIDE).map(|row| row.as_chunks().0[..SIDE].to_vec()).collect()
}

/// The shares of the picture's width and height over which something is drawn.
fn drawn(picture: &[Vec<[u8; 3]>]) -> [f64; 2] {
    let columns = (0..SIDE).filter(|column| picture.iter().any(|row| row[*column] != BACKDROP)).count();
    let rows = picture.iter().filter(|row| row.iter().any(|pixel| *pixel != BACKDROP)).count();
    [columns, rows].map(|pixels| pixels as f64 / SIDE as f64)
}

#[test]
fn a_turned_box_is_whole_and_keeps_its_shape() {
    let folder = Folder::new();
    folder.write("tall.toml", TALL);
    let across_corners = 0.5f64.sqrt();
    for (words, shape) in [
        ("solver=grid tilt=90", [0.5, 1.0]),
        ("tilt=90 slice=1", [0.5, 1.0]),
        ("tilt=-90 turn=90 view=schlieren colors=viridis", [0.5, 1.0]),
        ("solver=grid tilt=90 turn=45", [across_corners, 1.0]),
        ("turn=45", [1.0, 1.0]),
    ] {
        assert_close(words, &drawn(&picture(&folder, words)), &shape, 0.01);
    }
    // The dense bands are at the top and the bottom, and are the brightest.
    let light = |pixel: [u8; 3]| pixel.map(u32::from).iter().sum::<u32>();
    let (slice, middle) = (picture(&folder, "solver=grid tilt=90"), SIDE / 2);
    assert!([10, SIDE - 10].iter().all(|row| light(slice[*row][middle]) > light(slice[middle][middle]) + 50));
    for view in ["column", "glow"] {
        let [width, height] = drawn(&picture(&folder, &format!("solver=grid tilt=90 view={view}")));
        assert!(height < 1.0 && height > 1.6 * width, "{view}: {width} by {height}");
    }
}
