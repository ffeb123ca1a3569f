//! Zip files, uncompressed: particle data hardly shrinks, and a stored entry cannot hide its size.

use std::io::{Read, Write};

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveWriter};

use crate::Error;

pub struct Archive(ZipArchiveWriter<Vec<u8>>);

fn unwritten(cause: rawzip::Error) -> Error {
    Error::Engine(format!("the zip file could not be written: {cause}"))
}

impl Archive {
    pub fn new() -> Self {
        Self(ZipArchiveWriter::new(Vec::new()))
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let mut write = || {
            let (mut entry, checksum) = self.0.new_file(name).start()?;
            let mut writer = checksum.wrap(&mut entry);
            writer.write_all(bytes)?;
            let (_, descriptor) = writer.finish()?;
            entry.finish(descriptor).map(drop)
        };
        write().map_err(unwritten)
    }

    pub fn finish(self) -> Result<Vec<u8>, Error> {
        self.0.finish().map_err(unwritten)
    }
}

/// One entry of a zip file, with its checksum verified.
pub fn extract(file: &[u8], name: &str) -> Result<Vec<u8>, String> {
    let damaged = |_| "it is truncated or damaged".to_owned();
    let archive = ZipArchive::from_slice(file).map_err(damaged)?;
    let mut entries = archive.entries();
    while let Some(header) = entries.next_entry().map_err(damaged)? {
        if header.file_path().as_bytes() != name.as_bytes() {
            continue;
        }
        if header.compression_method() != CompressionMethod::STORE {
            return Err(format!("{name} is compressed; save it with numpy.savez"));
        }
        let (entry, mut bytes) = (archive.get_entry(header.wayfinder()).map_err(damaged)?, Vec::new());
        entry.verifying_reader(entry.data()).read_to_end(&mut bytes).map_err(|_| format!("{name} is damaged"))?;
        return Ok(bytes);
    }
    Err(format!("it has no {name}"))
}
