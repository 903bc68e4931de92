//! The stream as its caller sees it.

use std::fmt;
use std::io::Write;

use oxrdf::TripleRef;

use super::Source;
use super::gatherer::Gatherer;
use crate::diagnostics::{Obstacle, StreamError, WriteError};
use crate::model::Syntax;
use crate::profile::{Profile, Requirement};
use crate::unparser::{Report, Unparser, WindowWriter};
use crate::util::threads;

/// Small enough for the work on a window to stay mostly in the processor's cache.
const WINDOW: usize = 10_000;

pub(crate) fn for_writer<W: Write>(unparser: &Unparser, writer: W) -> Serializer<W> {
    Serializer {
        unparser: unparser.clone(),
        out: writer,
        gatherer: Gatherer::new(WINDOW),
        windows: WindowWriter::default(),
        has_threads: false,
        state: State::New,
    }
}

/// Writes RDF/XML as the triples come, in flat memory, from [`Unparser::for_writer`]. The output is whole
/// only after [`finish`](Self::finish).
///
/// ```
/// use rdf_unparse::Unparser;
/// use rdf_unparse::oxrdf::{NamedNodeRef, TripleRef, vocab::{rdf, rdfs}};
///
/// let mut serializer = Unparser::new().for_writer(Vec::new());
/// let book = NamedNodeRef::new("http://example.org/Book")?;
/// serializer.serialize_triple(TripleRef::new(book, rdf::TYPE, rdfs::CLASS))?;
/// let xml = String::from_utf8(serializer.finish()?)?;
/// assert!(xml.contains(r#"<rdfs:Class rdf:about="http://example.org/Book"/>"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It runs the rules on one *window* of triples at a time. A graph that fits into one is written just as by
/// [`Unparser::write`]. A larger one is as lossless, but follows the order of the input, and an error can come
/// after some of it has been written. It reads well if the triples are grouped by subject.
///
/// A blank node of [`serialize_triple`](Self::serialize_triple) may come again at any time, so it is written
/// with `rdf:nodeID`. A parser knows which nodes cannot, so prefer its [`write_into`](crate::Triples::write_into).
#[must_use]
pub struct Serializer<W: Write> {
    unparser: Unparser,
    out: W,
    gatherer: Gatherer,
    windows: WindowWriter,
    has_threads: bool,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    /// The options have not passed their check.
    New,
    Open,
    /// A window was not written, so the output must not be ended as if it were whole.
    Broken,
}

impl<W: Write> Serializer<W> {
    /// Sets how many triples a window holds, which is 10,000 by default. A window also ends when its text
    /// passes 200 bytes for each of those, or 1 MiB if that is more. Memory grows with the window.
    pub fn with_window(mut self, triples: usize) -> Self {
        self.gatherer.size = triples.max(1);
        self
    }

    /// Lets another thread write one window while a parser's `write_into` reads the next. It never changes
    /// the result. The threads are those of rayon's current pool, and by default none is used.
    pub fn with_threads(mut self, enabled: bool) -> Self {
        self.has_threads = enabled;
        self
    }

    /// Adds one triple. A blank node's label means the same node in every call.
    ///
    /// # Errors
    /// If the writer fails, or if this triple or an earlier one cannot be written. That ends the stream.
    pub fn serialize_triple<'a>(&mut self, triple: impl Into<TripleRef<'a>>) -> Result<(), WriteError> {
        self.begin_work()?;
        let triple = triple.into();
        if !self.gatherer.push(triple) {
            let (triple, obstacle) = (triple.to_string(), Obstacle::TripleTerm);
            return Err(WriteError::Unwritable { triple, oxrdf_triple: None, obstacle });
        }
        while let Some(window) = self.gatherer.full_window() {
            let mut text = String::new();
            self.windows.write(&self.unparser, window.into_document(), &mut text)?;
            self.out.write_all(text.as_bytes())?;
        }
        self.state = State::Open;
        Ok(())
    }

    /// Adds the rest of an input. While one window is printed, the one before is sent and the next is read.
    pub(crate) fn serialize_source(&mut self, source: &mut impl Source) -> Result<(), StreamError> {
        self.begin_work()?;
        let Self { unparser, out, gatherer, windows, .. } = self;
        let mut reading = gatherer.begin(source);
        let (mut printed, mut printing) = (String::new(), String::new());
        let mut next = gatherer.next_window(&mut reading);
        while let Ok(Some(window)) = next {
            let send_and_read =
                || out.write_all(printed.as_bytes()).map(|()| gatherer.next_window(&mut reading));
            let print = || windows.write(unparser, window.into_document(), &mut printing);
            let (read, outcome) = threads::join(self.has_threads, send_and_read, print);
            next = read.map_err(WriteError::Io)?;
            outcome?;
            std::mem::swap(&mut printed, &mut printing);
            printing.clear();
        }
        out.write_all(printed.as_bytes()).map_err(WriteError::Io)?;
        self.state = State::Open;
        next?;
        Ok(())
    }

    /// Writes the rest, ends the document, and gives the writer back, flushed.
    ///
    /// # Errors
    /// As [`serialize_triple`](Self::serialize_triple).
    pub fn finish(self) -> Result<W, WriteError> {
        self.finish_with_report().map(|(writer, _)| writer)
    }

    /// As [`finish`](Self::finish), and also says what [lossy](Unparser::lossy) writing has repaired.
    ///
    /// # Errors
    /// As [`serialize_triple`](Self::serialize_triple).
    pub fn finish_with_report(mut self) -> Result<(W, Report), WriteError> {
        self.begin_work()?;
        let rest = self.gatherer.finish().into_document();
        if !rest.origin.is_window {
            let report = self.unparser.write_document(rest, &mut self.out)?;
            return Ok((self.out, report));
        }
        let mut text = String::new();
        self.windows.write(&self.unparser, rest, &mut text)?;
        let report = self.windows.finish(&mut text);
        self.out.write_all(text.as_bytes())?;
        self.out.flush()?;
        Ok((self.out, report))
    }

    /// From here on the stream counts as broken, until the work has gone well.
    #[inline]
    fn begin_work(&mut self) -> Result<(), WriteError> {
        match self.state {
            State::New => check_streaming(&self.unparser)?,
            State::Open => {}
            State::Broken => {
                return Err(WriteError::Unsupported("the stream cannot go on after an error".into()));
            }
        }
        self.state = State::Broken;
        Ok(())
    }
}

impl<W: Write> fmt::Debug for Serializer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("state", &self.state).finish_non_exhaustive()
    }
}

pub(crate) fn check_streaming(unparser: &Unparser) -> Result<(), WriteError> {
    let refuse = |reason: &str| Err(WriteError::Unsupported(reason.into()));
    if unparser.verifies {
        return refuse("a stream cannot be read back, so it cannot be verified");
    }
    if unparser.syntax() == Syntax::Rdf1999 {
        return refuse("the syntax of 1999 cannot be streamed, because it has no labels for blank nodes");
    }
    let Some(profile) = unparser.fixed_profile() else {
        return refuse("to recognise a profile takes the whole graph, so a stream has to be given one");
    };
    match key_about_whole_graph(&profile) {
        Some(key) => refuse(&format!(
            "the profile cannot be streamed, because its setting {key} needs the whole graph"
        )),
        None => Ok(()),
    }
}

/// The first setting that looks at all triples of a node, or at the whole document.
fn key_about_whole_graph(profile: &Profile) -> Option<String> {
    // These two can be checked, and repaired, for each triple alone.
    let is_about_one_triple =
        |requirement| matches!(requirement, Requirement::NoDatatypes | Requirement::NoRdf12);
    for &(key, requirement) in Requirement::KEYS {
        if profile.requires(requirement) && !is_about_one_triple(requirement) {
            return Some(format!("require.{key}"));
        }
    }
    let others = [
        (!profile.iri_for.is_empty(), "require.iri-for"),
        (profile.arrays.default_language.is_some(), "require.default-language"),
        (profile.arrays.fixes_containers(), "require.language-alt-for, seq-for or bag-for"),
        (!profile.listed_by.is_empty(), "roots.listed-by"),
        (profile.implies_about, "nodes.implied-about"),
        (profile.has_qualifiers, "nodes.qualifiers"),
    ];
    others.into_iter().find(|&(is_set, _)| is_set).map(|(_, key)| key.to_owned())
}
