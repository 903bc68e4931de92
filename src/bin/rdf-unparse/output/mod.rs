//! Where output goes, and the formats beside RDF/XML.

mod file;
pub mod flat;
mod statements;
mod verify;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use flate2::{Compression, write::GzEncoder};

use crate::message::Result;
pub use statements::Statements;
pub use verify::reads_back;

/// Runs `write` on the file or on standard output. A file is replaced only if all went well.
pub fn to<T>(
    path: Option<&Path>,
    is_gzip: bool,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let fill = |sink: &mut dyn Write| {
        if !is_gzip {
            return buffered(sink, write);
        }
        let mut encoder = GzEncoder::new(sink, Compression::default());
        let result = buffered(&mut encoder, write)?;
        encoder.finish()?.flush()?;
        Ok(result)
    };
    match path {
        Some(path) => file::replace(path, fill),
        None => fill(&mut StandardOutput(io::stdout().lock(), io::stdout().is_terminal())),
    }
}

fn buffered<T>(sink: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut buffer = BufWriter::with_capacity(64 << 10, sink);
    let result = write(&mut buffer)?;
    buffer.flush()?;
    Ok(result)
}

pub fn print(text: &str) -> Result<()> {
    to(None, false, |out| Ok(out.write_all(text.as_bytes())?))
}

/// Prints lines, with those after `-` in red and those after `+` in green on a terminal. The
/// answer that they give stands even if nobody reads on, so a closed pipe is no error.
pub fn print_changes(text: &str) -> Result<()> {
    let has_colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let paint = |line: &str| match line.as_bytes().first().filter(|_| has_colour) {
        Some(&sign @ (b'-' | b'+')) => {
            format!("\x1b[{}m{}\x1b[0m\n", if sign == b'-' { 31 } else { 32 }, line.trim_end_matches('\n'))
        }
        _ => line.to_owned(),
    };
    print(&text.split_inclusive('\n').map(paint).collect::<String>())
        .or_else(|message| if message.is_closed_pipe() { Ok(()) } else { Err(message) })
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
