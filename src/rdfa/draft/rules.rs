//! The rows of `grammar/rdfa/draft-2004.tables`, combined into rules for whole triples.

use std::sync::LazyLock;

use crate::rdfa::table::{Conditions, Row, rows, words};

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

pub(super) struct TripleRule {
    pub conditions: Conditions,
    pub subject: Row<Source>,
    pub predicate: Row<Source>,
    pub object: Row<Source>,
}

pub(super) static RULES: LazyLock<Vec<TripleRule>> = LazyLock::new(|| {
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
    let table = |title| rows::<Fact, Source>(include_str!("../../../grammar/rdfa/draft-2004.tables"), title);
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
