//! The RDF/A draft of 2004: applies its triple rules to each element of a page.

mod detect;
mod listing;
mod rules;

use super::collector::{Collector, Reasons, SharedTerm, iri};
use super::environment::{Environment, Prefixes};
use super::table::{Facts, Word};
use super::tree::{Element, NodeId, Tree, Visit};
use crate::diagnostics::{ParseError, ProblemKind, quoted};
use crate::model::term::Term;
pub(crate) use detect::has_xhtml2_root;
pub(super) use listing::listing;
use rules::{Fact, RULES, Source, TripleRule};

const XHTML2: &str = "http://www.w3.org/2002/06/xhtml2";

/// The drafts of XHTML 2 spell it with and without a final slash.
fn is_xhtml2(namespace: &str) -> bool {
    namespace.trim_end_matches('/') == XHTML2
}

struct OpenElement {
    node: NodeId,
    environment: Environment,
    /// How many prefixes were bound before its own.
    outer_prefixes: usize,
    /// The blank node that its children share, once one has needed it.
    anonymous: Option<SharedTerm>,
}

pub(super) fn process(tree: &Tree, base: &str, collector: &mut Collector<'_>) -> Result<(), ParseError> {
    let mut prefixes = Prefixes::default();
    let environment = Environment { base: base.into(), ..Environment::default() };
    let mut open =
        vec![OpenElement { node: Tree::DOCUMENT, environment, outer_prefixes: 0, anonymous: None }];
    for visit in tree.walk(Tree::DOCUMENT) {
        let node = visit.node();
        let Some(element) = tree.element(node) else { continue };
        if let Visit::Leave(_) = visit {
            if let Some(own) = open.pop() {
                prefixes.truncate(own.outer_prefixes);
            }
            continue;
        }
        let Some(parent) = open.last_mut() else { break };
        collector.line = element.line;
        let environment = inner_environment(&parent.environment, element);
        if element.attribute("xml:base").is_some() {
            collector.spend(environment.base.len())?;
        }
        let own = OpenElement { node, environment, outer_prefixes: prefixes.len(), anonymous: None };
        for (name, namespace) in element.prefix_declarations() {
            prefixes.bind(name, namespace, collector);
        }
        if is_xhtml2(&element.name.ns) {
            Situation { tree, element, own: &own, parent, prefixes: &prefixes, collector }.apply_rules()?;
        }
        open.push(own);
    }
    Ok(())
}

fn inner_environment(outer: &Environment, element: &Element) -> Environment {
    let mut environment = outer.clone();
    if let Some(language) = element.attribute("xml:lang") {
        environment.set_language(language);
    }
    if let Some(base) = element.attribute("xml:base") {
        environment.base = outer.resolve(base);
    }
    environment
}

/// One element, with all that its rules can look at.
struct Situation<'a, 'c> {
    tree: &'a Tree,
    element: &'a Element,
    own: &'a OpenElement,
    parent: &'a mut OpenElement,
    prefixes: &'a Prefixes,
    collector: &'a mut Collector<'c>,
}

impl<'a> Situation<'a, '_> {
    fn apply_rules(&mut self) -> Result<(), ParseError> {
        let facts = self.facts();
        for rule in RULES.iter().filter(|rule| rule.conditions.hold(facts)) {
            self.apply(rule)?;
        }
        Ok(())
    }

    fn facts(&self) -> Facts {
        let mut facts = Facts::default();
        for &(word, fact) in Fact::ALL {
            let attribute = match word.strip_prefix("parent-") {
                Some(name) => self.of_parent(name),
                None => self.element.attribute(word),
            };
            facts.note(fact, attribute.is_some());
        }
        facts
    }

    fn apply(&mut self, rule: &TripleRule) -> Result<(), ParseError> {
        let subjects = self.values(rule.subject.source)?;
        let predicates = self.values(rule.predicate.source)?;
        let objects = self.values(rule.object.source)?;
        let reasons = Reasons::all(rule.subject.citation, rule.predicate.citation, rule.object.citation);
        for subject in &subjects {
            for predicate in &predicates {
                for object in &objects {
                    self.collector.state([subject.clone(), predicate.clone(), object.clone()], reasons)?;
                }
            }
        }
        Ok(())
    }

    fn values(&mut self, source: Source) -> Result<Vec<SharedTerm>, ParseError> {
        let element = self.element;
        let own = &self.own.environment;
        let outer = &self.parent.environment;
        let value = match source {
            Source::About => element.attribute("about").map(|about| link(own, about)),
            Source::NodeId => element.attribute("nodeID").map(|label| self.collector.labelled_node(label)),
            Source::Id => element.attribute("id").map(|id| fragment(own, id)),
            Source::ParentAbout => self.of_parent("about").map(|about| link(outer, about)),
            Source::ParentNodeId => self.of_parent("nodeID").map(|label| self.collector.labelled_node(label)),
            Source::ParentId => self.of_parent("id").map(|id| fragment(outer, id)),
            Source::Parent => Some(self.anonymous_parent()),
            Source::Property => self.qualified_name("property"),
            Source::Rel => self.qualified_name("rel"),
            Source::Rev => self.qualified_name("rev"),
            Source::Content => element.attribute("content").map(|text| self.literal(text)),
            Source::Text => {
                let text = self.collector.text_of(self.tree, self.own.node)?;
                Some(self.literal(&text))
            }
            Source::Href => element.attribute("href").map(|href| link(own, href)),
            Source::ChildAbout => return Ok(self.named_children()),
            Source::ChildNodeId => return Ok(self.labelled_children()),
        };
        Ok(Vec::from_iter(value))
    }

    fn of_parent(&self, name: &str) -> Option<&'a str> {
        self.tree.element(self.parent.node)?.attribute(name)
    }

    fn anonymous_parent(&mut self) -> SharedTerm {
        self.parent.anonymous.get_or_insert_with(|| self.collector.new_blank_node()).clone()
    }

    fn named_children(&self) -> Vec<SharedTerm> {
        let mut nodes = Vec::new();
        for child in self.tree.child_elements(self.own.node) {
            if let Some(about) = child.attribute("about") {
                nodes.push(link(&inner_environment(&self.own.environment, child), about));
            }
        }
        nodes
    }

    fn labelled_children(&mut self) -> Vec<SharedTerm> {
        let labels = self.tree.child_elements(self.own.node).filter_map(|child| child.attribute("nodeID"));
        labels.map(|label| self.collector.labelled_node(label)).collect()
    }

    fn literal(&mut self, text: &str) -> SharedTerm {
        match self.qualified_name("datatype") {
            Some(Term::Iri(datatype)) => self.own.environment.literal(text, Some(&datatype)),
            _ => self.own.environment.literal(text, None),
        }
    }

    /// The IRI for the qualified name in this attribute.
    fn qualified_name(&mut self, attribute: &str) -> Option<SharedTerm> {
        let name = self.element.attribute(attribute)?.trim();
        if let Some((prefix, local)) = name.split_once(':')
            && let Some(namespace) = self.prefixes.get(prefix)
        {
            return Some(iri(&[namespace, local].concat()));
        }
        self.collector.warn(ProblemKind::UnknownPrefix, name, || {
            format!("{} has no declared prefix, and was ignored; declare it with xmlns", quoted(name))
        });
        None
    }
}

fn link(environment: &Environment, reference: &str) -> SharedTerm {
    Term::Iri(environment.resolve(reference))
}

fn fragment(environment: &Environment, id: &str) -> SharedTerm {
    link(environment, &format!("#{id}"))
}
