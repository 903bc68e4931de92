//! Lossy writing: the obvious change for each triple that cannot be written, and its report.

use foldhash::{HashMap, HashSet};

use crate::analysis::Violation;
use crate::diagnostics::{Obstacle, ProblemKind, Warning, Warnings};
use crate::graph::{Document, Graph, Labels, TermId, Triple, TripleId};
use crate::model::iri;
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::rdf;
use crate::xml::chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Remedy {
    LeaveOut,
    ReplaceCharacters,
    Trim,
    DropDirection,
    MakePlain,
    GiveIri,
    Gather,
    Renumber,
}

impl Remedy {
    fn of(graph: &Graph, violation: &Violation) -> Self {
        let triple = graph.triples[violation.triple];
        let is_first_value = graph.values(triple.subject, triple.predicate).start == violation.triple;
        match violation.obstacle {
            Obstacle::IllegalCharacter => Self::ReplaceCharacters,
            Obstacle::PaddedIri => Self::Trim,
            Obstacle::Direction => Self::DropDirection,
            Obstacle::Datatype => Self::MakePlain,
            Obstacle::NotAnAttribute if is_first_value && graph.is_literal(triple.object) => Self::MakePlain,
            Obstacle::NodeLabel | Obstacle::BlankNode => Self::GiveIri,
            Obstacle::RepeatedProperty if triple.predicate != graph.vocabulary.type_ => Self::Gather,
            Obstacle::MemberGap => Self::Renumber,
            _ => Self::LeaveOut,
        }
    }

    fn report(self) -> &'static str {
        match self {
            Self::LeaveOut => "left out",
            Self::ReplaceCharacters => "replaced characters in",
            Self::Trim => "trimmed the IRIs of",
            Self::DropDirection => "dropped the direction of",
            Self::MakePlain => "made a plain string the value of",
            Self::GiveIri => "generated an IRI for the blank node of",
            Self::Gather => "gathered in a container the values of",
            Self::Renumber => "renumbered",
        }
    }
}

/// The repairs of all rounds: one warning for each obstacle and remedy, which names the first triple.
#[derive(Debug, Default)]
pub(crate) struct Repairs(Warnings<(Obstacle, Remedy)>);

impl Repairs {
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.sorted()
    }

    /// The graph with these violations mended. That may bring others to light.
    pub fn mend(&mut self, graph: &Graph, violations: &[Violation], base: &str) -> Document {
        let mut plan = Plan::default();
        for violation in violations {
            let (triple, remedy) = (graph.triples[violation.triple], Remedy::of(graph, violation));
            if plan.add(violation, triple, remedy) {
                self.0.add((violation.obstacle, remedy), || {
                    let message =
                        format!("{} {}: {}", remedy.report(), graph.describe(triple), violation.obstacle);
                    Warning::new(ProblemKind::Repaired, message)
                });
            }
        }
        Mender::new(graph, plan, base).into_document()
    }
}

/// The changes of one round.
#[derive(Default)]
struct Plan {
    /// The remedies that concern one triple alone.
    remedies: HashMap<TripleId, Remedy>,
    /// The blank nodes that get an IRI.
    nameless: HashSet<TermId>,
    /// The containers whose members are numbered anew.
    renumbered: HashSet<TermId>,
    /// The subjects and predicates whose values go into a container.
    gathered: HashSet<(TermId, TermId)>,
}

impl Plan {
    /// Adds a change, and says whether it counts as one more in the report.
    fn add(&mut self, violation: &Violation, triple: Triple, remedy: Remedy) -> bool {
        match remedy {
            Remedy::GiveIri => self.nameless.insert(violation.node),
            Remedy::Gather => self.gathered.insert((triple.subject, triple.predicate)),
            Remedy::Renumber => {
                self.renumbered.insert(triple.subject);
                // Each member that is out of turn counts.
                true
            }
            _ => self.remedies.insert(violation.triple, remedy).is_none(),
        }
    }
}

/// Copies a graph into a new document, with the changes of a plan.
struct Mender<'a> {
    graph: &'a Graph,
    plan: Plan,
    generated_iris: HashMap<TermId, String>,
    document: Document,
    /// The container that was last given a member, and how many it has.
    container: Option<TermId>,
    members: u64,
}

impl<'a> Mender<'a> {
    fn new(graph: &'a Graph, plan: Plan, base: &str) -> Self {
        let mut document = Document::default();
        document.origin = graph.origin.clone();
        let generated_iris = generated_iris(graph, &plan.nameless, base);
        Self { graph, plan, generated_iris, document, container: None, members: 0 }
    }

    fn into_document(mut self) -> Document {
        let graph = self.graph;
        for id in 0..graph.triples.len() {
            self.copy_triple(id);
        }
        let mut document = self.document;
        for mark in graph
            .marks
            .iter()
            .filter(|mark| matches!(mark, Mark::Defined(_) | Mark::Absolute(_) | Mark::ParseType(..)))
        {
            let mark = mark.clone().map(|term| document.intern(graph.copyable(term)));
            document.marks.push(mark);
        }
        document
    }

    fn copy_triple(&mut self, id: TripleId) {
        let remedy = self.plan.remedies.get(&id).copied();
        if remedy == Some(Remedy::LeaveOut) {
            return;
        }
        let Triple { subject, predicate, object } = self.graph.triples[id];
        let mut copy = Triple {
            subject: self.copy_term(subject, remedy),
            predicate: self.copy_term(predicate, remedy),
            object: self.copy_term(object, remedy),
        };
        let is_member = rdf::member_number(self.graph.text(predicate)).is_some();
        if self.plan.gathered.contains(&(subject, predicate)) {
            copy.subject = self.container_for(id, copy);
            copy.predicate = self.next_membership(copy.subject);
        } else if is_member && self.plan.renumbered.contains(&subject) {
            copy.predicate = self.next_membership(copy.subject);
        }
        self.document.push(copy);
    }

    fn copy_term(&mut self, term: TermId, remedy: Option<Remedy>) -> TermId {
        let convert = |term: TermId, document: &mut Document| match self.generated_iris.get(&term) {
            Some(iri) => document.intern(Term::Iri(iri)),
            None => document.intern(mended(self.graph.copyable(term), remedy).borrowed()),
        };
        self.document.import(self.graph, term, &convert)
    }

    /// The container for the values of a triple's property. The first value makes it: an `rdf:Alt`
    /// if all have a language, and else an `rdf:Bag`.
    fn container_for(&mut self, id: TripleId, copy: Triple) -> TermId {
        let graph = self.graph;
        let values = graph.values(graph.triples[id].subject, graph.triples[id].predicate);
        // The numbers below the count of terms are those of the graph's own blank nodes.
        let container = self.document.intern(Term::Fresh(graph.term_count() + values.start));
        if id == values.start {
            let has_language = |triple: &Triple| {
                matches!(graph.terms.get(triple.object), Term::Literal(_, Tag::Language(..)))
            };
            let class = if graph.triples[values].iter().all(has_language) { rdf::ALT } else { rdf::BAG };
            let predicate = self.document.intern(Term::Iri(rdf::TYPE));
            let object = self.document.intern(Term::Iri(class));
            self.document.push(Triple { object: container, ..copy });
            self.document.push(Triple { subject: container, predicate, object });
        }
        container
    }

    /// The next of `rdf:_1`, `rdf:_2` and so on. A container's members come one after another.
    fn next_membership(&mut self, container: TermId) -> TermId {
        if self.container != Some(container) {
            self.container = Some(container);
            self.members = 0;
        }
        self.members += 1;
        self.document.intern(Term::Iri(&rdf::member(self.members)))
    }
}

fn mended(term: Term<&str>, remedy: Option<Remedy>) -> Term<String> {
    let replace = |text: &&str| text.replace(|c| !chars::is_char(c), "\u{FFFD}");
    match (term, remedy) {
        (Term::Iri(iri), Some(Remedy::ReplaceCharacters)) => Term::Iri(percent_encoded(iri)),
        (_, Some(Remedy::ReplaceCharacters)) => term.map(replace),
        (Term::Iri(iri), Some(Remedy::Trim)) => Term::Iri(iri.trim_matches(chars::is_space)).owned(),
        (Term::Literal(text, Tag::Datatype(iri)), Some(Remedy::Trim)) => {
            Term::Literal(text, Tag::Datatype(iri.trim_matches(chars::is_space))).owned()
        }
        (Term::Literal(text, Tag::Language(language, _)), Some(Remedy::DropDirection)) => {
            Term::Literal(text, Tag::Language(language, None)).owned()
        }
        (Term::Literal(text, _), Some(Remedy::MakePlain)) => Term::Literal(text, Tag::Plain).owned(),
        _ => term.owned(),
    }
}

/// An IRI cannot hold U+FFFD either.
fn percent_encoded(iri: &str) -> String {
    let mut encoded = String::new();
    for c in iri.chars() {
        if chars::is_char(c) {
            encoded.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                encoded += &format!("%{byte:02X}");
            }
        }
    }
    encoded
}

/// Section 2.2.1 of the paper. Each IRI is a fragment of the document that the graph does not have yet.
fn generated_iris(graph: &Graph, nodes: &HashSet<TermId>, base: &str) -> HashMap<TermId, String> {
    let stem = format!("{}#genid-", iri::without_fragment(base));
    let taken: HashSet<&str> =
        graph.iris().map(|iri| graph.text(iri)).filter(|iri| iri.starts_with(&stem)).collect();
    let labels = Labels::new(graph, nodes.iter().copied().collect());
    let name = |node: TermId| {
        let mut name = stem.clone() + &labels.get(node);
        while taken.contains(name.as_str()) {
            name.push('x');
        }
        (node, name)
    };
    nodes.iter().copied().map(name).collect()
}
