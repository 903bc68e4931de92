//! An element's content as a literal: an `rdf:HTML` or an `rdf:XMLLiteral`.

mod html;
mod xml;

use super::tree::{NodeId, Tree, Visit};
pub(super) use html::html;
pub(super) use xml::xml;

/// As [`Tree::walk`], but through the contents of templates too.
fn walk(tree: &Tree, root: NodeId) -> impl Iterator<Item = Visit> {
    let mut walks = vec![tree.walk(tree.template_contents(root).unwrap_or(root))];
    std::iter::from_fn(move || {
        loop {
            let Some(visit) = walks.last_mut()?.next() else {
                walks.pop();
                continue;
            };
            if let Visit::Enter(node) = visit
                && let Some(contents) = tree.template_contents(node)
            {
                walks.push(tree.walk(contents));
            }
            return Some(visit);
        }
    })
}
