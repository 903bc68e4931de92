//! Where output goes, and the formats beside RDF/XML.

mod changes;
#[cfg(unix)]
mod descriptor;
mod file;
pub mod flat;
pub mod name;
mod original;
mod statements;
mod temporary;
mod verify;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use crate::message::Result;
use crate::packing::Packing;
pub use changes::{patch, print_changes};
pub use file::folder;
pub use original::Original;
pub use statements::Statements;
pub use verify::reads_back;

/// Runs `write` on the file or on standard output. A file is replaced only if all went well.
pub fn to<T>(
    path: Option<&Path>,
    packing: Option<Packing>,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let Some(path) = path else {
        return packed(&mut StandardOutput(io::stdout().lock(), io::stdout().is_terminal()), packing, write);
    };
    #[cfg(unix)]
    if let Some(sink) = descriptor::open(path) {
        let mut sink = sink.map_err(|error| crate::message::Message::from(error).in_file(path.display()))?;
        return packed(&mut sink, packing, write);
    }
    file::replace(path, |sink| packed(sink, packing, write), || Ok(()))
}

fn packed<T>(
    sink: &mut dyn Write,
    packing: Option<Packing>,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    match packing {
        Some(packing) => packing.pack(sink, |encoder| buffered(encoder, write)),
        None => buffered(sink, write),
    }
}

fn buffered<T>(sink: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut buffer = BufWriter::with_capacity(64 << 10, sink);
    let result = write(&mut buffer)?;
    buffer.flush()?;
    Ok(result)
}

pub fn print(text: &str) -> Result<()> {
    to(None, None, |out| Ok(out.write_all(text.as_bytes())?))
}

/// On a terminal, the progress bar gives way to the first output.
struct StandardOutput(io::StdoutLock<'static>, bool);

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.1) {
            crate::progress::finish();
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
