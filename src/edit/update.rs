//! Makes a file hold another graph, and changes as few of its lines as it can.
//!
//! 1. An [`Alignment`] pairs the terms of the two graphs, and [`moves`] rebinds the namespaces that have moved.
//! 2. The [planner](super::planner) decides for each element whether it stays, changes in place, or is cut.
//! 3. [Placing](super::placing) finds the place of each new triple.
//! 4. The file's [`Notation`] turns that plan into edits.
//! 5. The result is read back.

use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};

use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};
use oxrdf::{LiteralRef, NamedNodeRef};

use super::edits::Edits;
use super::error::{FormatError, loss};
use super::file::File;
use super::habits::Habits;
use super::location::respell_references;
use super::moves;
use super::notation::{Formatter, Notation};
use super::rdfxml::learn::Learnt;
use super::rdfxml::{RdfXml, blocks};
use super::task::{LanguageSpellings, Purpose, Rendering, Task};
use crate::compare::{Alignment, amended, are_isomorphic, unreadable, verify};
use crate::diagnostics::{ProblemKind, Warning, WriteError};
use crate::graph::{Document, Graph, TermId};
use crate::model::term::{Tag, Term};
use crate::parse::Parser;
use crate::profile::Profile;
#[cfg(feature = "merge")]
use crate::source::Edit;
use crate::source::Kind;
use crate::unparser::{Counts, Report, Structure, Unparser};
use crate::util::threads;

/// What the graph of a file is to become.
#[derive(Debug, Default)]
pub struct Change {
    /// It takes the place of the file's own graph.
    pub whole: Option<Document>,
    /// These statements are then taken out.
    pub removed: Document,
    /// And these are put in.
    pub added: Document,
}

/// A file that has been read with all its text, so that it can be updated or learnt from.
///
/// It is RDF/XML. With the feature `formats`, it can be Turtle or N-Triples too, as its first bytes show.
///
/// ```
/// use rdf_unparse::{Document, Parser, SourceTree};
///
/// let file = r#"<ex:Mill xmlns:ex="http://example.org/ns#">
///     <ex:sails>4</ex:sails>  <!-- counted twice -->
/// </ex:Mill>"#;
/// let mut graph = Document::new();
/// Parser::new().for_slice(r#"<Mill xmlns="http://example.org/ns#"><sails>6</sails></Mill>"#).read_into(&mut graph)?;
///
/// let (updated, _report) = SourceTree::parse(Parser::new(), file.as_bytes())?.update(graph)?;
/// assert_eq!(String::from_utf8(updated)?, file.replace('4', "6"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct SourceTree<'a> {
    pub(super) file: File<'a>,
    #[cfg_attr(not(feature = "merge"), expect(dead_code))]
    pub(super) languages: LanguageSpellings,
    parser: Parser,
    /// The literals that count as others, whenever the file or its successor is read.
    equals: Equals,
    pub(super) has_threads: bool,
    path: Option<PathBuf>,
    /// A file that this leaves as it is stays so.
    formatter: Unparser,
}

impl<'a> SourceTree<'a> {
    /// Reads a file. Of `parser`, the base, the limits and strictness apply.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn parse(parser: Parser, bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::parse_with_threads(parser, bytes, false)
    }

    /// As [`parse`](Self::parse), and other threads may share the work, as [in a document](Document::with_threads).
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn parse_with_threads(parser: Parser, bytes: &'a [u8], enabled: bool) -> Result<Self, FormatError> {
        #[cfg(feature = "formats")]
        return Self::parse_named(parser, bytes, None, enabled);
        #[cfg(not(feature = "formats"))]
        Self::parse_as(&RdfXml, parser, bytes, enabled)
    }

    /// Where the bytes do not show their notation, the format of the file's name counts.
    #[cfg(feature = "formats")]
    pub(crate) fn parse_named(
        parser: Parser,
        bytes: &'a [u8],
        named: Option<crate::formats::Format>,
        has_threads: bool,
    ) -> Result<Self, FormatError> {
        Self::parse_as(super::notation::of(bytes, named).unwrap_or(&RdfXml), parser, bytes, has_threads)
    }

    /// Only RDF/XML has a profile to learn.
    pub(crate) fn parse_sample(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::parse_as(&RdfXml, Parser::new(), bytes, false)
    }

    pub(super) fn parse_as(
        notation: &'static dyn Notation,
        parser: Parser,
        bytes: &'a [u8],
        has_threads: bool,
    ) -> Result<Self, FormatError> {
        Self::read(notation, parser.faithful(), Equals::default(), bytes, has_threads)
    }

    fn read(
        notation: &'static dyn Notation,
        parser: Parser,
        equals: Equals,
        bytes: &'a [u8],
        has_threads: bool,
    ) -> Result<Self, FormatError> {
        let mut languages = LanguageSpellings::default();
        let file = File::read(notation, parser.clone(), bytes, has_threads, |document, _| {
            languages = settle_literals(document, &equals)
        })?;
        let formatter = Unparser::default_formatter();
        Ok(Self { file, languages, parser, equals, has_threads, path: None, formatter })
    }

    /// Reads other bytes as these were read.
    pub(super) fn reread<'b>(&self, bytes: &'b [u8]) -> Result<SourceTree<'b>, FormatError> {
        SourceTree::read(
            self.file.notation,
            self.parser.clone(),
            self.equals.clone(),
            bytes,
            self.has_threads,
        )
    }

    /// Says where the file is. Other tools resolve its relative references against its `file:` IRI,
    /// and with the path, [`update`](Self::update) knows those IRIs for what they are.
    #[must_use]
    pub fn with_path(mut self, path: impl AsRef<Path>) -> Self {
        self.path = Some(path.as_ref().to_owned());
        self
    }

    /// Says how the file is formatted, if it is.
    #[cfg(feature = "_api")]
    pub(crate) fn with_formatter(self, formatter: Unparser) -> Self {
        Self { formatter, ..self }
    }

    /// The profile that the file follows, under which any graph is written in its shape.
    ///
    /// What the file does not show follows its general habit. The profile names only types and properties,
    /// and it makes no demands, so it never refuses a graph. Turtle shows only the order of properties.
    ///
    /// ```
    /// use rdf_unparse::{Parser, SourceTree, Unparser};
    ///
    /// let sample = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:title="River Atlas">
    ///     <shop:pages>96</shop:pages>
    /// </shop:Book>"#;
    /// let profile = SourceTree::parse(Parser::new(), sample.as_bytes())?.profile();
    ///
    /// let other = r#"<Book xmlns="http://example.org/ns#"><pages>12</pages><title>Mills</title></Book>"#;
    /// let triples: Vec<_> = Parser::new().for_slice(other).collect::<Result<_, _>>()?;
    /// let xml = Unparser::new().with_profile(profile).to_string(&triples)?;
    /// assert!(xml.contains(r#"<shop:Book shop:title="Mills" xmlns:shop="http://example.org/ns#">"#));
    /// assert!(xml.contains("\n        <shop:pages>12</shop:pages>"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn profile(&self) -> Profile {
        if self.file.notation.name() == RdfXml.name() {
            return Learnt::of(&[&self.file]).profile;
        }
        let mut profile = Profile::default();
        Habits::of(&[&self.file]).order.describe(&mut profile);
        profile
    }

    /// The profile that several samples follow, and the types and properties that they show.
    #[cfg(feature = "_api")]
    pub(crate) fn learn(samples: &[Self]) -> (Profile, HashSet<String>) {
        let files: Vec<&File<'_>> = samples.iter().map(|sample| &sample.file).collect();
        let names =
            files.iter().flat_map(|file| file.graph.names().map(|name| file.graph.text(name).to_owned()));
        (Learnt::of(&files).profile, names.collect())
    }

    /// That [profile](Self::profile) as TOML, for a person to read and edit.
    pub fn profile_toml(&self) -> String {
        self.profile().to_toml()
    }

    /// The bytes of the file when it holds this graph in place of its own.
    ///
    /// What stays in the graph keeps its bytes, so with the file's own graph nothing changes. New
    /// text follows the habits of the old, and a file that was [formatted](Unparser::format) still is.
    /// The result has been read back and compared with the graph.
    ///
    /// # Errors
    /// If a new triple cannot be written, or cannot be written into this file.
    pub fn update(&self, graph: Document) -> Result<(Vec<u8>, Report), FormatError> {
        let has_threads = graph.has_threads;
        self.change(
            Change { whole: Some(graph), ..Change::default() },
            None::<fn(LiteralRef<'_>)>,
            has_threads,
        )
    }

    /// As [`update`](Self::update), for a graph from a program that normalises literals as it reads them.
    ///
    /// `value` says what that program takes a typed literal for. A literal of the file keeps its text if
    /// the graph has only another one of the same value, and the result holds the graph apart from those.
    ///
    /// ```
    /// use rdf_unparse::{Document, Parser, SourceTree};
    ///
    /// let mill = |sails: &str, name: &str| format!(
    ///     r#"<Mill xmlns="http://example.org/ns#" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    ///       <sails rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">{sails}</sails>
    ///       <name>{name}</name>
    ///     </Mill>"#
    /// );
    /// let (file, mut graph) = (mill("04", "North"), Document::new());
    /// Parser::new().for_slice(&mill("4", "South")).read_into(&mut graph)?;
    ///
    /// let tree = SourceTree::parse(Parser::new(), file.as_bytes())?;
    /// let (updated, _report) = tree.update_by_value(graph, |literal| {
    ///     (literal.value().trim_start_matches('0').to_owned(), literal.datatype().into_owned())
    /// })?;
    /// assert_eq!(String::from_utf8(updated)?, mill("04", "South"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`update`](Self::update).
    pub fn update_by_value<V: Eq + Hash>(
        &self,
        graph: Document,
        value: impl FnMut(LiteralRef<'_>) -> V,
    ) -> Result<(Vec<u8>, Report), FormatError> {
        let has_threads = graph.has_threads;
        self.change(Change { whole: Some(graph), ..Change::default() }, Some(value), has_threads)
    }

    /// Each kind of update. With `value`, literals are compared by that.
    pub(crate) fn change<V: Eq + Hash>(
        &self,
        change: Change,
        mut value: Option<impl FnMut(LiteralRef<'_>) -> V>,
        has_threads: bool,
    ) -> Result<(Vec<u8>, Report), FormatError> {
        let (new, languages, warning) = self.changed_graph(change, value.as_mut(), has_threads)?;
        let equals = value.map(|value| Equals::between(&self.file.graph, &new, value)).unwrap_or_default();
        let respelt = match equals.is_empty() {
            true => None,
            false => Some(SourceTree::read(
                self.file.notation,
                self.parser.clone(),
                equals,
                self.file.text.bytes,
                self.has_threads,
            )?),
        };
        let respelt = respelt.map(|tree| SourceTree { formatter: self.formatter.clone(), ..tree });
        let tree = respelt.as_ref().unwrap_or(self);
        let (mut bytes, mut report) = tree.update_to(&new, &languages, Purpose::Update, has_threads)?;
        report.warnings.extend(warning);
        // In a file that the formatter has rewritten, it also has the say on order, nesting and prefixes.
        if bytes != self.file.text.bytes {
            bytes = self.rewritten_again(&bytes, has_threads).unwrap_or(bytes);
        }
        Ok((bytes, report))
    }

    fn formatter(&self, has_threads: bool) -> Formatter<'_> {
        Formatter { unparser: &self.formatter, parser: &self.parser, has_threads }
    }

    /// If the file is just as the formatter rewrites it, this is what that makes of its `updated` bytes.
    fn rewritten_again(&self, updated: &[u8], has_threads: bool) -> Option<Vec<u8>> {
        let (file, formatter) = (&self.file, self.formatter(has_threads));
        let rewriting = |input: &[u8]| {
            let (edits, _) = file.notation.format_edits(formatter, input).ok()?;
            (edits.structure() == Structure::Rewrite).then_some(edits)
        };
        if !file.notation.looks_rewritten(file, formatter) {
            return None;
        }
        let (before, after) =
            threads::join(has_threads, || rewriting(file.text.bytes), || rewriting(updated));
        before.filter(Edits::is_empty)?;
        after?.output_bytes(updated).ok()
    }

    /// The new graph, with its language tags and references spelt as those of the file's graph.
    fn changed_graph<V: Eq + Hash>(
        &self,
        Change { whole, removed, added }: Change,
        mut value: Option<impl FnMut(LiteralRef<'_>) -> V>,
        has_threads: bool,
    ) -> Result<(Graph, LanguageSpellings, Option<Warning>), WriteError> {
        let mut languages = LanguageSpellings::default();
        let mut comparable = |mut document: Document| {
            languages.extend(document.fold_language_tags());
            respell_references(&self.file, self.path.as_deref(), &mut document);
            document.with_threads(has_threads).into_graph()
        };
        let whole = match whole.map(&mut comparable).transpose()? {
            Some(whole) if removed.is_empty() && added.is_empty() => return Ok((whole, languages, None)),
            whole => whole,
        };
        let start = whole.as_ref().unwrap_or(&self.file.graph);
        let (removed, added) = (comparable(removed)?, comparable(added)?);
        let (mut graph, missing) = amended(start, &removed, &added, |graph, id| match &mut value {
            Some(value) => fingerprint_by_value(graph, id, value),
            None => graph.terms.fingerprint(id),
        });
        if let Some(value) = value {
            // The file keeps a spelling that the new graph has nowhere, also in what is taken out and put in again.
            Equals::between(&self.file.graph, &added, value).respell(&mut graph);
        }
        let warning = missing.first().map(|&first| {
            let message = format!("there is no such statement to remove: {}", removed.describe(first));
            Warning { count: missing.len() as u64, ..Warning::new(ProblemKind::NothingToRemove, message) }
        });
        Ok((graph.with_threads(has_threads).into_graph()?, languages, warning))
    }

    pub(super) fn update_to(
        &self,
        new: &Graph,
        languages: &LanguageSpellings,
        purpose: Purpose,
        has_threads: bool,
    ) -> Result<(Vec<u8>, Report), FormatError> {
        let file = &self.file;
        let mut report = Report { warnings: file.warnings.clone(), ..Report::default() };
        if are_isomorphic(&file.graph, new) == Some(true) {
            return Ok((file.text.bytes.to_vec(), report));
        }
        let mut blocks = file.tree.blocks().map(|block| &file.tree.items[block]);
        if blocks.any(|block| block.kind != Kind::Document && block.span().is_empty()) {
            return Err(loss(ProblemKind::Entity, "the RDF stands in an entity, which would be expanded"));
        }
        let alignment = Alignment::new(&file.graph, new, has_threads);
        let kept =
            file.graph.triples.iter().filter(|&&triple| alignment.find_whole(triple).is_some()).count();
        report.changes = Counts { added: new.triples.len() - kept, removed: file.graph.triples.len() - kept };
        let rebound = moves::rebound(file, &alignment).map(|(_, bytes)| bytes);
        let prepared =
            rebound.or_else(|| blocks::with_new_blocks(file, new).filter(|_| purpose == Purpose::Update));
        let prepared = prepared.as_ref().and_then(|bytes| self.reread(bytes).ok());
        let (file, mut alignment) = match &prepared {
            Some(tree) => (&tree.file, Alignment::new(&tree.file.graph, new, has_threads)),
            None => (file, alignment),
        };
        blocks::keep_subjects_in_place(file, &mut alignment);

        let Rendering { edits, warnings, .. } =
            file.notation.render(Task { file, alignment: &alignment, languages, purpose, has_threads })?;
        drop(alignment);
        let bytes = file.notation.apply_keeping_layout(file, &edits, self.formatter(has_threads))?;
        report.warnings.extend(warnings);
        report.warnings.extend(self.read_back(&bytes, new, has_threads)?);
        Ok((bytes, report))
    }

    /// Gives a warning if there is no telling whether the bytes hold the graph.
    pub(super) fn read_back(
        &self,
        bytes: &[u8],
        new: &Graph,
        has_threads: bool,
    ) -> Result<Option<Warning>, FormatError> {
        let mut again = Document::new().with_threads(has_threads);
        let warnings = self.file.notation.read_graph(self.parser.clone(), bytes, &mut again);
        let is_ill_formed =
            |warnings: &[Warning]| warnings.iter().any(|own| own.kind() == ProblemKind::NotWellFormed);
        let verdict = warnings.map_err(unreadable).and_then(|warnings| {
            if is_ill_formed(&warnings) && !is_ill_formed(&self.file.warnings) {
                return Err(unreadable("it is not well-formed"));
            }
            settle_literals(&mut again, &self.equals);
            verify(new, &again.into_graph()?, || |_| None)
        });
        match verdict {
            // An attribute default in the DTD can apply to new text, and strictness to a new term.
            Err(WriteError::Internal(why))
                if self.file.text.contains("<!ATTLIST") || self.parser.is_strict() =>
            {
                Err(loss(ProblemKind::Grammar, why))
            }
            verdict => Ok(verdict?),
        }
    }
}

/// Gives literals that count as equal one spelling. Returns how the language tags were spelt.
fn settle_literals(document: &mut Document, equals: &Equals) -> LanguageSpellings {
    equals.respell(document);
    document.fold_language_tags()
}

/// The parts of an update, for a caller that shows it as conflicts.
#[cfg(feature = "merge")]
impl SourceTree<'_> {
    /// The edits that rebind the namespaces which have moved in this graph, and the file after them.
    pub(super) fn rebound_for(&self, new: &Graph) -> Option<(Vec<Edit>, Vec<u8>)> {
        moves::rebound(&self.file, &Alignment::new(&self.file.graph, new, self.has_threads))
    }

    /// An update that rebinds no namespace, so that each of its edits has only its own effect.
    pub(super) fn render(
        &self,
        new: &Graph,
        languages: &LanguageSpellings,
        purpose: Purpose,
    ) -> Result<Rendering, FormatError> {
        let (file, has_threads) = (&self.file, self.has_threads);
        let alignment = &Alignment::new(&file.graph, new, has_threads);
        file.notation.render(Task { file, alignment, languages, purpose, has_threads })
    }
}

/// For some typed literals of a file, the literal of the new graph that each one stands for. Another
/// program has respelt them without changing their value, such as `01` to `1`.
#[derive(Clone, Debug, Default)]
struct Equals(HashMap<Term<String>, Term<String>>);

impl Equals {
    /// Pairs each literal that only the old graph has with one of the same value in the new graph.
    pub fn between<V: Eq + Hash>(
        old: &Graph,
        new: &Graph,
        mut value: impl FnMut(LiteralRef<'_>) -> V,
    ) -> Self {
        let present: HashSet<Term<&str>> = typed_literals(new).map(|(term, _)| term).collect();
        let mut missing: HashMap<V, Vec<Term<&str>>> = HashMap::default();
        for (term, literal) in typed_literals(old).filter(|(term, _)| !present.contains(term)) {
            missing.entry(value(literal)).or_default().push(term);
        }
        let mut equals = HashMap::default();
        for (new_term, literal) in typed_literals(new) {
            if missing.is_empty() {
                break;
            }
            for old_term in missing.remove(&value(literal)).unwrap_or_default() {
                equals.insert(old_term.owned(), new_term.owned());
            }
        }
        Self(equals)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn respell(&self, document: &mut Document) {
        if !self.is_empty() {
            document.respell(|term| match term {
                Term::Literal(_, Tag::Datatype(_)) => self.0.get(&term.owned()).cloned(),
                _ => None,
            });
        }
    }
}

/// A fingerprint that typed literals of one value have in common.
fn fingerprint_by_value<V: Hash>(graph: &Graph, id: TermId, value: impl FnOnce(LiteralRef<'_>) -> V) -> u64 {
    match typed_literal(graph, id) {
        Some((_, literal)) => FixedState::default().hash_one(value(literal)),
        None => graph.terms.fingerprint(id),
    }
}

fn typed_literals(graph: &Graph) -> impl Iterator<Item = (Term<&str>, LiteralRef<'_>)> {
    graph.terms.ids().filter_map(|id| typed_literal(graph, id))
}

fn typed_literal(graph: &Graph, id: TermId) -> Option<(Term<&str>, LiteralRef<'_>)> {
    let term @ Term::Literal(text, Tag::Datatype(datatype)) = graph.terms.get(id) else { return None };
    Some((term, LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype))))
}
