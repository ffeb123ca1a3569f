//! A grid as `.npy` or as legacy VTK.

use super::npy;
use crate::Error;
use crate::analysis::grid::{FIELDS, Grid};
use crate::error::excerpt;
use crate::physics::{Choice, choice};

choice!(GridFormat { Npy = "npy", Vtk = "vtk" });

impl GridFormat {
    pub fn parse(extension: &str) -> Result<Self, Error> {
        Self::named(&extension.to_ascii_lowercase()).ok_or_else(|| {
            Error::Input(format!("a grid goes to an .npy or a .vtk file, not \".{}\"", excerpt(extension)))
        })
    }

    pub fn write(self, grid: &Grid, dimensions: usize, time: f64) -> Vec<u8> {
        let field = |first: usize, count: usize| {
            grid.cells.iter().flat_map(move |cell| cell[first..first + count].iter().copied())
        };
        if self == Self::Npy {
            let sides = grid.count.to_array().into_iter().take(dimensions).rev().map(|side| side as usize);
            let shape: Vec<usize> = [FIELDS.len()].into_iter().chain(sides).collect();
            return npy::singles(&shape, (0..FIELDS.len()).flat_map(|first| field(first, 1)));
        }
        let words = |vector: glam::DVec3| format!("{:e} {:e} {:e}", vector.x, vector.y, vector.z);
        let exists = glam::DVec3::from([0, 1, 2].map(|axis| f64::from(axis < dimensions)));
        let mut file = b"# vtk DataFile Version 3.0\npsiwave grid\nBINARY\nDATASET STRUCTURED_POINTS\n".to_vec();
        file.extend([&b"FIELD FieldData 1\nTimeValue 1 1 double\n"[..], &time.to_be_bytes(), b"\n"].concat());
        let (count, points) = (grid.count, grid.cells.len());
        file.extend(format!("DIMENSIONS {} {} {}\n", count.x, count.y, count.z).bytes());
        file.extend(
            format!("ORIGIN {}\nSPACING {}\n", words(grid.origin + grid.cell * exists / 2.0), words(grid.cell)).bytes(),
        );
        file.extend(format!("POINT_DATA {points}\nFIELD FieldData 3\n").bytes());
        for (name, first, width) in [("rho", 0, 1), ("v", 1, 3), ("B", 4, 3)] {
            file.extend(format!("{name} {width} {points} float\n").bytes());
            file.extend(field(first, width).flat_map(f32::to_be_bytes).chain(*b"\n"));
        }
        file
    }
}
