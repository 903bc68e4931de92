//! Reviews of changes, with what the other files of a project tell about them: labels, and uses of terms that go.

use foldhash::{HashMap, HashSet};

use super::input::File;
use super::message::{Kind, Message, Result, Warn};
use super::threads::{self, has_threads};
use crate::compare::Both;
use crate::compare::captions::{Label, OuterLabels, best_labels, label_rank};
use crate::compare::files::{ChangedFile, Review, Uses};
use crate::graph::Graph;
use crate::model::iri;
use crate::model::term::Term;
use crate::model::vocab::rdf;
use crate::profile::well_known_prefixes;
use crate::{AnyParser, Difference, Document};

/// The two versions of a file. One that is added or removed has only one.
#[derive(Debug)]
pub struct Versions {
    pub old: Option<File>,
    pub new: Option<File>,
}

/// It is an error if there is no telling whether the graphs differ. `label_files` may give further labels.
pub fn diff(
    old: Document,
    new: Document,
    label_files: &[File],
    parser: &AnyParser,
    warn: Warn<'_>,
) -> Result<Difference> {
    let graphs = Difference::graphs(old.with_threads(has_threads()), new.with_threads(has_threads()))?;
    let mut context = Context::new([&graphs].into_iter().filter(|_| !label_files.is_empty()));
    context.take_labels(label_files, parser, warn);
    compare(&graphs, &context.labels)
}

fn compare(graphs: &Both<Graph>, labels: &OuterLabels) -> Result<Difference> {
    let difference = Difference::of_graphs(graphs, labels)?;
    if difference.is_uncertain() {
        let message = Message::error(
            "the graphs differ at most in how their blank nodes are linked, and those are too symmetric to match within the work budget",
        );
        return Err(message.help("give some of those nodes IRIs or values that tell them apart"));
    }
    Ok(difference)
}

/// Reviews several files. One that cannot be read is named in the review, and stops nothing.
#[derive(Debug)]
pub struct Reviewer<'a> {
    parser: &'a AnyParser,
    changed: Vec<ChangedFile>,
    context: Context,
}

impl<'a> Reviewer<'a> {
    /// Only the new versions give warnings.
    pub fn new(files: &[Versions], parser: &'a AnyParser, warn: Warn<'_>) -> Self {
        let loaded = threads::map(files, |_, Versions { old, new }| {
            let mut warnings = Vec::new();
            let load = |file: &Option<File>, warn: Warn<'_>| File::load_all(file.as_slice(), parser, warn);
            let graphs = load(new, &mut |warning| warnings.push(warning)).map_err(reason).and_then(|new| {
                let old =
                    load(old, &mut drop).map_err(|error| format!("in the old version, {}", reason(error)))?;
                Difference::graphs(old, new).map_err(|error| error.to_string())
            });
            let names = Both {
                old: old.as_ref().map(|own| own.name.clone()),
                new: new.as_ref().map(|own| own.name.clone()),
            };
            (ChangedFile { names, graphs }, warnings)
        });
        let (changed, warnings): (Vec<ChangedFile>, Vec<Vec<Message>>) = loaded.into_iter().unzip();
        warnings.into_iter().flatten().for_each(warn);
        let context = Context::new(changed.iter().filter_map(|file| file.graphs.as_ref().ok()));
        Self { parser, changed, context }
    }

    /// Whether any other file can tell something.
    pub fn wants_context(&self) -> bool {
        !self.context.named.is_empty()
    }

    /// Takes some of the project's files, in their new versions, whether they have changed or not.
    pub fn look_at(&mut self, files: &[File]) {
        self.context.look_at(files, self.parser, true, &mut drop);
    }

    pub fn take_labels(&mut self, files: &[File], warn: Warn<'_>) {
        self.context.take_labels(files, self.parser, warn);
    }

    pub fn finish(self) -> Result<Review> {
        let Self { changed, context: Context { mut labels, uses, .. }, .. } = self;
        for graphs in changed.iter().filter_map(|file| file.graphs.as_ref().ok()) {
            for (iri, label) in best_labels(&graphs.old).filter(|(iri, _)| iri::is_absolute(iri)) {
                labels.entry(iri.to_owned()).or_insert_with(|| label.owned());
            }
        }
        let differences = threads::map(&changed, |_, file| {
            compare(file.graphs.as_ref().map_err(String::clone)?, &labels).map_err(reason)
        });
        Ok(Review::new(&changed, differences, &labels, &uses)?)
    }
}

/// An error without its file and its advice.
fn reason(error: Message) -> String {
    let text = error.0.text.spelt(|_| String::new());
    error.0.location.map_or(text.clone(), |location| format!("{location}: {text}"))
}

/// What other files tell of the IRIs in some changed graphs. A relative one means something else in each file.
#[derive(Debug, Default)]
struct Context {
    /// Each IRI of those graphs, and whether it may have gone from one.
    named: HashMap<String, bool>,
    labels: OuterLabels,
    uses: HashMap<String, Uses>,
}

/// What one file tells.
#[derive(Default)]
struct Findings<'a> {
    labels: Vec<(&'a str, Label<String>)>,
    /// Of the IRIs that may have gone: those that it has, and those to which it gives a type, and a text.
    used: HashSet<&'a str>,
    typed: HashSet<&'a str>,
    described: HashSet<&'a str>,
    error: Option<Message>,
}

impl Context {
    fn new<'g>(graphs: impl Iterator<Item = &'g Both<Graph>>) -> Self {
        let mut context = Self::default();
        for Both { old, new } in graphs {
            let is_described: HashMap<&str, bool> =
                new.iris().map(|node| (new.text(node), !new.about(node).is_empty())).collect();
            for name in is_described.keys().filter(|name| iri::is_absolute(name)) {
                context.named.entry((*name).to_owned()).or_default();
            }
            for node in old.iris().filter(|&node| iri::is_absolute(old.text(node))) {
                let name = old.text(node);
                // To declare a term of a well-known vocabulary is not to define it.
                let is_own = || {
                    !well_known_prefixes()
                        .any(|(_, namespace)| namespace == iri::stem(name) && !namespace.contains("/obo/"))
                };
                let has_gone =
                    !old.about(node).is_empty() && is_described.get(name) != Some(&true) && is_own();
                *context.named.entry(name.to_owned()).or_default() |= has_gone;
            }
        }
        context
    }

    fn take_labels(&mut self, files: &[File], parser: &AnyParser, warn: Warn<'_>) {
        self.look_at(files, parser, false, &mut |error| warn(error.with_kind(Kind::Warning)));
    }

    fn look_at(&mut self, files: &[File], parser: &AnyParser, wants_uses: bool, on_error: Warn<'_>) {
        let wants_uses = wants_uses && self.named.values().any(|&has_gone| has_gone);
        let named = &self.named;
        let all = threads::map(files, |_, file| findings(file, parser, named, wants_uses));
        for (file, Findings { labels, used, typed, described, error }) in files.iter().zip(all) {
            for (name, label) in labels {
                if self.labels.get(name).is_none_or(|known| label < *known) {
                    self.labels.insert(name.to_owned(), label);
                }
            }
            for name in used {
                let uses = self.uses.entry(name.to_owned()).or_default();
                uses.files.push(file.name.clone());
                uses.is_defined |= typed.contains(name) && described.contains(name);
            }
            error.into_iter().for_each(&mut *on_error);
        }
    }
}

/// It reads the file once, and keeps no graph.
fn findings<'a>(
    file: &File,
    parser: &AnyParser,
    named: &'a HashMap<String, bool>,
    wants_uses: bool,
) -> Findings<'a> {
    let mut found = Findings::default();
    let entry = |term: Term<&str>| if let Term::Iri(name) = term { named.get_key_value(name) } else { None };
    let mut inspect = |triple @ [subject, predicate, object]: [Term<&str>; 3], _: &mut Vec<_>| {
        let Term::Iri(property) = predicate else { return };
        if let Some(label) = label_rank(property).and_then(|rank| Label::new(rank, object)) {
            found.labels.extend(entry(subject).map(|(name, _)| (name.as_str(), label.owned())));
        }
        for (place, term) in triple.into_iter().enumerate().filter(|_| wants_uses) {
            let Some((name, true)) = entry(term) else { continue };
            found.used.insert(name);
            found.typed.extend((place == 0 && property == rdf::TYPE).then_some(name.as_str()));
            found
                .described
                .extend((place == 0 && matches!(object, Term::Literal(..))).then_some(name.as_str()));
        }
    };
    let mut first_error = None;
    let result = file.open().and_then(|source| {
        let on_error = |error| first_error = first_error.take().or(Some(error));
        file.parser(parser)
            .inspect(source.input, Some(&mut inspect), on_error, drop)
            .map_err(|error| file.message(error))
    });
    Findings { error: result.err().or(first_error.map(|error| file.message(error))), ..found }
}
