//! The processing sequence of RDFa Core 1.1, section 7.5. The steps in comments are its steps.

mod copying;
mod decisions;
mod lists;
mod time;

use std::rc::Rc;

use super::collector::{Collector, Reasons, SharedTerm, iri};
use super::environment::{Environment, Prefixes};
use super::table::Citation;
use super::tree::{Element, NodeId, Tree, Visit};
use crate::diagnostics::ParseError;
use crate::model::term::Term;
use crate::model::vocab::rdf;
use crate::xml::Bindings;
use decisions::{Attributes, Chosen, Decisions, Situation, is_significant};
use lists::{ListId, Lists};

const USES_VOCABULARY: &str = "http://www.w3.org/ns/rdfa#usesVocabulary";

/// What a host language adds to the core.
#[derive(Clone, Copy, Debug)]
pub(super) struct HostRules {
    /// HTML or XHTML: `head`, `body`, `time`, `@lang` and `@datetime` have a meaning.
    pub is_html: bool,
    /// XHTML 1 has terms of its own, and keeps them beside `@property`.
    pub is_xhtml1: bool,
    pub has_xml_base: bool,
}

/// The evaluation context that an element hands to its children.
#[derive(Clone, Debug, Default)]
struct EvaluationContext {
    environment: Environment,
    parent_subject: Option<SharedTerm>,
    parent_object: Option<SharedTerm>,
    incomplete: Option<Rc<[Incomplete]>>,
}

/// A triple of the parent's subject, which waits for a descendant to name its other end.
#[derive(Debug)]
enum Incomplete {
    Forward(SharedTerm),
    Reverse(SharedTerm),
    List(ListId),
}

/// The predicates of `@rel` and of `@rev`.
struct Links {
    forward: Vec<SharedTerm>,
    reverse: Vec<SharedTerm>,
}

/// An open element that changed the context, and what to go back to at its end.
struct Frame {
    node: NodeId,
    outer: EvaluationContext,
    prefix_count: usize,
    namespace_count: usize,
    list_depth: usize,
}

/// `location` is the page's own IRI, and `base` is that or the one that the page states.
pub(super) fn process(
    tree: &Tree,
    location: &str,
    base: &str,
    host: HostRules,
    collector: &mut Collector<'_>,
) -> Result<(), ParseError> {
    let environment = Environment {
        base: base.into(),
        location: location.into(),
        has_xhtml_terms: host.is_xhtml1,
        ..Environment::default()
    };
    let mut processor = Processor {
        tree,
        host,
        collector,
        context: EvaluationContext { environment, ..EvaluationContext::default() },
        prefixes: Prefixes::default(),
        namespaces: Bindings::default(),
        lists: Lists::default(),
        frames: Vec::new(),
    };
    for visit in tree.walk(Tree::DOCUMENT) {
        match visit {
            Visit::Enter(node) => processor.enter(node)?,
            Visit::Leave(node) => processor.leave(node)?,
        }
    }
    if host.is_html {
        copying::copy_patterns(collector)?;
    }
    Ok(())
}

struct Processor<'a, 'c> {
    tree: &'a Tree,
    host: HostRules,
    collector: &'a mut Collector<'c>,
    context: EvaluationContext,
    prefixes: Prefixes,
    /// What `xmlns:` declares. To XML, case matters and `@prefix` does not.
    namespaces: Bindings<&'a str>,
    lists: Lists,
    frames: Vec<Frame>,
}

impl<'a> Processor<'a, '_> {
    fn enter(&mut self, node: NodeId) -> Result<(), ParseError> {
        let Some(element) = self.tree.element(node) else { return Ok(()) };
        // Most elements would be skipped with nothing changed.
        let is_root = self.frames.is_empty();
        let matters = is_root
            || element.attributes().any(|(name, _)| is_significant(name))
            || matches!(element.local_name(), "head" | "body");
        if !matters {
            return Ok(());
        }
        self.collector.line = element.line;
        self.frames.push(Frame {
            node,
            outer: self.context.clone(),
            prefix_count: self.prefixes.len(),
            namespace_count: self.namespaces.len(),
            list_depth: self.lists.depth(),
        });
        self.update_base(element)?;
        self.update_prefixes(element);
        self.update_language(element);
        self.update_vocabulary(element)?;

        let mut attributes = Attributes::of(element);
        if self.ignores_link_terms(&attributes) {
            attributes.drop_links_of_terms();
        }
        // Steps 5 and 6.
        let situation = Situation {
            tree: self.tree,
            node,
            element,
            attributes: &attributes,
            environment: &self.context.environment,
            prefixes: &self.prefixes,
            namespaces: &self.namespaces,
            parent_object: self.context.parent_object.as_ref(),
            is_html: self.host.is_html,
        };
        let decisions = situation.decide(self.collector)?;
        match &decisions.subject {
            Some(subject) if !decisions.is_skipped => self.state_triples(&attributes, subject, &decisions),
            _ => Ok(()),
        }
    }

    fn leave(&mut self, node: NodeId) -> Result<(), ParseError> {
        let Some(frame) = self.frames.pop_if(|frame| frame.node == node) else { return Ok(()) };
        self.context = frame.outer;
        self.prefixes.truncate(frame.prefix_count);
        self.namespaces.truncate(frame.namespace_count);
        self.lists.end(frame.list_depth, self.collector)
    }

    fn update_base(&mut self, element: &Element) -> Result<(), ParseError> {
        if self.host.has_xml_base
            && let Some(base) = element.attribute("xml:base")
        {
            let environment = &mut self.context.environment;
            environment.base = environment.resolve(base);
            self.collector.spend(environment.base.len())?;
        }
        Ok(())
    }

    /// Step 2.
    fn update_vocabulary(&mut self, element: &Element) -> Result<(), ParseError> {
        let Some(value) = element.attribute("vocab") else { return Ok(()) };
        let environment = &mut self.context.environment;
        if value.trim().is_empty() {
            environment.vocabulary = None;
            return Ok(());
        }
        let vocabulary = environment.resolve(value);
        environment.vocabulary = Some(vocabulary.clone());
        let triple = [Term::Iri(environment.resolve("")), iri(USES_VOCABULARY), Term::Iri(vocabulary)];
        self.collector.state(triple, Reasons::only(Citation::new("vocabulary", "2")))
    }

    /// Step 3.
    fn update_prefixes(&mut self, element: &'a Element) {
        for (name, namespace) in element.prefix_declarations() {
            self.prefixes.bind(name, namespace, self.collector);
            self.namespaces.bind(name, namespace);
        }
        let mut words = element.attribute("prefix").unwrap_or("").split_ascii_whitespace();
        while let Some(word) = words.next() {
            if let Some(name) = word.strip_suffix(':')
                && let Some(namespace) = words.next()
            {
                self.prefixes.bind(name, namespace, self.collector);
            }
        }
    }

    /// Step 4.
    fn update_language(&mut self, element: &Element) {
        let html_language = if self.host.is_html { element.attribute("lang") } else { None };
        if let Some(language) = element.attribute("xml:lang").or(html_language) {
            self.context.environment.set_language(language);
        }
    }

    /// Steps 7 to 13.
    fn state_triples(
        &mut self,
        attributes: &Attributes<'_>,
        subject: &Chosen,
        decisions: &Decisions,
    ) -> Result<(), ParseError> {
        if let Some(typed) = &decisions.typed {
            self.state_types(typed, attributes)?;
        }
        // Step 8.
        self.lists.begin(&subject.term, self.collector.line);

        let links = self.links(attributes);
        let mut incomplete = Vec::new();
        let object = if let Some(object) = &decisions.object {
            self.state_links(subject, links, object, attributes)?;
            object.term.clone()
        } else if links.forward.is_empty() && links.reverse.is_empty() {
            subject.term.clone()
        } else {
            incomplete = self.defer_links(links, attributes);
            self.collector.new_blank_node()
        };
        if let Some(value) = &decisions.value {
            self.state_properties(subject, value, attributes)?;
        }
        self.complete(subject)?;

        // Step 13. The text hands the subject's lists down, to children that speak of the object. Their
        // members would get the wrong subject, and the test suite expects the right one.
        self.lists.begin(&object, self.collector.line);
        self.context.parent_object = Some(object);
        self.context.parent_subject = Some(subject.term.clone());
        self.context.incomplete = if incomplete.is_empty() { None } else { Some(incomplete.into()) };
        Ok(())
    }

    /// Step 7.
    fn state_types(&mut self, typed: &Chosen, attributes: &Attributes<'_>) -> Result<(), ParseError> {
        let reasons = Reasons { subject: Some(typed.by), ..Reasons::only(Citation::new("type", "7")) };
        for word in words(attributes.types) {
            if let Some(class) = self.context.environment.name(word, false, &self.prefixes, self.collector) {
                self.collector.state([typed.term.clone(), iri(rdf::TYPE), class], reasons)?;
            }
        }
        Ok(())
    }

    /// Step 9.
    fn state_links(
        &mut self,
        subject: &Chosen,
        links: Links,
        object: &Chosen,
        attributes: &Attributes<'_>,
    ) -> Result<(), ParseError> {
        for predicate in links.forward {
            match self.list_for(&predicate, attributes) {
                Some(list) => self.lists.push(list, object, self.collector)?,
                None => self.state(subject, predicate, object, Citation::new("rel", "9"))?,
            }
        }
        for predicate in links.reverse {
            self.state(object, predicate, subject, Citation::new("rev", "9"))?;
        }
        Ok(())
    }

    /// Step 10.
    fn defer_links(&mut self, links: Links, attributes: &Attributes<'_>) -> Vec<Incomplete> {
        let mut incomplete = Vec::new();
        for predicate in links.forward {
            match self.list_for(&predicate, attributes) {
                Some(list) => incomplete.push(Incomplete::List(list)),
                None => incomplete.push(Incomplete::Forward(predicate)),
            }
        }
        incomplete.extend(links.reverse.into_iter().map(Incomplete::Reverse));
        incomplete
    }

    /// Step 11.
    fn state_properties(
        &mut self,
        subject: &Chosen,
        value: &Chosen,
        attributes: &Attributes<'_>,
    ) -> Result<(), ParseError> {
        for predicate in self.predicates(words(attributes.property), false) {
            match self.list_for(&predicate, attributes) {
                Some(list) => self.lists.push(list, value, self.collector)?,
                None => self.state(subject, predicate, value, Citation::new("property", "11"))?,
            }
        }
        Ok(())
    }

    /// Step 12.
    fn complete(&mut self, subject: &Chosen) -> Result<(), ParseError> {
        let Some(incomplete) = self.context.incomplete.take() else { return Ok(()) };
        let Some(term) = self.context.parent_subject.clone() else { return Ok(()) };
        let parent = Chosen { term, by: Citation::new("parent-subject", "10") };
        let rule = Citation::new("completed", "12");
        for triple in incomplete.iter() {
            match triple {
                Incomplete::Forward(predicate) => self.state(&parent, predicate.clone(), subject, rule)?,
                Incomplete::Reverse(predicate) => self.state(subject, predicate.clone(), &parent, rule)?,
                Incomplete::List(list) => self.lists.push(*list, subject, self.collector)?,
            }
        }
        Ok(())
    }

    fn state(
        &mut self,
        subject: &Chosen,
        predicate: SharedTerm,
        object: &Chosen,
        rule: Citation,
    ) -> Result<(), ParseError> {
        let triple = [subject.term.clone(), predicate, object.term.clone()];
        self.collector.state(triple, Reasons::all(subject.by, rule, object.by))
    }

    /// The list that takes this predicate's objects, if the element has `@inlist`.
    fn list_for(&mut self, predicate: &SharedTerm, attributes: &Attributes<'_>) -> Option<ListId> {
        if attributes.is_in_list { self.lists.list(predicate) } else { None }
    }

    /// HTML+RDFa, 3.1, rule 7: beside `@property`, a link type of HTML's own is no predicate.
    fn ignores_link_terms(&self, attributes: &Attributes<'_>) -> bool {
        self.host.is_html && !self.host.is_xhtml1 && attributes.property.is_some()
    }

    fn links(&mut self, attributes: &Attributes<'_>) -> Links {
        let ignores_terms = self.ignores_link_terms(attributes);
        let counts = |word: &&str| !ignores_terms || word.contains(':');
        // HTML's own link types, such as "stylesheet", are no mistake.
        let is_quiet = self.host.is_html;
        Links {
            forward: self.predicates(words(attributes.rel).filter(counts), is_quiet),
            reverse: self.predicates(words(attributes.rev).filter(counts), is_quiet),
        }
    }

    /// The IRIs that these words name. A blank node cannot be a predicate.
    fn predicates<'w>(&mut self, words: impl Iterator<Item = &'w str>, is_quiet: bool) -> Vec<SharedTerm> {
        let environment = &self.context.environment;
        let names = words.filter_map(|word| environment.name(word, is_quiet, &self.prefixes, self.collector));
        names.filter(|name| matches!(name, Term::Iri(_))).collect()
    }
}

fn words(attribute: Option<&str>) -> impl Iterator<Item = &str> {
    attribute.unwrap_or("").split_ascii_whitespace()
}
