//! Zip files, uncompressed: particle data hardly shrinks, and a stored entry cannot hide its size.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::Error;

pub struct Archive(ZipWriter<Cursor<Vec<u8>>>);

fn unwritten(cause: impl std::fmt::Display) -> Error {
    Error::Engine(format!("the zip file could not be written: {cause}"))
}

impl Archive {
    pub fn new() -> Self {
        Self(ZipWriter::new(Cursor::default()))
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        self.0.start_file(name, options).map_err(unwritten)?;
        self.0.write_all(bytes).map_err(unwritten)
    }

    pub fn finish(self) -> Result<Vec<u8>, Error> {
        Ok(self.0.finish().map_err(unwritten)?.into_inner())
    }
}

/// One entry of a zip file, with its checksum verified.
pub fn extract(file: &[u8], name: &str) -> Result<Vec<u8>, String> {
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(|_| "it is truncated or damaged")?;
    let entry = archive.by_name(name).map_err(|cause| match cause {
        zip::result::ZipError::FileNotFound => format!("it has no {name}"),
        cause => format!("{name} cannot be read ({cause}); save it with numpy.savez, uncompressed"),
    })?;
    let mut bytes = Vec::new();
    entry.take(file.len() as u64).read_to_end(&mut bytes).map_err(|_| format!("{name} is damaged"))?;
    Ok(bytes)
}
