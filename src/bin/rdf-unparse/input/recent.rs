//! The latest bytes of a stream, kept so that a message can show the source line.

use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

use crate::message::Place;

const CHUNK: usize = 64 << 10;

#[derive(Debug, Default)]
struct Window {
    bytes: Vec<u8>,
    /// The bytes and lines that went before `bytes`.
    offset: u64,
    lines: u64,
}

/// The side that shows places. Its [`Recorder`] belongs to the parser.
#[derive(Clone, Debug, Default)]
pub struct Recent(Rc<RefCell<Window>>);

impl Recent {
    pub fn record<R: Read>(&self, reader: R) -> Recorder<R> {
        Recorder { reader, recent: self.clone(), served: 0 }
    }

    /// The place at an offset, which the parser has put at this line and column.
    pub fn place(&self, offset: u64, line: u64, column: u64) -> Place {
        let window = self.0.borrow();
        let shown =
            offset.checked_sub(window.offset).map(|at| Place::in_text(&window.bytes, at as usize, line));
        let (before, after) = shown.map(|place| (place.before, place.after)).unwrap_or_default();
        Place { line, column, before, after }
    }

    pub fn find(&self, text: &str) -> Option<Place> {
        let window = self.0.borrow();
        memchr::memmem::find(&window.bytes, text.as_bytes())
            .map(|at| Place::in_text(&window.bytes, at, window.lines + 1))
    }
}

/// A buffered reader whose buffer keeps a chunk of what is behind it.
pub struct Recorder<R> {
    reader: R,
    recent: Recent,
    served: usize,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let window = &mut *self.recent.0.borrow_mut();
        if self.served == window.bytes.len() {
            let old = self.served.saturating_sub(CHUNK);
            window.lines += memchr::memchr_iter(b'\n', &window.bytes[..old]).count() as u64;
            window.offset += old as u64;
            window.bytes.drain(..old);
            self.served -= old;
            self.reader.by_ref().take(CHUNK as u64).read_to_end(&mut window.bytes)?;
        }
        (&window.bytes[self.served..]).read(buffer).inspect(|count| self.served += count)
    }
}
