//! What a comment is about, as far as its place and its text show. Layout, rewriting, updating and
//! merging all ask here.

use super::file::File;
use crate::model::iri;
use crate::source::{ItemId, Kind};

/// A longer row of comments is not about the element on whose line it stands.
pub(super) const MOST_ON_A_LINE: usize = 8;

/// So many comments in a row are not all about one element. The bound also keeps searches linear.
const LONGEST_ROW: usize = 64;

/// Where a comment stands, seen from the element that it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Position {
    /// Before it, or in its text.
    Before,
    /// At the end of its last line.
    After,
    /// At the end of the line of its start tag.
    First,
    /// After its last child.
    Last,
}

/// A comment or a processing instruction, and the element that it is about.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attachment {
    pub comment: ItemId,
    pub element: ItemId,
    pub position: Position,
}

/// The comments among these children of an element, in their order.
///
/// Comments that end a line are about what stands before them there. From the first that does not, they
/// are about the next element, or else about their parent.
pub(super) fn attachments(
    file: &File<'_>,
    parent: ItemId,
    children: impl Iterator<Item = ItemId>,
) -> Vec<Attachment> {
    let tree = &file.tree;
    let attach = |element, position| move |comment| Attachment { comment, element, position };
    if !tree.items[parent].kind.holds_elements() {
        return children
            .filter(|&child| is_comment(file, child))
            .map(attach(parent, Position::Before))
            .collect();
    }
    let mut attachments = Vec::new();
    let mut waiting = Vec::new();
    let mut to_previous = attach(parent, Position::First);
    for child in children {
        if !is_comment(file, child) {
            // What stands over the first directive is about the file.
            let is_header = tree.items[child].kind == Kind::Directive && child == waiting.len() + 1;
            let to_next =
                if is_header { attach(parent, Position::First) } else { attach(child, Position::Before) };
            attachments.extend(waiting.drain(..).map(to_next));
            to_previous = attach(last_on_line(file, child), Position::After);
        } else if waiting.is_empty() && ends_line(file, child) {
            attachments.push(to_previous(child));
        } else {
            waiting.push(child);
        }
    }
    attachments.extend(waiting.into_iter().map(attach(parent, Position::Last)));
    attachments
}

/// A comment after Turtle's dot is about the statement's last object, as it would be after a semicolon.
fn last_on_line(file: &File<'_>, element: ItemId) -> ItemId {
    let File { text, tree, .. } = file;
    let is_statement = tree.items[tree.parent(element)].kind == Kind::Document;
    let last = tree
        .children(element)
        .take_while(|_| is_statement)
        .filter(|&child| file.triple(child).is_some())
        .last();
    let is_on_line =
        |&last: &ItemId| !text[tree.items[last].span().end..tree.items[element].span().end].contains('\n');
    last.filter(is_on_line).unwrap_or(element)
}

/// The sibling after an element and the comments that stand [after](Position::After) it.
pub(super) fn sibling_after(file: &File<'_>, element: ItemId) -> Option<ItemId> {
    let mut later =
        std::iter::successors(file.tree.next_sibling(element), |&next| file.tree.next_sibling(next));
    later.find(|&next| !is_comment(file, next) || !ends_line(file, next))
}

/// The first of the comments that stand [before](Position::Before) an element with no blank line, or
/// else the element.
pub(super) fn first_before(file: &File<'_>, element: ItemId) -> ItemId {
    let row = |last: ItemId| std::iter::successors(Some(last), |&item| file.tree.comment_before(item));
    let is_trailing = |comment: ItemId| row(comment).take(MOST_ON_A_LINE).all(|own| ends_line(file, own));
    let is_header = |comment: ItemId| file.tree.items[comment].start == 0;
    let is_leading =
        |&comment: &ItemId| !is_header(comment) && !is_trailing(comment) && !is_set_off(file, comment);
    row(element).skip(1).take(LONGEST_ROW).take_while(is_leading).last().unwrap_or(element)
}

fn is_comment(file: &File<'_>, item: ItemId) -> bool {
    file.tree.items[item].kind == Kind::Comment
}

/// Whether a comment ends the line of what stands before it.
pub(super) fn ends_line(file: &File<'_>, comment: ItemId) -> bool {
    let File { text, tree, .. } = file;
    let span = |item: ItemId| tree.items[item].span();
    let row = std::iter::successors(Some(comment), |&item| tree.next_sibling(item));
    let later = row.clone().zip(row.skip(1));
    let later = later.map(|(last, next)| (&text[span(last).end..span(next).start], is_comment(file, next)));
    text.indentation(span(comment).start).is_none() && ends_line_between(&text[..span(comment).start], later)
}

/// As [`ends_line`], without a tree: no line break comes before the comment, and no element follows on its line.
///
/// `later` has for each later sibling the gap before it, and whether it is a comment.
pub(super) fn ends_line_between<'a>(before: &str, mut later: impl Iterator<Item = (&'a str, bool)>) -> bool {
    if before.trim_end_matches([' ', '\t']).ends_with('\n') {
        return false;
    }
    for _ in 0..MOST_ON_A_LINE {
        let Some((gap, is_comment)) = later.next() else { return true };
        if gap.contains('\n') {
            return true;
        }
        if !is_comment {
            return false;
        }
    }
    false
}

/// Whether a blank line follows.
pub(super) fn is_set_off(file: &File<'_>, comment: ItemId) -> bool {
    let tree = &file.tree;
    let end_tag = tree.items[tree.parent(comment)].content().end;
    let next = tree.next_sibling(comment).map_or(end_tag, |next| tree.items[next].span().start);
    file.text.gap_before(next).matches('\n').nth(1).is_some()
}

/// How a comment repeats the name of the node under it, as Protégé writes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Title<'a> {
    /// The comment's delimiters and ornaments.
    pub before: &'a str,
    pub after: &'a str,
    pub name: TitleName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TitleName {
    Iri,
    /// As the element has it.
    Written,
    Local,
}

impl Title<'_> {
    /// Such a comment for another node, if a comment can hold its name.
    pub fn for_node(self, iri: &str, written: &str) -> Option<String> {
        let name = match self.name {
            TitleName::Iri => iri,
            TitleName::Written => written,
            TitleName::Local => iri::local_name(iri),
        };
        let text = [self.before, name, self.after].concat();
        let is_safe = !name.is_empty() && !name.contains(['\n', '\r']);
        let inside = text.strip_prefix("<!--").and_then(|rest| rest.strip_suffix("->"));
        (is_safe && inside.is_none_or(|inside| !inside.contains("--"))).then_some(text)
    }
}

/// The comment before a node element that only repeats its name.
pub(super) fn title(file: &File<'_>, element: ItemId) -> Option<ItemId> {
    title_with_form(file, element).map(|(comment, _)| comment)
}

pub(super) fn title_with_form<'a>(file: &'a File<'_>, element: ItemId) -> Option<(ItemId, Title<'a>)> {
    let comment = file.tree.comment_before(element)?;
    let iri = file.graph.text(file.node(element).filter(|&node| file.graph.is_iri(node))?);
    let text = file.text_of(comment);
    let around = |name: TitleName, spelling: &str| {
        let (before, after) =
            text.split_once(spelling).filter(|_| !spelling.is_empty() && !text.starts_with("<?"))?;
        let has_more_words = [before, after].iter().any(|part| part.contains(char::is_alphanumeric));
        (!has_more_words).then_some(Title { before, after, name })
    };
    let written = || around(TitleName::Written, file.notation.written_iri(file, element)?);
    // A word that is set off is the heading of a section, even if a term there has that name.
    let local = || around(TitleName::Local, iri::local_name(iri)).filter(|_| !is_set_off(file, comment));
    around(TitleName::Iri, iri).or_else(written).or_else(local).map(|title| (comment, title))
}

/// Whether a comment at the top level is about all the nodes up to the next, and not about one.
pub(super) fn is_heading(file: &File<'_>, comment: ItemId) -> bool {
    /// A heading has so many words at most, unless its place or its ornaments show it.
    const MOST_WORDS: usize = 5;
    let File { text, tree, graph, .. } = file;
    if !is_comment(file, comment) || ends_line(file, comment) {
        return false;
    }
    let later = std::iter::successors(tree.next_sibling(comment), |&next| tree.next_sibling(next));
    let is_title = |item: ItemId| tree.next_sibling(item).is_some_and(|next| title(file, next) == Some(item));
    let mut nodes =
        later.take(LONGEST_ROW).skip_while(|&next| is_comment(file, next)).filter(|&next| !is_title(next));
    let (Some(first), false) = (nodes.next(), is_title(comment)) else { return false };
    let words = words(file.text_of(comment));
    let name = file.node(first).map_or("", |node| iri::local_name(graph.text(node)));
    // Markup in a comment is a node that was taken out.
    if words.contains('<') || file.text_of(comment).starts_with("<?") {
        return false;
    }
    let has_ornament =
        ["===", "###", "***", "___", "+++", "~~~", "...."].iter().any(|run| words.contains(run));
    let heads_several = nodes.next().filter(|&second| !is_comment(file, second)).is_some_and(|second| {
        let is_after_blank_line =
            |item: ItemId| text.gap_before(tree.items[item].span().start).matches('\n').nth(1).is_some();
        let is_paragraph = is_after_blank_line(comment) && !is_after_blank_line(second);
        let is_short =
            words.split_whitespace().nth(MOST_WORDS).is_none() && !words.ends_with(['.', '?', '!']);
        (is_paragraph || is_short)
            && !words.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
    });
    is_set_off(file, comment) || has_ornament || heads_several
}

/// A comment's text without its delimiters and the white space at its ends.
pub(super) fn words(comment: &str) -> &str {
    let inside = comment.strip_prefix("<!--").and_then(|rest| rest.strip_suffix("-->"));
    inside.unwrap_or(comment.trim_start_matches('#')).trim()
}

/// Whether it is a heading such as Protégé puts over each section, drawn with slashes.
pub(super) fn is_banner(comment: &str) -> bool {
    words(comment).starts_with("//")
}

/// Whether this is just a comment in which a program names itself and its version. Nobody wrote it, so
/// if both sides have a new one, ours stays.
#[cfg(feature = "merge")]
pub(super) fn is_signature(text: &str) -> bool {
    let (text, words) = (text.trim(), words(text.trim()));
    let is_one_comment =
        words != text && !words.contains("--") && !(text.starts_with('#') && text.contains('\n'));
    is_one_comment && ["Generated by ", "Created with "].iter().any(|opening| words.starts_with(opening))
}
