//! Declares more prefixes at the head of a file.

use crate::edit::children::NewChild;
use crate::edit::file::File;
use crate::edit::plan::Spot;
use crate::source::{Directive, Kind};
use crate::turtle::read::Lexer;
use crate::turtle::terms;

/// The directives for these names and namespaces, like those that the file has, and in their order if they have one.
pub(super) fn declarations<'a>(
    file: &File<'_>,
    prefixes: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Vec<NewChild> {
    let File { text, tree, .. } = file;
    let first_statement = tree.children(0).find(|&top| tree.items[top].kind == Kind::Node);
    let is_in_head = |directive: &&Directive| first_statement.is_none_or(|top| directive.item < top);
    let head: Vec<(&str, &Directive)> = tree
        .directives
        .iter()
        .filter(is_in_head)
        .filter_map(|own| Some((own.prefix.as_deref()?, own)))
        .collect();
    let is_sorted = head.len() > 2 && head.is_sorted_by_key(|&(name, _)| name);
    let column = |directive: &Directive| tree.items[directive.item].start_tag().len();
    let is_padded = |directive: &Directive| text[tree.items[directive.item].start_tag()].ends_with("  <");
    let are_aligned = head.iter().any(|&(_, directive)| is_padded(directive));

    let mut prefixes: Vec<(&str, &str)> = prefixes.into_iter().collect();
    prefixes.sort_unstable();
    let declaration = |(name, namespace): (&str, &str)| {
        let earlier = if is_sorted { head.partition_point(|&(other, _)| other < name) } else { head.len() };
        let model = head.get(earlier.saturating_sub(1)).map(|&(_, directive)| directive);
        let written = model.map_or("@prefix : <> .", |model| file.text_of(model.item));
        let keyword = &written[Lexer::new(written, 0).token().span()];
        let mut line = format!("{keyword} {name}: ");
        let width = model.filter(|_| are_aligned).map_or(0, column).saturating_sub("<".len());
        line.extend(std::iter::repeat_n(' ', width.saturating_sub(line.len())));
        terms::push_iri(namespace, None, &mut line);
        line += match keyword.starts_with('@') {
            true if written.ends_with(">.") => ".",
            true => " .",
            false => "",
        };
        let spot = match (model, first_statement) {
            (Some(model), _) if earlier == 0 => Spot { next: Some(model.item), joins_next: true, parent: 0 },
            (Some(model), _) => Spot::after(file, model.item),
            (None, Some(top)) => Spot::before(file, top),
            (None, None) => Spot::at_end(0),
        };
        let margin = model.and_then(|model| text.indentation(tree.items[model.item].span().start));
        NewChild { spot, separator: ["\n", margin.unwrap_or("")].concat(), text: line }
    };
    prefixes.into_iter().map(declaration).collect()
}
