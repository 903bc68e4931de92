//! The RDF/A draft of 2004: combines the rules of `grammar/rdfa/draft-2004.tables`, and runs them.

use std::sync::LazyLock;

use super::harvest::{Harvest, Shared, iri};
use super::scope::{Prefixes, Scope};
use super::table::{Conditions, Row, Word, rows, words};
use super::tree::{Element, NodeId, Tree, Visit};
use crate::diagnostics::{ParseError, ProblemKind, quoted};
use crate::model::term::Term;

const XHTML2: &str = "http://www.w3.org/2002/06/xhtml2";

words!(Fact {
    About = "about", NodeId = "nodeID", Id = "id", Property = "property", Rel = "rel", Rev = "rev", Content = "content",
    Href = "href", ParentAbout = "parent-about", ParentNodeId = "parent-nodeID", ParentId = "parent-id",
});

words!(Source {
    About = "@about", NodeId = "@nodeID", Id = "@id", ParentAbout = "parent/@about", ParentNodeId = "parent/@nodeID",
    ParentId = "parent/@id", Parent = "parent", Property = "@property", Rel = "@rel", Rev = "@rev", Content = "@content",
    Text = "text", Href = "@href", ChildAbout = "child/@about", ChildNodeId = "child/@nodeID",
});

/// The conditions of a triple rule, and the rows for its subject, predicate and object.
type TripleRule = (Conditions, [Row<Source>; 3]);

static RULES: LazyLock<Vec<TripleRule>> = LazyLock::new(|| {
    let table =
        |title: &str| rows::<Fact, Source>(include_str!("../../grammar/rdfa/draft-2004.tables"), title);
    let mut rules = Vec::new();
    for (kind, is_reversed) in [("literal", false), ("resource", false), ("resource", true)] {
        let predicates = table(&format!("{}{kind} predicate", if is_reversed { "reversed " } else { "" }));
        for (subject, predicate) in table("subject")
            .into_iter()
            .flat_map(|subject| predicates.iter().map(move |&predicate| (subject, predicate)))
        {
            rules.extend(table(&format!("{kind} object")).into_iter().map(|object| {
                let conditions = subject.conditions.and(predicate.conditions).and(object.conditions);
                (
                    conditions,
                    if is_reversed { [object, predicate, subject] } else { [subject, predicate, object] },
                )
            }));
        }
    }
    rules
});

pub(super) fn process(tree: &Tree, base: &str, harvest: &mut Harvest<'_>) -> Result<(), ParseError> {
    let mut prefixes = Prefixes::default();
    let mut open = vec![Open {
        node: Tree::DOCUMENT,
        scope: Scope { base: base.into(), ..Scope::default() },
        prefixes: 0,
        anonymous: None,
    }];
    for visit in tree.walk(Tree::DOCUMENT) {
        let (Visit::Enter(node) | Visit::Leave(node)) = visit;
        let (Some(element), Some(parent)) = (tree.element(node), open.last_mut()) else { continue };
        if let Visit::Leave(_) = visit {
            prefixes.truncate(open.pop().map_or(0, |own| own.prefixes));
            continue;
        }
        harvest.line = element.line;
        let own = Open {
            node,
            scope: inner_scope(&parent.scope, element),
            prefixes: prefixes.len(),
            anonymous: None,
        };
        harvest.spend(element.attribute("xml:base").map_or(0, |_| own.scope.base.len()))?;
        for (name, namespace) in
            element.attributes().filter_map(|(name, value)| Some((name.strip_prefix("xmlns:")?, value)))
        {
            prefixes.bind(name, namespace, harvest);
        }
        if element.name.ns.trim_end_matches('/') == XHTML2 {
            Site { tree, element, own: &own, parent, prefixes: &prefixes, harvest }.apply_rules()?;
        }
        open.push(own);
    }
    Ok(())
}

fn inner_scope(outer: &Scope, element: &Element) -> Scope {
    let mut scope = outer.clone();
    element.attribute("xml:lang").into_iter().for_each(|language| scope.set_language(language));
    element.attribute("xml:base").into_iter().for_each(|base| scope.base = scope.resolve(base));
    scope
}

struct Open {
    node: NodeId,
    scope: Scope,
    prefixes: usize,
    /// The blank node that its children share, once one has needed it.
    anonymous: Option<Shared>,
}

/// One element, with all that its rules can look at.
struct Site<'a, 'h> {
    tree: &'a Tree,
    element: &'a Element,
    own: &'a Open,
    parent: &'a mut Open,
    prefixes: &'a Prefixes,
    harvest: &'a mut Harvest<'h>,
}

impl<'a> Site<'a, '_> {
    fn of_parent(&self, name: &str) -> Option<&'a str> {
        self.tree.element(self.parent.node)?.attribute(name)
    }

    fn apply_rules(&mut self) -> Result<(), ParseError> {
        let holds = |word: &str| {
            word.strip_prefix("parent-")
                .map_or_else(|| self.element.attribute(word), |name| self.of_parent(name))
                .is_some()
        };
        let facts: u32 = Fact::ALL.iter().filter(|(word, _)| holds(word)).map(|(_, fact)| fact.bit()).sum();
        for (_, rows) in RULES.iter().filter(|(conditions, _)| conditions.hold(facts)) {
            let [subjects, predicates, objects] =
                [self.values(rows[0].source)?, self.values(rows[1].source)?, self.values(rows[2].source)?];
            for (subject, predicate) in subjects
                .iter()
                .flat_map(|subject| predicates.iter().map(move |predicate| (subject, predicate)))
            {
                for object in &objects {
                    self.harvest.state(
                        [subject, predicate, object].map(Clone::clone),
                        rows.map(|row| Some(row.citation)),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn values(&mut self, source: Source) -> Result<Vec<Shared>, ParseError> {
        let (tree, element, scope) = (self.tree, self.element, &self.own.scope);
        let link = |scope: &Scope, text: &str| Term::Iri(scope.resolve(text));
        let children = || tree.children(self.own.node).filter_map(|child| tree.element(child));
        let one = match source {
            Source::About => element.attribute("about").map(|about| link(scope, about)),
            Source::NodeId => element.attribute("nodeID").map(|label| self.harvest.labelled_node(label)),
            Source::Id => element.attribute("id").map(|id| link(scope, &format!("#{id}"))),
            Source::ParentAbout => self.of_parent("about").map(|about| link(&self.parent.scope, about)),
            Source::ParentNodeId => self.of_parent("nodeID").map(|label| self.harvest.labelled_node(label)),
            Source::ParentId => self.of_parent("id").map(|id| link(&self.parent.scope, &format!("#{id}"))),
            Source::Parent => {
                Some(self.parent.anonymous.get_or_insert_with(|| self.harvest.new_blank_node()).clone())
            }
            Source::Property => self.qualified_name("property"),
            Source::Rel => self.qualified_name("rel"),
            Source::Rev => self.qualified_name("rev"),
            Source::Content => element.attribute("content").map(|text| self.literal(text)),
            Source::Text => {
                self.harvest.text_of(tree, self.own.node).map(|text| Some(self.literal(&text)))?
            }
            Source::Href => element.attribute("href").map(|href| link(scope, href)),
            Source::ChildAbout => {
                return Ok(children()
                    .filter_map(|child| Some(link(&inner_scope(scope, child), child.attribute("about")?)))
                    .collect());
            }
            Source::ChildNodeId => {
                return Ok(children()
                    .filter_map(|child| child.attribute("nodeID"))
                    .map(|label| self.harvest.labelled_node(label))
                    .collect());
            }
        };
        Ok(one.into_iter().collect())
    }

    fn literal(&mut self, text: &str) -> Shared {
        match self.qualified_name("datatype") {
            Some(Term::Iri(datatype)) => self.own.scope.literal(text, Some(&datatype)),
            _ => self.own.scope.literal(text, None),
        }
    }

    fn qualified_name(&mut self, attribute: &str) -> Option<Shared> {
        let name = self.element.attribute(attribute)?.trim();
        let expanded = name
            .split_once(':')
            .and_then(|(prefix, local)| Some(iri(&[self.prefixes.get(prefix)?, local].concat())));
        if expanded.is_none() {
            self.harvest.warn(ProblemKind::UnknownPrefix, name, || {
                format!("{} has no declared prefix, and was ignored; declare it with xmlns", quoted(name))
            });
        }
        expanded
    }
}
