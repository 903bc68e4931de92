//! Lossy writing: the obvious change for each triple that cannot be written, and its report.

use foldhash::{HashMap, HashSet};

use crate::analysis::{self, Context, Violation};
use crate::diagnostics::{Obstacle, ProblemKind, Warning, Warnings};
use crate::graph::{Document, Graph, Labels, TermId, Triple, TripleId};
use crate::model::iri;
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::rdf;
use crate::xml::chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Remedy {
    LeaveOut,
    ReplaceCharacters,
    Trim,
    DropDirection,
    MakePlain,
    GiveIri,
    Gather,
    Renumber,
    GiveToDocument,
    SetType,
    Qualify,
    GiveLanguage,
    MoveFirst,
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
            Obstacle::UnnamedSubject => Self::GiveToDocument,
            Obstacle::UntypedContainer => Self::SetType,
            Obstacle::MixedContainer if can_be_qualifier(graph, triple) => Self::Qualify,
            Obstacle::NotAnAlt | Obstacle::NotASeq | Obstacle::NotABag => {
                let is_container = analysis::container_type(graph, violation.node).is_some();
                if is_container && graph.is_only_value(violation.triple) {
                    Self::SetType
                } else {
                    Self::Gather
                }
            }
            Obstacle::NoLanguage if graph.is_literal(triple.object) => Self::GiveLanguage,
            Obstacle::DefaultNotFirst => Self::MoveFirst,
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
            Self::GiveToDocument => "took for the document the subject of",
            Self::SetType => "set the type of the container of",
            Self::Qualify => "made a qualifier of",
            Self::GiveLanguage => "gave the default language to",
            Self::MoveFirst => "moved to the front",
        }
    }
}

fn can_be_qualifier(graph: &Graph, triple: Triple) -> bool {
    triple.predicate != graph.vocabulary.value && !analysis::is_container_type(graph, triple)
}

/// The type of the container that gets past an obstacle, if the obstacle decides that.
fn wanted_container(obstacle: Obstacle) -> Option<&'static str> {
    match obstacle {
        Obstacle::NotAnAlt => Some(rdf::ALT),
        // Of the three, only a sequence keeps the meaning of the members' numbers.
        Obstacle::NotASeq | Obstacle::UntypedContainer => Some(rdf::SEQ),
        Obstacle::NotABag => Some(rdf::BAG),
        _ => None,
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
    pub fn mend(&mut self, context: Context<'_>, violations: &[Violation]) -> Document {
        let graph = context.graph;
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
        Mender::new(context, plan).into_document()
    }
}

/// The changes of one round.
#[derive(Default)]
pub(super) struct Plan {
    /// The remedies that concern one triple alone.
    pub remedies: HashMap<TripleId, Remedy>,
    /// The blank nodes that get an IRI.
    pub nameless: HashSet<TermId>,
    /// The containers whose members are numbered anew.
    pub renumbered: HashSet<TermId>,
    /// The subjects and predicates whose values go into a container, with its type if that is fixed.
    pub gathered: HashMap<(TermId, TermId), Option<&'static str>>,
    /// The nodes that stand for the document.
    pub aliases: HashSet<TermId>,
    /// The containers that get a type, or another one.
    pub types: HashMap<TermId, &'static str>,
    /// The containers that become the `rdf:value` beside their other properties.
    pub qualified: HashSet<TermId>,
    /// For a container, the member that moves to the front.
    pub firsts: HashMap<TermId, TripleId>,
}

impl Plan {
    /// Adds a change, and says whether it counts as one more in the report.
    fn add(&mut self, violation: &Violation, triple: Triple, remedy: Remedy) -> bool {
        let class = wanted_container(violation.obstacle);
        match remedy {
            Remedy::GiveIri => self.nameless.insert(violation.node),
            Remedy::Gather => self.gathered.insert((triple.subject, triple.predicate), class).is_none(),
            Remedy::GiveToDocument => self.aliases.insert(violation.node),
            Remedy::SetType => self.types.insert(violation.node, class.unwrap_or(rdf::SEQ)).is_none(),
            Remedy::MoveFirst => self.firsts.insert(violation.node, violation.triple).is_none(),
            Remedy::Qualify => {
                self.qualified.insert(violation.node);
                true
            }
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
pub(super) struct Mender<'a> {
    graph: &'a Graph,
    plan: Plan,
    /// The nodes that get an IRI, or another one.
    new_iris: HashMap<TermId, String>,
    default_language: &'a str,
    document: Document,
    /// The container that was last given a member, and how many it has.
    container: Option<TermId>,
    members: u64,
}

impl<'a> Mender<'a> {
    pub fn new(context: Context<'a>, plan: Plan) -> Self {
        let (graph, profile, base) = (context.graph, context.profile, context.stated_base());
        let mut document = Document::default();
        document.origin = graph.origin.clone();
        let mut new_iris = generated_iris(graph, &plan.nameless, base);
        if !plan.aliases.is_empty() {
            let subject = analysis::implied_subject(graph, profile, base);
            new_iris.extend(plan.aliases.iter().map(|&alias| (alias, subject.to_owned())));
        }
        // BCP 47 has this tag for a language that is not known.
        let default_language = profile.arrays.default_language.as_deref().unwrap_or("und");
        Self { graph, plan, new_iris, default_language, document, container: None, members: 0 }
    }

    pub fn into_document(mut self) -> Document {
        let graph = self.graph;
        for id in 0..graph.triples.len() {
            self.copy_triple(id);
        }
        for (container, class) in std::mem::take(&mut self.plan.types) {
            let container = self.copy_term(container, None);
            self.push_type(container, class);
        }
        for mark in graph.marks.iter().filter(|mark| is_from_conversion(mark)) {
            let mark = mark.clone().map(|term| self.copy_term(term, None));
            self.document.marks.push(mark);
        }
        self.document
    }

    fn copy_triple(&mut self, id: TripleId) {
        let remedy = self.plan.remedies.get(&id).copied();
        let Triple { subject, predicate, object } = self.graph.triples[id];
        let is_container_type = analysis::is_container_type(self.graph, self.graph.triples[id]);
        if remedy == Some(Remedy::LeaveOut) || (is_container_type && self.plan.types.contains_key(&subject)) {
            return;
        }
        let mut copy = Triple {
            subject: self.copy_term(subject, remedy),
            predicate: self.copy_term(predicate, remedy),
            object: self.copy_term(object, remedy),
        };
        let number = self.graph.terms.member_number(predicate);
        let is_member = number.is_some();
        if let Some(&class) = self.plan.gathered.get(&(subject, predicate)) {
            copy.subject = self.container_for(id, copy, class);
            copy.predicate = self.next_membership(copy.subject);
        } else if is_member && self.plan.renumbered.contains(&subject) {
            copy.predicate = self.next_membership(copy.subject);
        } else if let (Some(number), Some(&first)) = (number, self.plan.firsts.get(&subject))
            && id <= first
        {
            let number = if id == first { 1 } else { number.saturating_add(1) };
            copy.predicate = self.document.intern(Term::Iri(&rdf::member(number)));
        } else if (is_member || is_container_type) && self.plan.qualified.contains(&subject) {
            copy.subject = self.value_of(subject, copy.subject);
        }
        self.document.push(copy);
    }

    /// A new blank node, the same for each mention of this triple.
    fn new_node(&mut self, id: TripleId) -> TermId {
        // The numbers below the count of terms are those of the graph's own blank nodes.
        self.document.intern(Term::Fresh(self.graph.term_count() + id))
    }

    /// The `rdf:value` of a node that stops being a container.
    fn value_of(&mut self, node: TermId, copy: TermId) -> TermId {
        let value = self.new_node(self.graph.about(node).start);
        let predicate = self.document.intern(Term::Iri(rdf::VALUE));
        self.document.push(Triple { subject: copy, predicate, object: value });
        value
    }

    fn push_type(&mut self, subject: TermId, class: &str) {
        let [predicate, object] = [rdf::TYPE, class].map(|iri| self.document.intern(Term::Iri(iri)));
        self.document.push(Triple { subject, predicate, object });
    }

    fn copy_term(&mut self, term: TermId, remedy: Option<Remedy>) -> TermId {
        let convert = |term: TermId, document: &mut Document| match self.new_iris.get(&term) {
            Some(iri) => document.intern(Term::Iri(iri)),
            None => {
                document.intern(mended(self.graph.copyable(term), remedy, self.default_language).borrowed())
            }
        };
        self.document.import(self.graph, term, &convert)
    }

    /// The container for the values of a triple's property. The first value makes it. Unless its type is
    /// fixed, it is an `rdf:Alt` if all have a language, and else an `rdf:Bag`.
    fn container_for(&mut self, id: TripleId, copy: Triple, class: Option<&str>) -> TermId {
        let graph = self.graph;
        let values = graph.values(graph.triples[id].subject, graph.triples[id].predicate);
        let container = self.new_node(values.start);
        if id == values.start {
            let has_language = |triple: &Triple| {
                matches!(graph.terms.get(triple.object), Term::Literal(_, Tag::Language(..)))
            };
            let usual = if graph.triples[values].iter().all(has_language) { rdf::ALT } else { rdf::BAG };
            self.document.push(Triple { object: container, ..copy });
            self.push_type(container, class.unwrap_or(usual));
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

/// Whether a conversion has this kind of mark. The others are for files that change in place.
fn is_from_conversion(mark: &Mark<TermId>) -> bool {
    matches!(
        mark,
        Mark::Defined(_)
            | Mark::Absolute(_)
            | Mark::ParseType(..)
            | Mark::Qualified(_)
            | Mark::TypedNode(_)
            | Mark::Section(..)
    )
}

fn mended(term: Term<&str>, remedy: Option<Remedy>, default_language: &str) -> Term<String> {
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
        (Term::Literal(text, _), Some(Remedy::GiveLanguage)) => {
            Term::Literal(text, Tag::Language(default_language, None)).owned()
        }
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
            iri::push_percent_encoded(c.encode_utf8(&mut [0; 4]).as_bytes(), &mut encoded);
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
