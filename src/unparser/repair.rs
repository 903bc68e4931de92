//! Lossy writing: the obvious change for each triple that cannot be written, and its report.

use foldhash::{HashMap, HashSet};

use super::mender::Mender;
use crate::analysis::{self, Context, Violation};
use crate::diagnostics::{Obstacle, ProblemKind, Warning, Warnings};
use crate::graph::{Document, Graph, TermId, Triple, TripleId};
use crate::model::vocab::rdf;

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
