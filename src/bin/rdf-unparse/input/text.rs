//! Turtle, N-Triples, N-Quads, TriG and JSON-LD, through `oxrdfio`.
//!
//! Unless strict, its parsers run in their lenient mode: only that keeps a relative reference when
//! there is no base. The IRIs that it then leaves unchecked are checked here. JSON-LD is the
//! exception, because lenient it makes triples of keys that mean nothing; it gets a stand-in base.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParseError, RdfParser, ReaderQuadParser};
use rdf_unparse::oxrdf::{GraphName, NamedOrBlankNode, Term, Triple};
use rdf_unparse::{Document, Parser};

use super::recent::{Recent, Recorder};
use super::{Options, Source, sniff, stand_in};
use crate::arguments::Format;
use crate::message::{Message, Result};

type Quads = ReaderQuadParser<Recorder<Box<dyn Read>>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Concern {
    Syntax,
    InvalidIri,
    MergedGraph,
    Empty,
}

pub struct TextTriples {
    quads: Quads,
    recent: Recent,
    format: RdfFormat,
    /// A file that can be read again, to place an error exactly.
    path: Option<PathBuf>,
    base: Option<String>,
    graph: Option<String>,
    has_found_graph: bool,
    is_lossy: bool,
    is_checking: bool,
    is_done: bool,
    last_faulty_line: Option<u64>,
    warnings: Vec<(Concern, Message, u64)>,
}

/// Whether an IRI may hold this byte, wherever it stands.
#[inline]
pub fn is_iri_byte(byte: u8) -> bool {
    let is_within = |low: u8, high: u8| byte.wrapping_sub(low) <= high - low;
    // The two masks pair `<` with `>`, and `\` with `^`.
    !((byte <= b' ')
        | (byte == b'"')
        | (byte | 2 == b'>')
        | (byte | 2 == b'^')
        | (byte == b'`')
        | is_within(b'{', b'}')
        | (byte == 0x7F))
}

/// Tests sixteen bytes at a time, which the compiler turns into vector instructions.
#[inline]
pub fn has_only_iri_bytes(iri: &str) -> bool {
    let is_fine =
        |block: &[u8; 16]| block.iter().fold(0, |faults, &byte| faults | u8::from(!is_iri_byte(byte))) == 0;
    match iri.as_bytes().last_chunk() {
        Some(last) => iri.as_bytes().as_chunks().0.iter().all(is_fine) && is_fine(last),
        None => iri.bytes().all(is_iri_byte),
    }
}

fn quads(
    mut source: Source,
    format: RdfFormat,
    base: Option<&str>,
    is_lenient: bool,
) -> Result<(Quads, Recent)> {
    let (encoding, mark) = sniff::evident_encoding(source.head());
    let bytes: Box<dyn Read> = if encoding == encoding_rs::UTF_8 {
        io::copy(&mut source.by_ref().take(mark as u64), &mut io::sink())?;
        Box::new(source)
    } else {
        let bytes = source.into_bytes()?;
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        Box::new(Cursor::new(
            text.ok_or_else(|| {
                Message::error("the input is not valid UTF-16").help("save it again, as UTF-8")
            })?
            .into_owned(),
        ))
    };
    let parser = base
        .into_iter()
        .try_fold(RdfParser::from_format(format), RdfParser::with_base_iri)
        .map_err(Message::error)?;
    let recent = Recent::default();
    Ok((if is_lenient { parser.lenient() } else { parser }.for_reader(recent.record(bytes)), recent))
}

impl TextTriples {
    pub fn new(
        path: &Path,
        source: Source,
        format: Format,
        base: Option<String>,
        options: Options<'_>,
    ) -> Result<Self> {
        let format = match format {
            Format::NTriples => RdfFormat::NTriples,
            Format::NQuads => RdfFormat::NQuads,
            Format::TriG => RdfFormat::TriG,
            Format::JsonLd => RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() },
            _ => RdfFormat::Turtle,
        };
        // The library words a bad base best.
        drop(base.iter().try_fold(Parser::new(), Parser::with_base_iri)?);
        let is_json = matches!(format, RdfFormat::JsonLd { .. });
        let base = base.or_else(|| is_json.then(|| stand_in::BASE.to_owned()));
        let is_lenient = !options.reading.tolerance.strict && !is_json;
        let (quads, recent) = quads(source, format, base.as_deref(), is_lenient)?;
        Ok(Self {
            quads,
            recent,
            format,
            path: (is_lenient && path.is_file() && !super::is_standard_input(path)).then(|| path.to_owned()),
            base,
            graph: options.reading.graph.clone().filter(|_| format.supports_datasets()),
            has_found_graph: false,
            is_lossy: options.is_lossy,
            is_checking: options.is_checking,
            is_done: false,
            last_faulty_line: None,
            warnings: Vec::new(),
        })
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<()> {
        let mut failure = None;
        document.add_graph(
            self.by_ref().map_while(|triple| triple.map_err(|message| failure = Some(message)).ok()),
        );
        // The parser's prefixes come in no order, and of two for one namespace the first wins.
        let mut prefixes: Vec<(&str, &str)> = self.quads.prefixes().collect();
        prefixes.sort_unstable();
        for (name, namespace) in prefixes {
            // A prefix that XML cannot use is only a lost suggestion.
            let _ = document.add_prefix(name, namespace);
        }
        if let Some(base) = self.quads.base_iri().filter(|&base| {
            !base.starts_with(stand_in::SCHEME)
                && Some(base) != self.base.as_deref()
                && document.base_iri().is_none()
        }) {
            // Under a base that is not valid, all IRIs are written in full.
            let _ = document.set_base_iri(base);
        }
        failure.map_or(Ok(()), Err)
    }

    pub fn warnings(&self) -> Vec<Message> {
        self.warnings.iter().map(|(_, message, count)| message.clone().times(*count)).collect()
    }

    fn warn(&mut self, concern: Concern, message: impl FnOnce(&Self) -> Message) {
        match self.warnings.iter().position(|&(known, ..)| known == concern) {
            Some(index) => self.warnings[index].2 += 1,
            None => self.warnings.push((concern, message(self).into_warning(), 1)),
        }
    }

    /// Whether a quad of this graph belongs to the result.
    fn is_wanted(&mut self, graph: &GraphName) -> Result<bool> {
        let is_wanted = match (self.graph.as_deref(), graph) {
            (None, GraphName::DefaultGraph) | (Some("default"), GraphName::DefaultGraph) => true,
            (Some(wanted), GraphName::NamedNode(name)) => name.as_str() == wanted.trim_matches(['<', '>']),
            (Some(_), _) => false,
            (None, _) if self.is_checking => true,
            (None, name) if self.is_lossy => {
                self.warn(Concern::MergedGraph, |_| {
                    Message::error(format_args!(
                        "a triple of the named graph {name} was merged into the one graph"
                    ))
                });
                true
            }
            (None, name) => {
                return Err(Message::error(format_args!(
                    "the input has the named graph {name}, and the output holds just one graph"
                ))
                .help("choose one with --graph IRI or --graph default")
                .help("--lossy merges all graphs, and reports it"));
            }
        };
        self.has_found_graph |= is_wanted;
        Ok(is_wanted)
    }

    #[inline]
    fn check_iris(&mut self, mut triple: &Triple) -> Result<()> {
        loop {
            if let NamedOrBlankNode::NamedNode(subject) = &triple.subject {
                self.check_iri(subject.as_str())?;
            }
            self.check_iri(triple.predicate.as_str())?;
            match &triple.object {
                Term::NamedNode(object) => return self.check_iri(object.as_str()),
                Term::Literal(literal) if literal.language().is_none() => {
                    return self.check_iri(literal.datatype().as_str());
                }
                Term::Literal(_) | Term::BlankNode(_) => return Ok(()),
                Term::Triple(inner) => triple = inner,
            }
        }
    }

    #[inline]
    fn check_iri(&mut self, iri: &str) -> Result<()> {
        let is_suspect = self.is_checking || !has_only_iri_bytes(iri);
        if is_suspect { self.examine_iri(iri) } else { Ok(()) }
    }

    fn examine_iri(&mut self, iri: &str) -> Result<()> {
        let defect = match oxiri::IriRef::parse(iri) {
            Err(defect) => defect.to_string(),
            Ok(reference)
                if !reference.is_absolute()
                    && matches!(self.format, RdfFormat::NTriples | RdfFormat::NQuads) =>
            {
                "it is relative".into()
            }
            Ok(_) => return Ok(()),
        };
        let shown: String = iri.chars().take(100).collect();
        let message = |reader: &Self| {
            let place = reader.recent.find(iri).or_else(|| reader.recent.find(iri.rsplit('/').next()?));
            Message::error(format_args!("{shown:?} is not a valid IRI ({defect})")).at(place)
        };
        if iri.contains(['<', '\n']) {
            return Err(message(self).help("its closing \">\" is probably missing"));
        }
        self.warn(Concern::InvalidIri, |reader| message(reader).and("; it was kept as written"));
        Ok(())
    }

    fn describe(&self, error: &RdfParseError, recent: &Recent) -> Message {
        let RdfParseError::Syntax(error) = error else {
            return Message::error(format_args!("the input cannot be read: {error}"))
                .help("check that the file is whole and readable");
        };
        let (text, start) = (error.to_string(), error.location().map(|range| range.start));
        let text = text
            .strip_prefix("Parser error ")
            .and_then(|rest| rest.split_once(": "))
            .map_or(text.as_str(), |(_, cause)| cause);
        let place = start.map(|start| recent.place(start.offset, start.line + 1, start.column + 1));
        if text.contains("remote context") {
            let help = "download the context, and put its content in place of its IRI in \"@context\"";
            return Message::error(
                "the document needs a remote JSON-LD context, and those are never fetched",
            )
            .at(place)
            .help(help);
        }
        let help = if text.contains("UTF-8") {
            "this format is always UTF-8: convert the file, probably from windows-1252"
        } else {
            "correct it, or name the right format with --from"
        };
        Message::error(format_args!("this is not valid {}: {text}", self.format.name()))
            .at(place)
            .help(help)
            .help("--lossy goes on, and reports what it leaves out")
    }

    /// The lenient parser lets a string without its closing quote run on, and stumbles lines later.
    /// The strict one finds the place.
    fn first_error(&mut self, error: &RdfParseError) -> Message {
        let message = self.describe(error, &self.recent);
        let base = self.base.as_deref().unwrap_or("file:///");
        let again = self
            .path
            .take()
            .and_then(|path| quads(Source::open(&path).ok()?, self.format, Some(base), false).ok());
        let earlier = again.and_then(|(mut quads, recent)| {
            let error =
                quads.find_map(|quad| quad.err().filter(|error| error.to_string().contains("Line jump")))?;
            Some(self.describe(&error, &recent))
        });
        earlier.filter(|earlier| earlier.line() <= message.line()).unwrap_or(message)
    }
}

impl Iterator for TextTriples {
    type Item = Result<Triple>;

    #[inline]
    fn next(&mut self) -> Option<Result<Triple>> {
        while !self.is_done {
            let message = match self.quads.next() {
                Some(Ok(quad)) => match self.is_wanted(&quad.graph_name) {
                    Ok(true) => {
                        let mut triple = Triple::from(quad);
                        if self.base.as_deref() == Some(stand_in::BASE) {
                            stand_in::make_relative(&mut triple);
                        }
                        match self.check_iris(&triple) {
                            Ok(()) => return Some(Ok(triple)),
                            Err(message) => message,
                        }
                    }
                    Ok(false) => continue,
                    Err(message) => return Some(Err(message)),
                },
                Some(Err(error)) => {
                    // JSON has no place at which to begin again.
                    self.is_done = matches!(error, RdfParseError::Io(_))
                        || matches!(self.format, RdfFormat::JsonLd { .. });
                    let message = self.first_error(&error);
                    if self.is_done {
                        return Some(Err(message.without_lossy_hint()));
                    }
                    message
                }
                None => {
                    self.is_done = true;
                    if !self.has_found_graph && self.last_faulty_line.is_none() {
                        self.warn(Concern::Empty, |_| Message::error("the input has no triples"));
                    }
                    let missing =
                        self.graph.as_ref().filter(|graph| !self.has_found_graph && *graph != "default")?;
                    return Some(Err(Message::error(format_args!("the input has no graph <{missing}>"))
                        .help("without --graph, the error names one that it has")));
                }
            };
            // One mistake often trips the parser several times on its line.
            if message.line().is_some()
                && std::mem::replace(&mut self.last_faulty_line, message.line()) == message.line()
            {
                continue;
            }
            if !self.is_lossy {
                return Some(Err(message));
            }
            self.warn(Concern::Syntax, |_| message.and("; the rest of that statement was left out"));
        }
        None
    }
}
