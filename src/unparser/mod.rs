//! The way through: a graph, its analysis, the rules, and the printer.

mod explain;
mod reformat;
mod repair;
mod stages;
mod verify;

use std::io::Write;

use crate::analysis::{self, Analysis, Log, Options};
use crate::diagnostics::{
    Limits, OptionError, ProblemKind, Warning, WriteError, checked_base, checked_prefix, quoted,
};
use crate::graph::{Document, Graph};
use crate::model::Syntax;
use crate::model::term::AsTriple;
use crate::parse::Parser;
use crate::print::Printer;
use crate::profile::{DEEPEST, Profile, Requirement, Rule};
use crate::rules::{self, Outcome};
pub use explain::{Explanation, Refusal};
pub use reformat::FormatError;
use repair::Repairs;

/// Each round of lossy repairs settles one kind of obstacle, and there are fewer kinds than this.
const REPAIR_ROUNDS: usize = 24;

/// Writes a graph as RDF/XML.
///
/// The same graph and options give the same bytes, whatever the order of the triples and the labels
/// of the blank nodes.
///
/// ```
/// use rdf_unparse::oxrdf::{LiteralRef, NamedNodeRef, TripleRef, vocab::rdfs};
/// use rdf_unparse::{Profile, Unparser};
///
/// let atlas = NamedNodeRef::new("http://example.org/library#atlas")?;
/// let graph = [TripleRef::new(atlas, rdfs::LABEL, LiteralRef::new_simple_literal("River Atlas"))];
///
/// let mut file = Vec::new();
/// Unparser::new()
///     .with_profile(Profile::named("rdfs")?)
///     .with_base_iri("http://example.org/library")?
///     .write(&graph, &mut file)?;
/// assert!(String::from_utf8(file)?.contains(r#"<rdf:Description rdf:ID="atlas">"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Unparser {
    /// `None` to recognise it from the document.
    profile: Option<Profile>,
    pub(crate) prefixes: Vec<(String, String)>,
    base: Option<String>,
    rules: Vec<(Rule, bool)>,
    indent: Option<usize>,
    width: Option<usize>,
    max_depth: Option<usize>,
    syntax: Syntax,
    pub(crate) is_lossy: bool,
    pub(crate) verifies: bool,
}

/// What there is to know after writing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) warnings: Vec<Warning>,
    pub(crate) profile: Option<&'static str>,
}

impl Report {
    /// What was repaired, and whatever else the caller should pass on. Usually nothing.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The name of the profile that [`Unparser::with_auto_profile`] chose.
    pub fn recognised_profile(&self) -> Option<&str> {
        self.profile
    }
}

/// Why the rules are run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Write,
    Explain,
    Reformat,
}

/// A graph that the rules have taken whole.
pub(crate) struct Run<'a> {
    pub analysis: &'a Analysis<'a>,
    pub outcome: &'a Outcome,
    pub log: &'a Log,
    pub report: Report,
}

impl Default for Unparser {
    fn default() -> Self {
        Self::new()
    }
}

impl Unparser {
    /// An unparser with the profile `default`.
    pub fn new() -> Self {
        Self {
            profile: Some(Profile::default()),
            prefixes: Vec::new(),
            base: None,
            rules: Vec::new(),
            indent: None,
            width: None,
            max_depth: None,
            syntax: Syntax::default(),
            is_lossy: false,
            verifies: false,
        }
    }

    /// Writes in this profile's shape. The unparser's other options win over it, in any order.
    pub fn with_profile(mut self, profile: Profile) -> Self {
        self.profile = Some(profile);
        self
    }

    /// Recognises the dialect from the document and the graph, and writes in its shape as far as
    /// the graph allows.
    pub fn with_auto_profile(mut self) -> Self {
        self.profile = None;
        self
    }

    /// Names a namespace; the empty name makes it the default. Only prefixes in use are declared.
    ///
    /// # Errors
    /// If XML does not allow the name, or the namespace is not an absolute IRI.
    pub fn with_prefix(
        mut self,
        name: impl Into<String>,
        namespace: impl Into<String>,
    ) -> Result<Self, OptionError> {
        self.prefixes.insert(0, checked_prefix(name.into(), namespace.into())?);
        Ok(self)
    }

    /// Writes IRIs relative to this base, unless the [`Document`] states its own.
    ///
    /// # Errors
    /// If it is not an absolute IRI.
    pub fn with_base_iri(mut self, base_iri: impl Into<String>) -> Result<Self, OptionError> {
        self.base = Some(checked_base(base_iri.into())?);
        Ok(self)
    }

    /// Switches a rule on or off everywhere.
    pub fn with_rule(mut self, rule: Rule, enabled: bool) -> Self {
        self.rules.push((rule, enabled));
        self
    }

    /// As [`Profile::with_indent`].
    pub fn with_indent(mut self, spaces: usize) -> Self {
        self.indent = Some(spaces);
        self
    }

    /// As [`Profile::with_width`].
    pub fn with_width(mut self, characters: usize) -> Self {
        self.width = Some(characters);
        self
    }

    /// As [`Profile::with_max_depth`].
    pub fn with_max_depth(mut self, nodes: usize) -> Self {
        self.max_depth = Some(nodes);
        self
    }

    /// Keeps to this version of the syntax. What it lacks is an error.
    pub fn with_syntax(mut self, syntax: Syntax) -> Self {
        self.syntax = syntax;
        self
    }

    /// Changes or leaves out what cannot be written, and says so in the [`Report`].
    pub fn lossy(mut self) -> Self {
        self.is_lossy = true;
        self
    }

    /// Reads the output back and compares the graphs, before any of it is written.
    pub fn verified(mut self) -> Self {
        self.verifies = true;
        self
    }

    /// Writes the triples. The writer needs no buffer of its own.
    ///
    /// # Errors
    /// Before the first byte if a triple cannot be written, and later if the writer fails.
    pub fn write(
        &self,
        triples: impl IntoIterator<Item: AsTriple>,
        writer: impl Write,
    ) -> Result<Report, WriteError> {
        let mut document = Document::new();
        document.add_graph(triples);
        self.write_document(document, writer)
    }

    /// Writes the triples to a string.
    ///
    /// # Errors
    /// If a triple cannot be written.
    pub fn to_string(&self, triples: impl IntoIterator<Item: AsTriple>) -> Result<String, WriteError> {
        let mut bytes = Vec::new();
        self.write(triples, &mut bytes)?;
        String::from_utf8(bytes).map_err(|error| WriteError::Internal(error.to_string()))
    }

    /// Writes a document's triples, with its prefixes and its base.
    ///
    /// # Errors
    /// As [`Unparser::write`].
    pub fn write_document(&self, document: Document, mut writer: impl Write) -> Result<Report, WriteError> {
        let has_threads = document.has_threads;
        self.run(document.into_graph()?, Purpose::Write, |Run { analysis, outcome, mut report, .. }| {
            let printer = Printer::new(analysis, &outcome.derivation, "");
            let implied_base = printer.implies_base().then_some(analysis.iris.base);
            report.warnings.extend(implied_base.map(|base| {
                let message = format!("the profile leaves out xml:base, so the output means the same graph only with the base {}", quoted(base));
                Warning::new(ProblemKind::ImpliedBase, message)
            }));
            if self.verifies {
                let mut bytes = Vec::new();
                printer.print(has_threads, &mut bytes)?;
                let parser = Parser::new().with_limits(Limits::none()).with_unchecked_base(implied_base.unwrap_or(""));
                let parser = parser.with_syntax(self.syntax);
 verify::read_back(parser, &bytes, analysis.context.graph, &outcome.derivation, &mut report)?;
                writer.write_all(&bytes)?;
                writer.flush()?;
            } else {
                printer.print(has_threads, &mut writer)?;
            }
            Ok(report)
        })
    }

    /// Says which productions writing the document would use, and why others are refused.
    ///
    /// # Errors
    /// If a triple cannot be written.
    pub fn explain(&self, document: Document) -> Result<Explanation, WriteError> {
        self.run(document.into_graph()?, Purpose::Explain, |run| {
            Ok(Explanation::new(run.analysis, run.outcome, run.log, run.report.profile))
        })
    }

    pub(crate) fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// Runs the pre-pass and the rules, repairing the graph in between if lossy, then `finish`.
    pub(crate) fn run<T, E: From<WriteError>>(
        &self,
        mut graph: Graph,
        purpose: Purpose,
        finish: impl FnOnce(Run<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        fold_relative_base(&mut graph, purpose);
        let (recognised, options) = self.options(&graph, purpose);
        let mut repairs = Repairs::default();
        let mut rounds = if self.is_lossy && purpose != Purpose::Reformat { REPAIR_ROUNDS } else { 0 };
        loop {
            let mut log = Log { is_wanted: purpose == Purpose::Explain, ..Log::default() };
            let violations = match Analysis::new(&graph, &options, &mut log) {
                Ok(analysis) => match rules::derive(&analysis, &mut log) {
                    Outcome { stray: Some(triple), .. } => {
                        let triple = graph.describe(graph.triples[triple]);
                        return Err(WriteError::Internal(format!(
                            "the rules did not write {triple} exactly once"
                        ))
                        .into());
                    }
                    outcome if outcome.violations.is_empty() => {
                        let mut warnings = repairs.into_warnings();
                        warnings.extend(options.profile.warnings.values().cloned());
                        warnings.extend((!graph.is_canonical).then(unstable_order));
                        return finish(Run {
                            analysis: &analysis,
                            outcome: &outcome,
                            log: &log,
                            report: Report { warnings, profile: recognised },
                        });
                    }
                    outcome => outcome.violations,
                },
                Err(violations) => violations,
            };
            if rounds == 0 {
                let (triple, obstacle) = (graph.triples[violations[0].triple], violations[0].obstacle);
                return Err(WriteError::Unwritable { triple: graph.describe(triple), obstacle }.into());
            }
            rounds -= 1;
            let base = graph.origin.base.as_deref().or(self.base.as_deref()).unwrap_or("");
            graph = repairs.mend(&graph, &violations, base).into_graph()?;
        }
    }

    /// The profile with the other options and the syntax version worked into it.
    pub(crate) fn options(&self, graph: &Graph, purpose: Purpose) -> (Option<&'static str>, Options) {
        let (recognised, mut profile) = match &self.profile {
            Some(profile) => (None, profile.clone()),
            None => {
                let (name, profile) = analysis::recognise(graph);
                (Some(name), profile)
            }
        };
        for &(rule, enabled) in &self.rules {
            profile = profile.with_rule(rule, enabled);
        }
        profile = match self.syntax {
            // Without labels, the depth limit would turn a long chain into an error.
            Syntax::Rdf1999 => profile
                .with_max_depth(DEEPEST)
                .with_rule(Rule::Collection, false)
                .with_requirement(Requirement::NoDatatypes, true)
                .with_requirement(Requirement::NoNodeLabels, true),
            _ => profile.with_rule(Rule::BagId, false).with_rule(Rule::AboutEach, false),
        };
        if self.syntax != Syntax::Rdf12 {
            profile = profile.with_requirement(Requirement::NoRdf12, true);
        }
        let (indent, width, depth) = (
            self.indent.unwrap_or(profile.indent),
            self.width.unwrap_or(profile.width),
            self.max_depth.unwrap_or(profile.max_depth),
        );
        let profile = profile.with_indent(indent).with_width(width).with_max_depth(depth);
        let is_in_place = purpose == Purpose::Reformat;
        (
            recognised,
            Options {
                profile,
                prefixes: self.prefixes.clone(),
                base: self.base.clone().filter(|_| !is_in_place),
                is_in_place,
            },
        )
    }
}

/// Some readers refuse a relative `xml:base`, and the references in the graph hold it already. So
/// only the formatter keeps one, and only if it says more than a folder.
fn fold_relative_base(graph: &mut Graph, purpose: Purpose) {
    let is_inherited = graph.origin.settings.first().is_some_and(|setting| !setting.base.is_empty());
    graph.origin.base.take_if(|base| {
        let is_kept = purpose == Purpose::Reformat && (is_inherited || !base.ends_with('/'));
        !crate::model::iri::is_absolute(base) && !is_kept
    });
}

fn unstable_order() -> Warning {
    let message = "the blank nodes are too symmetric to order within the work budget; the graph is right, but another run may order it differently";
    Warning::new(ProblemKind::UnstableOrder, message)
}

#[cfg(test)]
mod tests {
    use oxrdf::{BlankNode, Triple, vocab::rdfs};

    use super::*;

    #[test]
    fn past_the_budget_the_graph_is_right_and_a_warning_says_so() {
        // Each node has the same links in and out, so only a search tells them apart.
        let mut targets: Vec<usize> = (0..200).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut targets);
        let node = |number: usize| BlankNode::new_unchecked(format!("n{}", number % 200));
        let links = |(from, to)| {
            [
                Triple::new(node(from), rdfs::MEMBER, node(from + 1)),
                Triple::new(node(from), rdfs::SEE_ALSO, node(to)),
            ]
        };
        let (triples, mut xml): (Vec<Triple>, _) =
            (targets.into_iter().enumerate().flat_map(links).collect(), Vec::new());

        let report = Unparser::new().verified().write(&triples, &mut xml).unwrap();
        assert_eq!(report.warnings(), [unstable_order()]);
        assert_eq!(Parser::new().for_slice(&xml).check().0, 400);
        assert!(!crate::diff(&triples, &triples[1..]).unwrap().is_uncertain());
    }
}
