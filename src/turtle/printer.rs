//! The layout of Turtle, with one method for each production.
//!
//! Each value has a line of its own, with its predicate, so that a line means something in a diff.
//! A node's first type stands on the line that opens the node.

use super::terms;
use crate::analysis::{Form, Outline};
use crate::graph::{Graph, TermId, Triple};
use crate::model::term::{Tag, Term};

/// What the terms of a graph are called in one output.
pub(crate) trait Naming {
    fn iri(&self, iri: TermId, out: &mut String);
    fn datatype(&self, iri: &str, out: &mut String);
    /// A blank node's label, without its `_:`.
    fn label(&self, node: TermId, out: &mut String);
    /// Whether a string keeps its line breaks. If not, they are escaped.
    fn has_long_strings(&self) -> bool;
}

pub(crate) struct Printer<'a, N, S> {
    graph: &'a Graph,
    outline: &'a Outline<'a>,
    naming: &'a N,
    /// Takes each finished line, without its line break.
    sink: S,
    line: String,
}

impl<'a, N: Naming, S: FnMut(&str)> Printer<'a, N, S> {
    pub fn new(outline: &'a Outline<'a>, naming: &'a N, sink: S) -> Self {
        Self { graph: outline.context.graph, outline, naming, sink, line: String::new() }
    }

    /// Ends the last line with this text.
    pub fn end(&mut self, ending: &str) {
        self.line.push_str(ending);
        self.new_line(0);
    }

    /// `triples = subject predicateObjectList`
    pub fn triples(&mut self, root: TermId) {
        if self.graph.is_blank(root) && !self.outline.has_label(root) {
            self.line.push_str("[]");
        } else {
            self.term(root);
        }
        self.predicate_object_list(&self.outline.properties(root), 1);
    }

    /// `predicateObjectList = verb object (';' verb object)*`
    fn predicate_object_list(&mut self, triples: &[Triple], depth: usize) {
        for (index, &triple) in triples.iter().enumerate() {
            if index > 0 {
                self.line.push_str(" ;");
            }
            if index == 0 && self.is_plain_type(triple) {
                self.line.push(' ');
            } else {
                self.new_line(depth);
            }
            self.verb_and_object(triple, depth);
        }
    }

    /// `verb = iri | 'a'`. The line is indented by `depth`.
    pub fn verb_and_object(&mut self, Triple { predicate, object, .. }: Triple, depth: usize) {
        if predicate == self.graph.vocabulary.type_ {
            self.line.push('a');
        } else {
            self.term(predicate);
        }
        self.line.push(' ');
        self.object(object, depth);
    }

    /// `object = blankNodePropertyList | collection | term`
    fn object(&mut self, object: TermId, depth: usize) {
        match self.outline.form(object) {
            Form::Node => self.blank_node_property_list(object, depth),
            Form::List => self.collection(object, depth),
            Form::Term => self.term(object),
        }
    }

    /// `blankNodePropertyList = '[' predicateObjectList ']'`
    fn blank_node_property_list(&mut self, node: TermId, depth: usize) {
        let triples = self.outline.properties(node);
        self.line.push('[');
        self.predicate_object_list(&triples, depth + 1);
        match triples[..] {
            [] => {}
            [only] if self.is_plain_type(only) => self.line.push(' '),
            _ => self.new_line(depth),
        }
        self.line.push(']');
    }

    /// `collection = '(' object* ')'`
    fn collection(&mut self, head: TermId, depth: usize) {
        self.line.push('(');
        for member in self.outline.members(head) {
            self.new_line(depth + 1);
            self.object(member, depth + 1);
        }
        if head != self.graph.vocabulary.nil {
            self.new_line(depth);
        }
        self.line.push(')');
    }

    /// `term = iri | BLANK_NODE_LABEL | literal | tripleTerm`
    pub fn term(&mut self, term: TermId) {
        match self.graph.terms.get(term) {
            Term::Iri(_) => self.naming.iri(term, &mut self.line),
            Term::Labelled(_) | Term::Fresh(_) => {
                self.line.push_str("_:");
                self.naming.label(term, &mut self.line);
            }
            Term::Literal(text, tag) => self.literal(text, tag, self.naming.has_long_strings()),
            Term::Quoted(_) => self.triple_term(term),
        }
    }

    /// `tripleTerm = '<<(' term iri term ')>>'`. It is a loop, because they nest without limit.
    fn triple_term(&mut self, term: TermId) {
        let (mut innermost, mut levels) = (term, 0);
        while let Some(Triple { subject, predicate, object }) = self.graph.quoted(innermost) {
            self.line.push_str("<<( ");
            for part in [subject, predicate] {
                self.term(part);
                self.line.push(' ');
            }
            innermost = object;
            levels += 1;
        }
        match self.graph.terms.get(innermost) {
            // The grammar allows a long string here, but oxttl refuses it.
            Term::Literal(text, tag) => self.literal(text, tag, false),
            _ => self.term(innermost),
        }
        self.line.extend(std::iter::repeat_n(" )>>", levels));
    }

    /// `literal = NumericLiteral | BooleanLiteral | String (LANG_DIR | '^^' iri)?`
    fn literal(&mut self, text: &str, tag: Tag<&str>, may_be_long: bool) {
        if matches!(tag, Tag::Datatype(datatype) if terms::needs_no_quotes(text, datatype)) {
            return self.line.push_str(text);
        }
        if may_be_long && text.contains('\n') {
            terms::push_long_string(text, &mut self.line);
        } else {
            terms::push_string(text, &mut self.line);
        }
        match tag {
            Tag::Plain => {}
            Tag::Language(language, direction) => terms::push_language(language, direction, &mut self.line),
            Tag::Datatype(datatype) => {
                self.line.push_str("^^");
                self.naming.datatype(datatype, &mut self.line);
            }
        }
    }

    fn is_plain_type(&self, triple: Triple) -> bool {
        triple.predicate == self.graph.vocabulary.type_ && self.graph.is_iri(triple.object)
    }

    fn new_line(&mut self, depth: usize) {
        (self.sink)(&self.line);
        self.line.clear();
        self.line.extend(std::iter::repeat_n(self.outline.context.profile.indent_unit(), depth));
    }
}
