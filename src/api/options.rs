//! The options as data, and the parser, unparser or merger that follows them. Each field is a flag of the command.

use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use foldhash::HashSet;

use super::input::{File, Source};
use super::message::Mention::{Name, Value};
use super::message::{Message, Phrase, Result};
use crate::{
    AnyParser, ConflictStyle, Format, Limits, Merger, OutputFormat, Parser, Profile, Redundancy, Rule,
    SourceTree, Structure, Syntax, Unparser,
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Tolerance {
    pub strict: bool,
    pub no_limits: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub from: Option<Format>,
    pub base: Option<String>,
    /// An IRI, or "default".
    pub graph: Option<String>,
    pub contexts: Vec<(String, File)>,
    pub bag_all: bool,
    pub lossy: bool,
    pub tolerance: Tolerance,
}

#[derive(Clone, Debug, Default)]
pub struct Writing {
    pub profile: Option<ProfileSource>,
    pub like: Vec<File>,
    pub prefixes: Vec<(String, String)>,
    pub enable: Vec<Rule>,
    pub disable: Vec<Rule>,
    pub syntax: Option<Syntax>,
    pub indent: Option<Indent>,
    pub width: Option<usize>,
    pub max_depth: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Converting {
    pub reading: Reading,
    pub writing: Writing,
    pub to: Option<OutputFormat>,
    pub verify: bool,
    pub stream: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Formatting {
    pub tolerance: Tolerance,
    pub writing: Writing,
    pub structure: Option<Structure>,
    pub drop: Vec<Redundancy>,
}

#[derive(Clone, Debug, Default)]
pub struct Merging {
    pub tolerance: Tolerance,
    pub profile: Option<ProfileSource>,
    pub marker_size: Option<usize>,
    pub ours_label: Option<String>,
    pub theirs_label: Option<String>,
    pub conflicts: Option<ConflictStyle>,
    /// Whether the merge is made for git. Then no notation is refused, because under the first set-up that would
    /// leave our file without their changes, and without markers.
    pub is_for_git: bool,
}

#[derive(Clone, Debug)]
pub enum ProfileSource {
    /// A built-in profile, the path of a file, or "auto".
    Named(String),
    Toml(String),
}

#[derive(Clone, Copy, Debug)]
pub enum Indent {
    Spaces(usize),
    Tab,
}

/// The values that an option can have.
pub trait Choices: Copy + 'static {
    /// Each with its name, and then the others that it is known by.
    const NAMES: &[(&[&str], Self)];
}

impl Choices for Format {
    const NAMES: &[(&[&str], Self)] = &[
        (&["rdfxml", "xml", "rdf-xml"], Self::RdfXml),
        (&["rdfxml-1999"], Self::RdfXml1999),
        (&["turtle", "ttl"], Self::Turtle),
        (&["ntriples", "nt", "n-triples"], Self::NTriples),
        (&["nquads", "nq", "n-quads"], Self::NQuads),
        (&["trig"], Self::TriG),
        (&["jsonld", "json-ld"], Self::JsonLd),
        (&["rdfa"], Self::Rdfa),
        (&["rdfa-2004"], Self::Rdfa2004),
    ];
}

impl Choices for OutputFormat {
    const NAMES: &[(&[&str], Self)] = &[
        (&["rdfxml", "xml", "rdf-xml"], Self::RdfXml),
        (&["turtle", "ttl"], Self::Turtle),
        (&["ntriples", "nt", "n-triples"], Self::NTriples),
        (&["statements"], Self::Statements),
    ];
}

impl Choices for Syntax {
    const NAMES: &[(&[&str], Self)] =
        &[(&["1999"], Self::Rdf1999), (&["1.1"], Self::Rdf11), (&["1.2"], Self::Rdf12)];
}

impl Choices for Structure {
    const NAMES: &[(&[&str], Self)] =
        &[(&["auto"], Self::Auto), (&["keep"], Self::Keep), (&["rewrite"], Self::Rewrite)];
}

impl Choices for Redundancy {
    const NAMES: &[(&[&str], Self)] = &[
        (&["xsd-string"], Self::XsdString),
        (&["unused-prefixes"], Self::UnusedPrefixes),
        (&["unused-entities"], Self::UnusedEntities),
    ];
}

impl Choices for ConflictStyle {
    const NAMES: &[(&[&str], Self)] = &[
        (&["markers"], Self::Markers),
        (&["diff3"], Self::Diff3),
        (&["ours"], Self::Ours),
        (&["theirs"], Self::Theirs),
    ];
}

/// The value with this name. The error lists the names.
pub fn choose<T: Choices>(name: &str) -> std::result::Result<T, String> {
    let found = T::NAMES.iter().find(|(names, _)| names.contains(&name));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = T::NAMES.iter().map(|(names, _)| names[0]).collect();
        format!("{name:?} is none of {}", names.join(", "))
    })
}

impl Indent {
    pub fn spaces(self) -> Option<usize> {
        if let Self::Spaces(spaces) = self { Some(spaces) } else { None }
    }
}

impl FromStr for Indent {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text {
            "tab" => Ok(Self::Tab),
            _ => text.parse().map(Self::Spaces).map_err(|_| "write a number of spaces, or \"tab\""),
        }
    }
}

impl Tolerance {
    fn limits(self) -> Limits {
        if self.no_limits { Limits::none() } else { Limits::new() }
    }

    /// The parser for RDF/XML alone.
    pub fn parser(self) -> Parser {
        let parser = Parser::new().with_limits(self.limits());
        if self.strict { parser.strict() } else { parser }
    }
}

impl Reading {
    /// The parser for a file that is updated. The base applies to it too, so that a relative reference means
    /// the same on both sides.
    pub(super) fn file_parser(&self) -> Result<Parser> {
        let parser = self.tolerance.parser();
        Ok(match &self.base {
            Some(base) => parser.with_base_iri(base)?,
            None => parser,
        })
    }

    /// The base and lossiness hold for what is written too.
    pub fn apply(&self, mut unparser: Unparser) -> Result<Unparser> {
        if let Some(base) = &self.base {
            unparser = unparser.with_base_iri(base)?;
        }
        Ok(if self.lossy { unparser.lossy() } else { unparser })
    }

    pub fn parser(&self) -> Result<AnyParser> {
        let mut parser = match self.from {
            Some(format) => AnyParser::from_format(format),
            None => AnyParser::new(),
        };
        parser = parser.with_limits(self.tolerance.limits());
        if let Some(base) = &self.base {
            parser = parser.with_base_iri(base)?;
        }
        match self.graph.as_deref() {
            Some("default") => parser = parser.with_default_graph(),
            Some(name) => parser = parser.with_named_graph(name.trim_matches(['<', '>'])),
            None => {}
        }
        for (iri, file) in &self.contexts {
            parser = parser
                .with_context(iri, file.open().and_then(Source::into_bytes).map_err(Message::in_options)?);
        }
        if self.tolerance.strict {
            parser = parser.strict();
        }
        if self.lossy {
            parser = parser.lossy();
        }
        if self.bag_all {
            parser = parser.bag_all();
        }
        Ok(parser)
    }
}

/// The library moves the indent into this range.
pub(super) const INDENT: RangeInclusive<usize> = 0..=16;
/// The library moves the depth of nesting into this range.
pub(super) const MAX_DEPTH: RangeInclusive<usize> = 1..=200;

/// The warning for the number of an option, if it is out of its range.
pub(super) fn range_warning(option: Phrase, given: usize, range: RangeInclusive<usize>) -> Option<Message> {
    if range.contains(&given) {
        return None;
    }
    let (least, most) = range.into_inner();
    let used = given.clamp(least, most);
    Some(Message::warning(option.then(&format!(" goes from {least} to {most}, so {given} counts as {used}"))))
}

impl Writing {
    /// One for each option that is out of range.
    pub fn warnings(&self) -> impl Iterator<Item = Message> {
        let indent = self
            .indent
            .and_then(Indent::spaces)
            .and_then(|spaces| range_warning(Phrase::new("{}", [Name("indent")]), spaces, INDENT));
        let depth = self
            .max_depth
            .and_then(|nodes| range_warning(Phrase::new("{}", [Name("max-depth")]), nodes, MAX_DEPTH));
        indent.into_iter().chain(depth)
    }

    /// Applies these options on top of the unparser's.
    pub fn apply(&self, mut unparser: Unparser) -> Result<Unparser> {
        if let Some(source) = &self.profile {
            if !self.like.is_empty() {
                return Err(Message::error(Phrase::new(
                    "{} takes the place of {}",
                    [Name("like"), Name("profile")],
                ))
                .help("leave out one of them")
                .in_options());
            }
            unparser = match source.load()? {
                Some(profile) => unparser.with_profile(profile),
                None => unparser.with_auto_profile(),
            };
        }
        if !self.like.is_empty() {
            let (profile, shown) = learn_from(&self.like).map_err(Message::in_options)?;
            unparser = unparser.with_profile(profile);
            unparser.shown = Some(shown.into());
        }
        for (name, iri) in &self.prefixes {
            unparser = unparser.with_prefix(name, iri)?;
        }
        self.check_rules().map_err(Message::in_options)?;
        for &rule in &self.enable {
            unparser = unparser.with_rule(rule, true);
        }
        for &rule in &self.disable {
            unparser = unparser.with_rule(rule, false);
        }
        match self.indent {
            Some(Indent::Spaces(spaces)) => unparser = unparser.with_indent(spaces),
            Some(Indent::Tab) => unparser = unparser.with_tabs(),
            None => {}
        }
        if let Some(characters) = self.width {
            unparser = unparser.with_width(characters);
        }
        if let Some(nodes) = self.max_depth {
            unparser = unparser.with_max_depth(nodes);
        }
        if let Some(version) = self.syntax {
            unparser = unparser.with_syntax(version);
        }
        Ok(unparser)
    }

    /// Refuses a switch that could have no effect.
    fn check_rules(&self) -> Result<()> {
        for rule in &self.enable {
            if self.disable.contains(rule) {
                let text = format!("the rule {rule} is both enabled and disabled");
                return Err(Message::error(text).help("name it once"));
            }
            let needs_1999 = matches!(rule, Rule::BagId | Rule::AboutEach);
            if needs_1999 && self.syntax != Some(Syntax::Rdf1999) {
                let text = format!("only the syntax of 1999 has the rule {rule}");
                return Err(Message::error(text).help(Phrase::new("add {}", [Value("syntax", "1999")])));
            }
        }
        Ok(())
    }
}

impl Formatting {
    /// Applies these options on top of the unparser's.
    pub fn apply(&self, unparser: Unparser) -> Result<Unparser> {
        let unparser = self.drop.iter().copied().fold(self.writing.apply(unparser)?, Unparser::dropping);
        Ok(self.structure.into_iter().fold(unparser, Unparser::with_structure))
    }
}

impl Merging {
    pub(super) fn merger(&self) -> Result<Merger> {
        let mut merger = Merger::new()
            .with_parser(self.tolerance.parser())
            .with_labels(
                self.ours_label.as_deref().unwrap_or("ours"),
                self.theirs_label.as_deref().unwrap_or("theirs"),
            )
            .with_conflict_style(self.conflicts.unwrap_or_default());
        if let Some(size) = self.marker_size {
            merger = merger.with_marker_size(size);
        }
        if let Some(profile) = self.profile.as_ref().map(ProfileSource::load).transpose()?.flatten() {
            merger = merger.with_profile(profile);
        }
        Ok(merger)
    }
}

impl ProfileSource {
    /// `None` if the profile is to be recognised.
    pub fn load(&self) -> Result<Option<Profile>> {
        let profile = match self {
            Self::Named(name) if name == "auto" => return Ok(None),
            Self::Named(path) if path.ends_with(".toml") || path.contains(std::path::is_separator) => {
                Profile::from_file(path).map_err(|error| Message::from(error).in_file(path))
            }
            Self::Named(name) => Profile::named(name)
                .map_err(|error| Message::from(error).help("auto and a FILE.toml are profiles too")),
            Self::Toml(text) => {
                Profile::from_toml(text).map_err(|error| Message::from(error).in_file("<profile>"))
            }
        };
        profile.map(Some)
    }
}

/// The profile that samples follow, as TOML.
pub fn learnt_toml(samples: &[File]) -> Result<String> {
    Ok(learn_from(samples)?.0.to_toml())
}

/// Reads samples. No option applies to them, so that their profile is the same in each operation.
fn learn_from(samples: &[File]) -> Result<(Profile, HashSet<String>)> {
    let read = |sample: &File| {
        let refusal = |what: &str| {
            let help = Phrase::new("give {} an RDF/XML file that your reader accepts", [Name("like")]);
            sample.message(
                Message::error(format_args!("{what} RDF/XML, so it has no shape to follow")).help(help),
            )
        };
        if sample.on_disk().is_some_and(Path::is_dir) {
            return Err(refusal("this folder has no"));
        }
        sample.open()?.rdfxml().map_err(|_| refusal("this is not"))?.into_bytes()
    };
    let contents: Vec<Vec<u8>> = samples.iter().map(read).collect::<Result<_>>()?;
    let trees = samples.iter().zip(&contents).map(|(sample, bytes)| {
        SourceTree::parse_sample(bytes).map_err(|error| sample.message(error).without_lossy_help())
    });
    Ok(SourceTree::learn(&trees.collect::<Result<Vec<_>>>()?))
}
