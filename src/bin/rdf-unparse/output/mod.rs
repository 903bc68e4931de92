//! Where output goes: to standard output, or into a file that is replaced only when the new one is whole.

mod changes;
#[cfg(unix)]
mod descriptor;
mod file;
mod hunks;
mod original;
mod temporary;

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use rdf_unparse::Compression;

use crate::input::is_standard_input;
use crate::message::{Message, Result};
pub use changes::{Patch, patch, print_changes};
pub use file::folder;
pub use original::Original;
pub use temporary::clean_up_on_signals;

/// Runs `write` on the file or on standard output. A file is replaced only if all went well.
pub fn to<T>(
    path: Option<&Path>,
    compression: Option<Compression>,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let Some(path) = path else {
        return compressed(&mut StandardOutput::new(), compression, write);
    };
    #[cfg(unix)]
    if let Some(sink) = descriptor::open(path) {
        let mut sink = sink.map_err(|error| Message::from(error).in_file(path.display()))?;
        return compressed(&mut sink, compression, write);
    }
    file::replace(path, |sink| compressed(sink, compression, write), || Ok(()))
}

/// Writes to the file that `-o` names, in the compression that its name asks for. `-` is standard output.
pub fn to_named(path: &Path, content: &[u8]) -> Result<()> {
    let path = Some(path).filter(|path| !is_standard_input(path));
    let compression = path.map(compression_by_name).transpose()?.flatten();
    to(path, compression, |out| Ok(out.write_all(content)?))
}

pub fn compression_by_name(path: &Path) -> Result<Option<Compression>> {
    let help = "end the name in .gz, .bz2 or .xz alone, or pipe the output into the program that packs it";
    Compression::from_path(path).map_err(|error| Message::from(error).in_file(path.display()).help(help))
}

fn compressed<T>(
    sink: &mut dyn Write,
    compression: Option<Compression>,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    if let Some(compression) = compression {
        return compression.compress(sink, write);
    }
    let result = write(sink)?;
    sink.flush()?;
    Ok(result)
}

pub fn print(text: &str) -> Result<()> {
    to(None, None, |out| Ok(out.write_all(text.as_bytes())?))
}

/// For output that gives an answer. The answer stands even if nobody reads on, so a closed pipe is no error.
pub fn unless_pipe_is_closed(result: Result<()>) -> Result<()> {
    match result {
        Err(message) if message.is_closed_pipe() => Ok(()),
        _ => result,
    }
}

struct StandardOutput {
    lock: io::StdoutLock<'static>,
    /// On a terminal, the progress bar gives way to the first output.
    must_clear_progress: bool,
}

impl StandardOutput {
    fn new() -> Self {
        Self { lock: io::stdout().lock(), must_clear_progress: io::stdout().is_terminal() }
    }
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.must_clear_progress {
            self.must_clear_progress = false;
            crate::progress::finish();
        }
        self.lock.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock.flush()
    }
}
