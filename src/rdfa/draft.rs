//! The RDF/A draft of 2004: applies its triple rules to each element of a page.

use std::ops::Range;
use std::sync::LazyLock;

use super::collector::{Collector, Reasons, SharedTerm, iri};
use super::environment::{Environment, Prefixes};
use super::table::{Conditions, Facts, Row, Word, rows, words};
use super::tree::{Element, NodeId, Tree, Visit};
use crate::diagnostics::{Fault, Faults, Limits, ParseError, ProblemKind, quoted};
use crate::model::term::Term;
use crate::model::vocab::rdf;
use crate::xml::{Event, Handler, XmlReader};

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

// The rows of `grammar/rdfa/draft-2004.tables`, combined into rules for whole triples.

words!(Fact {
    About = "about", Id = "id", NodeId = "nodeID",
    ParentAbout = "parent-about", ParentId = "parent-id", ParentNodeId = "parent-nodeID",
    Property = "property", Rel = "rel", Rev = "rev", Content = "content", Href = "href",
});

words!(Source {
    About = "@about", NodeId = "@nodeID", Id = "@id",
    ParentAbout = "parent/@about", ParentNodeId = "parent/@nodeID", ParentId = "parent/@id", Parent = "parent",
    Property = "@property", Rel = "@rel", Rev = "@rev",
    Content = "@content", Text = "text", Href = "@href", ChildAbout = "child/@about", ChildNodeId = "child/@nodeID",
});

struct TripleRule {
    pub conditions: Conditions,
    pub subject: Row<Source>,
    pub predicate: Row<Source>,
    pub object: Row<Source>,
}

static RULES: LazyLock<Vec<TripleRule>> = LazyLock::new(|| {
    let literal = combine("literal predicate", "literal object");
    let resource = combine("resource predicate", "resource object");
    let reversed =
        combine("reversed resource predicate", "resource object").into_iter().map(TripleRule::reversed);
    literal.into_iter().chain(resource).chain(reversed).collect()
});

impl TripleRule {
    fn reversed(self) -> Self {
        Self { subject: self.object, object: self.subject, ..self }
    }
}

/// Every subject with every predicate and object of the tables with these titles.
fn combine(predicates: &str, objects: &str) -> Vec<TripleRule> {
    let table = |title| rows::<Fact, Source>(include_str!("../../grammar/rdfa/draft-2004.tables"), title);
    let predicates = table(predicates);
    let objects = table(objects);
    let mut rules = Vec::new();
    for subject in table("subject") {
        for &predicate in &predicates {
            for &object in &objects {
                let conditions = subject.conditions.and(predicate.conditions).and(object.conditions);
                rules.push(TripleRule { conditions, subject, predicate, object });
            }
        }
    }
    rules
}

// The combined rules as XML with XPath expressions, in the notation of Jeremy Carroll's implementation.

/// The namespace of the notation's own attributes.
const NOTATION: &str = "urn:rdf-unparse:rdfa-2004";

pub(super) fn listing() -> String {
    let mut out =
        format!("<rules xmlns:xhtml2=\"{XHTML2}\" xmlns:rdf=\"{}\" xmlns:x=\"{NOTATION}\">\n", rdf::NS);
    for rule in RULES.iter() {
        out += &format!("  <match select=\"{}\">\n", selector(rule.conditions));
        out += &part("subject", rule.subject, "rdf:about");
        out += &part("predicate", rule.predicate, "name");
        out += &part("object", rule.object, "rdf:resource");
        out += "  </match>\n";
    }
    out + "</rules>\n"
}

/// The XPath expression for the elements that meet the conditions.
fn selector(conditions: Conditions) -> String {
    let mut path = String::from("xhtml2:*");
    for &(word, fact) in Fact::ALL {
        let attribute = match word.strip_prefix("parent-") {
            Some(name) => format!("../@{name}"),
            None => format!("@{word}"),
        };
        if conditions.required.contains(fact) {
            path += &format!("[{attribute}]");
        } else if conditions.excluded.contains(fact) {
            path += &format!("[not({attribute})]");
        }
    }
    path
}

/// The line for one part of a triple. `iri` is the attribute that holds an IRI in that part.
fn part(element: &str, row: Row<Source>, iri: &str) -> String {
    // "u." and "g." keep the page's own labels apart from generated ones.
    let (attribute, expression) = match row.source {
        Source::About | Source::ChildAbout => (iri, "resolve-uri(@about)"),
        Source::NodeId | Source::ChildNodeId => ("rdf:nodeID", "concat('u.',@nodeID)"),
        Source::Id => (iri, "resolve-uri(concat('#',@id))"),
        Source::ParentAbout => (iri, "resolve-uri(../@about)"),
        Source::ParentNodeId => ("rdf:nodeID", "concat('u.',../@nodeID)"),
        Source::ParentId => (iri, "resolve-uri(concat('#',../@id))"),
        Source::Parent => ("rdf:nodeID", "concat('g.',generate-id(..))"),
        Source::Property => (iri, "@property"),
        Source::Rel => (iri, "@rel"),
        Source::Rev => (iri, "@rev"),
        Source::Content => ("x:literal", "@content"),
        Source::Text => ("x:literal", "string(.)"),
        Source::Href => (iri, "resolve-uri(@href)"),
    };
    let for_each = match row.source {
        Source::ChildAbout => " x:foreach=\"*[@about]\"",
        Source::ChildNodeId => " x:foreach=\"*[@nodeID]\"",
        _ => "",
    };
    format!("    <{element} x:para=\"{}\" {attribute}=\"{expression}\"{for_each}/>\n", row.citation.step)
}

/// Whether these bytes begin as XML whose root is in the XHTML 2 namespace.
pub(crate) fn has_xhtml2_root(bytes: &[u8], limits: Limits) -> bool {
    let mut root = Root { is_xhtml2: None };
    // The faults are left for the reading that follows, which reports them.
    let result = XmlReader::new(bytes, limits).pump(&mut root, &mut Faults::new(false, true));
    result.is_ok() && root.is_xhtml2 == Some(true)
}

/// Reads up to the first start tag.
struct Root {
    is_xhtml2: Option<bool>,
}

impl Handler for Root {
    fn event(&mut self, event: Event<'_>, _: Range<u64>, _: &mut Faults) -> Result<(), Fault> {
        match event {
            Event::Start(element) => self.is_xhtml2 = Some(is_xhtml2(element.name.namespace)),
            Event::LeftOut(_) => self.is_xhtml2 = Some(false),
            _ => {}
        }
        Ok(())
    }

    fn wants_pause(&self, _: &Faults) -> bool {
        self.is_xhtml2.is_some()
    }
}
