//! The formats that can be written one triple at a time.

use std::fmt;
use std::io::{BufWriter, Write};

use oxrdf::TripleRef;

use super::legaliser::Legaliser;
use super::statements::Listing;
use crate::diagnostics::WriteError;
use crate::formats::OutputFormat;
use crate::unparser::Report;

/// Writes triples as they come, from [`Unparser::for_writer_as`](crate::Unparser::for_writer_as). The
/// output is whole only after [`TripleWriter::finish`].
///
/// ```
/// use rdf_unparse::{AnyParser, OutputFormat, Unparser};
///
/// let mut ntriples = Vec::new();
/// let mut writer = Unparser::new().for_writer_as(OutputFormat::NTriples, &mut ntriples)?;
/// for triple in AnyParser::new().for_reader("PREFIX u: <urn:> u:a u:p u:b .".as_bytes())? {
///     writer.serialize_triple(&triple?)?;
/// }
/// writer.finish()?;
/// assert_eq!(ntriples, b"<urn:a> <urn:p> <urn:b> .\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct TripleWriter<W: Write> {
    out: BufWriter<W>,
    legaliser: Legaliser,
    /// `None` for N-Triples.
    listing: Option<Listing>,
    /// How many graphs have been begun.
    graphs: u64,
}

impl<W: Write> TripleWriter<W> {
    pub(super) fn new(format: OutputFormat, is_lossy: bool, writer: W) -> Result<Self, WriteError> {
        let mut out = buffered(writer);
        let listing = match format {
            OutputFormat::NTriples => None,
            OutputFormat::Statements => Some(Listing::begin(is_lossy, &mut out)?),
            OutputFormat::RdfXml => {
                return Err(WriteError::Unsupported("RDF/XML is streamed by Unparser::for_writer".into()));
            }
            OutputFormat::Turtle => {
                let reason = "Turtle needs the whole graph, so it cannot be streamed";
                return Err(WriteError::Unsupported(reason.into()));
            }
        };
        Ok(Self { out, legaliser: Legaliser::new(format, is_lossy), listing, graphs: 0 })
    }

    /// Keeps the blank nodes of several graphs apart, by putting the graph's number into their labels.
    /// To merge graphs, call it before each of them, the first one too.
    pub fn begin_graph(&mut self) {
        self.graphs += 1;
        self.legaliser.label_prefix = format!("f{}_", self.graphs);
    }

    /// Writes one triple.
    ///
    /// # Errors
    /// If the writer fails, or if the triple cannot be written. Then no part of it has been, and the
    /// stream can go on.
    #[inline]
    pub fn serialize_triple<'a>(&mut self, triple: impl Into<TripleRef<'a>>) -> Result<(), WriteError> {
        self.legaliser.with(triple.into(), |triple| match &mut self.listing {
            Some(listing) => listing.write(triple, &mut self.out),
            None => Ok(writeln!(self.out, "{triple} .")?),
        })
    }

    /// Ends the output and flushes it, and says what had to be respelt or repaired.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn finish(mut self) -> Result<Report, WriteError> {
        let mut warnings = self.legaliser.into_warnings();
        if let Some(listing) = self.listing {
            warnings.extend(listing.finish(&mut self.out)?);
        }
        self.out.flush()?;
        Ok(Report { warnings, ..Report::default() })
    }
}

impl<W: Write> fmt::Debug for TripleWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TripleWriter").finish_non_exhaustive()
    }
}

pub(super) fn buffered<W: Write>(writer: W) -> BufWriter<W> {
    BufWriter::with_capacity(64 << 10, writer)
}
