//! The processing sequence of RDFa Core 1.1, section 7.5. The numbers in comments are its steps.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::bindings::Bindings;
use super::decisions::{Attributes, Chosen, Decisions, Situation};
use super::harvest::{Harvest, Shared, iri};
use super::scope::{Prefixes, Scope};
use super::table::Citation;
use super::tree::{Element, NodeId, Tree, Visit};
use crate::diagnostics::ParseError;
use crate::model::term::Term;
use crate::model::vocab::rdf;

type Step = Result<(), ParseError>;

/// What a host language adds to the core.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    /// HTML or XHTML: `head`, `body`, `time`, `@lang` and `@datetime` have a meaning.
    pub is_html: bool,
    /// XHTML 1 has terms of its own, and keeps them beside `@property`.
    pub is_xhtml1: bool,
    pub has_xml_base: bool,
}

/// The evaluation context that an element hands to its children.
#[derive(Clone, Debug, Default)]
struct Context {
    scope: Scope,
    parent_subject: Option<Shared>,
    parent_object: Option<Shared>,
    incomplete: Option<Rc<[Incomplete]>>,
}

#[derive(Debug)]
enum Incomplete {
    Forward(Shared),
    Reverse(Shared),
    /// A list, by its place among the mappings and in its mapping.
    List(usize, usize),
}

/// The lists of one subject, in the order in which they began.
#[derive(Debug)]
struct ListMapping {
    subject: Shared,
    line: u64,
    lists: Vec<(Shared, Vec<Chosen>)>,
    places: HashMap<Shared, usize>,
}

impl ListMapping {
    fn list(&mut self, predicate: Shared) -> usize {
        *self.places.entry(predicate).or_insert_with_key(|predicate| {
            self.lists.push((predicate.clone(), Vec::new()));
            self.lists.len() - 1
        })
    }
}

/// An open element that changed the context.
struct Frame {
    node: NodeId,
    outer: Context,
    prefixes: usize,
    namespaces: usize,
    mappings: usize,
}

pub(super) fn process(
    tree: &Tree,
    location: &str,
    base: &str,
    dialect: Dialect,
    harvest: &mut Harvest<'_>,
) -> Step {
    let scope = Scope {
        base: base.into(),
        location: location.into(),
        has_xhtml_terms: dialect.is_xhtml1,
        ..Scope::default()
    };
    let context = Context { scope, ..Context::default() };
    let mut processor = Processor {
        tree,
        dialect,
        harvest,
        context,
        prefixes: Prefixes::default(),
        namespaces: Bindings::default(),
        mappings: Vec::new(),
        frames: Vec::new(),
    };
    tree.walk(Tree::DOCUMENT).try_for_each(|visit| match visit {
        Visit::Enter(node) => tree.element(node).map_or(Ok(()), |element| processor.enter(node, element)),
        Visit::Leave(node) => processor.leave(node),
    })
}

struct Processor<'a, 'h> {
    tree: &'a Tree,
    dialect: Dialect,
    harvest: &'a mut Harvest<'h>,
    context: Context,
    prefixes: Prefixes,
    /// What `xmlns:` declares. To XML, case matters and `@prefix` does not.
    namespaces: Bindings<&'a str>,
    mappings: Vec<ListMapping>,
    frames: Vec<Frame>,
}

fn is_significant(name: &str) -> bool {
    matches!(
        name,
        "about"
            | "resource"
            | "href"
            | "src"
            | "property"
            | "rel"
            | "rev"
            | "typeof"
            | "vocab"
            | "prefix"
            | "lang"
    ) || name.starts_with("xml")
}

impl<'a> Processor<'a, '_> {
    fn enter(&mut self, node: NodeId, element: &'a Element) -> Step {
        // Most elements would be skipped with nothing changed.
        if !self.frames.is_empty()
            && !element.attributes().any(|(name, _)| is_significant(name))
            && !matches!(&*element.name.local, "head" | "body")
        {
            return Ok(());
        }
        self.harvest.line = element.line;
        self.frames.push(Frame {
            node,
            outer: self.context.clone(),
            prefixes: self.prefixes.len(),
            namespaces: self.namespaces.len(),
            mappings: self.mappings.len(),
        });
        self.update_scope(element)?;
        let attributes = self.attributes(element);
        let situation = Situation {
            tree: self.tree,
            node,
            element,
            attributes: &attributes,
            scope: &self.context.scope,
            prefixes: &self.prefixes,
            namespaces: &self.namespaces,
            parent_object: self.context.parent_object.as_ref(),
            is_html: self.dialect.is_html,
        };
        // 5 and 6
        let decisions = situation.decide(self.harvest)?;
        match decisions.subject.clone() {
            Some(subject) if !decisions.is_skipped => self.state_triples(&attributes, subject, decisions),
            _ => Ok(()),
        }
    }

    /// 2 to 4
    fn update_scope(&mut self, element: &'a Element) -> Step {
        let scope = &mut self.context.scope;
        if let Some(base) = element.attribute("xml:base").filter(|_| self.dialect.has_xml_base) {
            scope.base = scope.resolve(base);
            self.harvest.spend(scope.base.len())?;
        }
        for (name, namespace) in
            element.attributes().filter_map(|(name, value)| Some((name.strip_prefix("xmlns:")?, value)))
        {
            self.prefixes.bind(name, namespace, self.harvest);
            self.namespaces.bind(name, namespace);
        }
        let mut words = element.attribute("prefix").unwrap_or("").split_ascii_whitespace();
        while let (Some(name), Some(namespace)) =
            (words.find_map(|word| word.strip_suffix(':')), words.next())
        {
            self.prefixes.bind(name, namespace, self.harvest);
        }
        if let Some(language) =
            element.attribute("xml:lang").or(element.attribute("lang").filter(|_| self.dialect.is_html))
        {
            scope.set_language(language);
        }
        let Some(vocabulary) = element.attribute("vocab") else { return Ok(()) };
        scope.vocabulary = (!vocabulary.trim().is_empty()).then(|| scope.resolve(vocabulary));
        let Some(vocabulary) = scope.vocabulary.as_ref().map(Arc::clone) else { return Ok(()) };
        let triple = [
            Term::Iri(scope.resolve("")),
            iri("http://www.w3.org/ns/rdfa#usesVocabulary"),
            Term::Iri(vocabulary),
        ];
        self.harvest.state(triple, [None, Some(("vocabulary", "2")), None])
    }

    fn attributes(&self, element: &'a Element) -> Attributes<'a> {
        let mut attributes = Attributes::default();
        for (name, value) in element.attributes() {
            let slot = match name {
                "about" => &mut attributes.about,
                "resource" => &mut attributes.resource,
                "href" => &mut attributes.href,
                "src" => &mut attributes.src,
                "property" => &mut attributes.property,
                "rel" => &mut attributes.rel,
                "rev" => &mut attributes.rev,
                "typeof" => &mut attributes.types,
                "content" => &mut attributes.content,
                "datatype" => &mut attributes.datatype,
                "datetime" => &mut attributes.datetime,
                _ => {
                    attributes.is_in_list |= name == "inlist";
                    continue;
                }
            };
            *slot = Some(value);
        }
        if self.ignores_link_terms(&attributes) {
            [attributes.rel, attributes.rev] =
                [attributes.rel, attributes.rev].map(|words| words.filter(|words| words.contains(':')));
        }
        attributes
    }

    /// HTML+RDFa, 3.1, rule 7: beside `@property`, a link type of HTML's own is no predicate.
    fn ignores_link_terms(&self, attributes: &Attributes<'_>) -> bool {
        self.dialect.is_html && !self.dialect.is_xhtml1 && attributes.property.is_some()
    }

    fn names(&mut self, words: Option<&str>, is_quiet: bool, keep: impl Fn(&str) -> bool) -> Vec<Shared> {
        let words = words.unwrap_or("").split_ascii_whitespace().filter(|word| keep(word));
        words
            .filter_map(|word| self.context.scope.name(word, is_quiet, &self.prefixes, self.harvest))
            .collect()
    }

    /// A blank node cannot be a predicate.
    fn predicates(
        &mut self,
        words: Option<&str>,
        is_quiet: bool,
        keep: impl Fn(&str) -> bool,
    ) -> Vec<Shared> {
        let mut names = self.names(words, is_quiet, keep);
        names.retain(|name| matches!(name, Term::Iri(_)));
        names
    }

    fn state(&mut self, subject: &Chosen, predicate: Shared, step: Citation, object: &Chosen) -> Step {
        self.harvest.state(
            [subject.0.clone(), predicate, object.0.clone()],
            [Some(subject.1), Some(step), Some(object.1)],
        )
    }

    /// States a triple, or with `@inlist` adds its object to the subject's list.
    fn add(
        &mut self,
        is_in_list: bool,
        subject: &Chosen,
        predicate: Shared,
        step: Citation,
        object: &Chosen,
    ) -> Step {
        let Some(mapping) = self.mappings.last_mut().filter(|_| is_in_list) else {
            return self.state(subject, predicate, step, object);
        };
        let list = mapping.list(predicate);
        mapping.lists[list].1.push(object.clone());
        self.harvest.spend(size_of::<Chosen>())
    }

    /// 7 to 13
    fn state_triples(&mut self, attributes: &Attributes<'_>, subject: Chosen, decisions: Decisions) -> Step {
        if let Some((typed, row)) = &decisions.typed {
            for class in self.names(attributes.types, false, |_| true) {
                self.harvest
                    .state([typed.clone(), iri(rdf::TYPE), class], [Some(*row), Some(("type", "7")), None])?;
            }
        }
        // 8
        self.begin_lists_of(&subject.0);

        let ignores_terms = self.ignores_link_terms(attributes);
        // HTML's own link types, such as "stylesheet", are no mistake.
        let [forward, reverse] = [attributes.rel, attributes.rev].map(|words| {
            self.predicates(words, self.dialect.is_html, |word| !ignores_terms || word.contains(':'))
        });
        let mut incomplete = Vec::new();
        let mut object = decisions.object.as_ref().map(|(object, _)| object.clone());
        if let Some(object) = &decisions.object {
            forward.into_iter().try_for_each(|predicate| {
                self.add(attributes.is_in_list, &subject, predicate, ("rel", "9"), object)
            })?;
            reverse
                .into_iter()
                .try_for_each(|predicate| self.state(object, predicate, ("rev", "9"), &subject))?;
        } else if !forward.is_empty() || !reverse.is_empty() {
            // 10
            object = Some(self.harvest.new_blank_node());
            let mapping = self.mappings.len().saturating_sub(1);
            incomplete.extend(forward.into_iter().map(|predicate| {
                match self.mappings.last_mut().filter(|_| attributes.is_in_list) {
                    Some(own) => Incomplete::List(mapping, own.list(predicate)),
                    None => Incomplete::Forward(predicate),
                }
            }));
            incomplete.extend(reverse.into_iter().map(Incomplete::Reverse));
        }
        if let Some(value) = &decisions.value {
            for predicate in self.predicates(attributes.property, false, |_| true) {
                self.add(attributes.is_in_list, &subject, predicate, ("property", "11"), value)?;
            }
        }
        self.complete(&subject)?;

        // 13
        let object = object.unwrap_or_else(|| subject.0.clone());
        // The text hands the subject's lists down, to children that speak of the object. Their
        // members would get the wrong subject, and the test suite expects the right one.
        self.begin_lists_of(&object);
        self.context.parent_object = Some(object);
        self.context.parent_subject = Some(subject.0);
        self.context.incomplete = (!incomplete.is_empty()).then(|| incomplete.into());
        Ok(())
    }

    /// Makes the innermost list mapping one for this subject, if it is not already.
    fn begin_lists_of(&mut self, subject: &Shared) {
        if self.mappings.last().is_none_or(|mapping| mapping.subject != *subject) {
            self.mappings.push(ListMapping {
                subject: subject.clone(),
                line: self.harvest.line,
                lists: Vec::new(),
                places: HashMap::default(),
            });
        }
    }

    /// 12
    fn complete(&mut self, subject: &Chosen) -> Step {
        let (Some(incomplete), Some(parent)) =
            (self.context.incomplete.take(), self.context.parent_subject.clone())
        else {
            return Ok(());
        };
        let (parent, step) = ((parent, ("parent-subject", "10")), ("completed", "12"));
        incomplete.iter().try_for_each(|triple| match triple {
            Incomplete::Forward(predicate) => self.state(&parent, predicate.clone(), step, subject),
            Incomplete::Reverse(predicate) => self.state(subject, predicate.clone(), step, &parent),
            Incomplete::List(mapping, list) => {
                self.mappings[*mapping].lists[*list].1.push(subject.clone());
                self.harvest.spend(size_of::<Chosen>())
            }
        })
    }

    fn leave(&mut self, node: NodeId) -> Step {
        let Some(frame) = self.frames.pop_if(|frame| frame.node == node) else { return Ok(()) };
        self.context = frame.outer;
        self.prefixes.truncate(frame.prefixes);
        self.namespaces.truncate(frame.namespaces);
        self.mappings.split_off(frame.mappings).into_iter().try_for_each(|mapping| self.state_lists(mapping))
    }

    /// 14
    fn state_lists(&mut self, mapping: ListMapping) -> Step {
        self.harvest.line = mapping.line;
        let step = Some(("list", "14"));
        for (mut predicate, members) in mapping.lists {
            let mut holder = mapping.subject.clone();
            for (member, row) in members {
                let cell = self.harvest.new_blank_node();
                self.harvest.state([holder, predicate, cell.clone()], [None, step, None])?;
                self.harvest.state([cell.clone(), iri(rdf::FIRST), member], [None, step, Some(row)])?;
                (holder, predicate) = (cell, iri(rdf::REST));
            }
            self.harvest.state([holder, predicate, iri(rdf::NIL)], [None, step, None])?;
        }
        Ok(())
    }
}
