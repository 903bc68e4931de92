//! Spells IRIs and literals as a file does, with the prefixes and the base that hold at their place.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::lists;
use crate::diagnostics::{ProblemKind, quoted};
use crate::edit::error::{FormatError, loss};
use crate::edit::file::File;
use crate::edit::habits::{Tally, Votes, sample};
use crate::edit::precedents::{Answers, Place};
use crate::edit::task::LanguageSpellings;
use crate::graph::TermId;
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::model::vocab::{self, rdf};
use crate::source::{ItemId, Kind};
use crate::turtle::read::Lexer;
use crate::turtle::{Prefixes, names, terms};
use crate::util::IndexMap;

/// How an IRI is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form<'a> {
    Full,
    /// With this in place of its stem.
    Relative(&'a str),
    Prefixed(&'a str),
}

/// A question with the answer yes or no.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question<'a> {
    /// Is `rdf:type` written `a`?
    Keyword,
    /// Is a string's datatype spelt out?
    TypedString,
    /// Does a value of this datatype stand without quotes?
    Bare(&'a str),
}

/// What in a text bears on its quotes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Content {
    Plain,
    Quotes,
    Lines,
}

impl Content {
    fn of(text: &str) -> Self {
        match (text.contains('\n'), text.contains('"')) {
            (true, _) => Self::Lines,
            (false, true) => Self::Quotes,
            (false, false) => Self::Plain,
        }
    }
}

/// What a file shows of its spelling.
#[derive(Default)]
pub(super) struct Spellings<'a> {
    of_iri: HashMap<&'a str, Form<'a>>,
    /// By stem, and by whether the rest is a local name without escapes.
    of_stem: HashMap<(&'a str, bool), Tally<Form<'a>>>,
    has_relative_iris: bool,
    has_escaped_names: bool,
    answers: Answers<'a, Question<'a>, bool>,
    quotes: Answers<'a, Content, &'static str>,
    /// Whether what is not ASCII is escaped, as N-Triples once had to.
    is_ascii: Votes,
    /// For each language tag in lower case, its first spelling.
    languages: HashMap<&'a str, &'a str>,
}

impl<'a> Spellings<'a> {
    pub fn of(file: &'a File<'a>) -> Self {
        let mut spellings = Self::default();
        sample(file).for_each(|item| spellings.add(file, item));
        spellings
    }

    fn add(&mut self, file: &'a File<'a>, item: ItemId) {
        let File { text, tree, graph, .. } = file;
        let own = &tree.items[item];
        let iri = |term: TermId| Some(graph.text(term)).filter(|_| graph.is_iri(term));
        match (own.kind, file.node(item).and_then(iri)) {
            (Kind::Node, Some(iri)) if !own.has_extras => self.add_iri(iri, &text[own.start_tag()]),
            (Kind::Empty, Some(iri)) => self.add_iri(iri, &text[own.content()]),
            _ => {}
        }
        let Some(triple) = file.triple(item) else { return };
        let property = graph.text(triple.predicate);
        let place = Place::new(file.class(tree.parent(item)), property);
        if let Some(verb) = lists::verb(file, item).map(|span| &text[span]) {
            self.add_iri(property, verb);
            if property == rdf::TYPE {
                self.answers.count(Question::Keyword, place, verb == "a");
            }
        }
        if let Term::Literal(value, tag) = graph.terms.get(triple.object) {
            self.add_literal(value, tag, &text[own.content()], place);
        }
    }

    fn add_iri(&mut self, iri: &'a str, written: &'a str) {
        let (stem, name) = iri.split_at(iri::stem(iri).len());
        let form = match written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
            Some(inside) if inside == iri => Some(Form::Full),
            Some(inside) => inside.strip_suffix(name).filter(|_| !inside.contains('\\')).map(Form::Relative),
            None => written.split_once(':').map(|(prefix, _)| Form::Prefixed(prefix)),
        };
        let Some(form) = form else { return };
        self.has_relative_iris |= matches!(form, Form::Relative(_));
        self.has_escaped_names |= matches!(form, Form::Prefixed(_)) && written.contains('\\');
        if self.of_iri.insert(iri, form).is_none() {
            self.of_stem.entry((stem, names::is_local(name))).or_default().count(form);
        }
    }

    fn add_literal(&mut self, value: &'a str, tag: Tag<&'a str>, written: &'a str, place: Place<'a>) {
        let quotes = quotes_of(written);
        let suffix = Lexer::new(written, 0).skip(1).last().map(|token| &written[token.span()]);
        if let Some(quotes) = quotes {
            self.quotes.count(Content::of(value), place, quotes);
        }
        if !value.is_ascii() {
            self.is_ascii.cast(written.is_ascii());
        }
        match (tag, suffix) {
            (Tag::Language(language, _), Some(suffix)) => {
                self.languages.entry(language).or_insert(suffix.get(1..=language.len()).unwrap_or(language));
            }
            (Tag::Plain, Some(suffix)) => self.add_iri(vocab::XSD_STRING, suffix),
            (Tag::Datatype(datatype), Some(suffix)) => self.add_iri(datatype, suffix),
            _ => {}
        }
        match tag {
            Tag::Plain => self.answers.count(Question::TypedString, place, suffix.is_some()),
            Tag::Datatype(datatype) if terms::needs_no_quotes(value, datatype) => {
                self.answers.count(Question::Bare(datatype), place, quotes.is_none());
                self.answers.count(Question::Bare(""), place, quotes.is_none());
            }
            _ => {}
        }
    }
}

/// The quotes that a literal begins with.
pub(super) fn quotes_of(written: &str) -> Option<&'static str> {
    ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quotes| written.starts_with(quotes))
}

pub(super) struct Speller<'a> {
    file: &'a File<'a>,
    spellings: &'a Spellings<'a>,
    languages: &'a LanguageSpellings,
    is_n_triples: bool,
    /// For each prefix, and without one for the base, what it is from each offset on.
    directives: HashMap<Option<&'a str>, Vec<(usize, &'a str)>>,
    /// The prefixes that a namespace has anywhere, and the lengths of those namespaces.
    names: HashMap<&'a str, Vec<&'a str>>,
    lengths: BTreeSet<usize>,
    /// The prefixes that may be declared, and for each that has to be, its namespace.
    offers: Option<Prefixes<'a>>,
    pub declared: IndexMap<&'a str, &'a str>,
    /// The place of the new text.
    pub at: usize,
    /// The first term that could not be spelt.
    pub failure: Option<FormatError>,
}

impl<'a> Speller<'a> {
    /// `offers` are the prefixes of the new graph's source.
    pub fn new(
        file: &'a File<'a>,
        spellings: &'a Spellings<'a>,
        languages: &'a LanguageSpellings,
        offers: &'a [(String, String)],
        is_n_triples: bool,
    ) -> Self {
        let tree = &file.tree;
        let mut directives: HashMap<_, Vec<_>> = HashMap::default();
        let mut names: HashMap<&str, Vec<&str>> = HashMap::default();
        for directive in &tree.directives {
            let (prefix, end) = (directive.prefix.as_deref(), tree.items[directive.item].span().end);
            directives.entry(prefix).or_default().push((end, directive.iri.as_str()));
            if let Some(prefix) = prefix {
                names.entry(&directive.iri).or_default().push(prefix);
            }
        }
        // A file that does without prefixes goes on doing so.
        let first_statement = tree.children(0).find(|&top| tree.items[top].kind == Kind::Node);
        let has_header = first_statement
            .is_none_or(|top| tree.directives.iter().any(|own| own.prefix.is_some() && own.item < top));
        let offers = offers.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()));
        let offers = offers.filter(|&(name, _)| {
            !directives.contains_key(&Some(name)) && (!name.is_empty() || first_statement.is_none())
        });
        let offers = (has_header && !is_n_triples).then(|| Prefixes::new(offers));
        let lengths = names.keys().map(|namespace| namespace.len()).collect();
        let (declared, at, failure) = Default::default();
        Self {
            file,
            spellings,
            languages,
            is_n_triples,
            directives,
            names,
            lengths,
            offers,
            declared,
            at,
            failure,
        }
    }

    /// What a prefix, or else the base, is at the place of the new text.
    fn in_force(&self, prefix: Option<&'a str>) -> Option<&'a str> {
        let all = self.directives.get(&prefix)?;
        Some(all[..all.partition_point(|&(from, _)| from <= self.at)].last()?.1)
    }

    fn base(&self) -> &'a str {
        let has_directive = self.directives.contains_key(&None);
        let given = if has_directive { "" } else { &self.file.tree.environment(0).base };
        self.in_force(None).unwrap_or(given)
    }

    pub fn verb(&mut self, property: &'a str, place: Place<'a>, out: &mut String) {
        if property == rdf::TYPE && self.says(Question::Keyword, place).unwrap_or(!self.is_n_triples) {
            out.push('a');
        } else {
            self.iri(property, out);
        }
    }

    /// Whether `rdf:nil` is written `()`.
    pub fn has_empty_lists(&self) -> bool {
        !self.is_n_triples && !self.spellings.of_iri.contains_key(rdf::NIL)
    }

    fn says(&self, question: Question<'a>, place: Place<'a>) -> Option<bool> {
        self.spellings.answers.nearest(question, place)
    }

    /// It is spelt as it is elsewhere, or as those with its stem are, or else as briefly as the file would.
    pub fn iri(&mut self, iri: &'a str, out: &mut String) {
        let Spellings { of_iri, of_stem, has_relative_iris, has_escaped_names, .. } = self.spellings;
        let (stem, name) = iri.split_at(iri::stem(iri).len());
        let of_peers = || of_stem.get(&(stem, names::is_local(name)))?.choice();
        let shown = of_iri.get(iri).copied().or_else(of_peers).and_then(|form| self.in_form(iri, form));
        let relative = || {
            let base = self.base();
            let rests = [iri::without_fragment(base), iri::folder(base)].map(|start| iri.strip_prefix(start));
            let form = rests.into_iter().flatten().find(|form| self.stands_for(form, iri));
            form.filter(|_| *has_relative_iris).map(in_brackets)
        };
        let spelling = shown
            .or_else(|| self.prefixed(iri, false))
            .or_else(relative)
            .or_else(|| self.prefixed(iri, true).filter(|_| *has_escaped_names));
        let spelling =
            spelling.or_else(|| self.with_new_prefix(iri)).or_else(|| self.in_form(iri, Form::Full));
        let problem = match (iri::defect(iri), spelling) {
            (Some(defect), _) if !of_iri.contains_key(iri) => {
                (ProblemKind::InvalidIri, format!("is no valid IRI ({defect})"))
            }
            (_, None) if self.is_n_triples => {
                (ProblemKind::MissingBase, "is relative, and N-Triples has no base".to_owned())
            }
            (_, None) => {
                (ProblemKind::MissingBase, "would mean something else under the file's base".to_owned())
            }
            (_, Some(spelling)) => return out.push_str(&spelling),
        };
        self.failure.get_or_insert_with(|| loss(problem.0, format!("{} {}", quoted(iri), problem.1)));
    }

    fn in_form(&self, iri: &str, form: Form<'a>) -> Option<String> {
        let reference = match form {
            Form::Prefixed(prefix) => {
                let namespace =
                    self.in_force(Some(prefix)).filter(|own| iri::is_absolute(own) == iri::is_absolute(iri));
                return Some(format!("{prefix}:{}", names::escaped_local(iri.strip_prefix(namespace?)?)?));
            }
            Form::Relative(start) => [start, &iri[iri::stem(iri).len()..]].concat(),
            Form::Full if self.is_n_triples && !iri::is_absolute(iri) && !self.has_relative_terms() => {
                return None;
            }
            Form::Full => iri.to_owned(),
        };
        self.stands_for(&reference, iri).then(|| in_brackets(&reference))
    }

    fn stands_for(&self, reference: &str, iri: &str) -> bool {
        iri::resolve(self.base(), reference) == iri && (reference == iri || iri::defect(reference).is_none())
    }

    /// Whether the file is no N-Triples after all.
    fn has_relative_terms(&self) -> bool {
        self.spellings.of_stem.keys().any(|(stem, _)| !iri::is_absolute(stem))
    }

    /// With the longest namespace that has a prefix here.
    fn prefixed(&self, iri: &str, may_escape: bool) -> Option<String> {
        /// A namespace with more prefixes than this is tried with its first ones.
        const MOST_NAMES: usize = 16;
        self.lengths.range(..iri.len()).rev().find_map(|&length| {
            let (namespace, name) = iri.split_at_checked(length)?;
            let prefixes = self.names.get(namespace).filter(|_| may_escape || names::is_local(name))?;
            let is_in_force = |&&prefix: &&&'a str| self.in_force(Some(prefix)) == Some(namespace);
            self.in_form(iri, Form::Prefixed(prefixes.iter().take(MOST_NAMES).find(is_in_force)?))
        })
    }

    fn with_new_prefix(&mut self, iri: &str) -> Option<String> {
        let prefix =
            self.offers.as_ref()?.find(iri).filter(|own| !self.directives.contains_key(&Some(own.name)))?;
        self.declared.insert(prefix.name, prefix.namespace);
        Some(format!("{}:{}", prefix.name, &iri[prefix.namespace.len()..]))
    }

    /// `old` is the literal that it replaces, as written. In a triple term, not all readers take a long string.
    pub fn literal(
        &mut self,
        text: &str,
        tag: Tag<&'a str>,
        place: Place<'a>,
        old: Option<&str>,
        may_be_long: bool,
    ) -> String {
        if let Tag::Datatype(datatype) = tag
            && terms::needs_no_quotes(text, datatype)
        {
            let shown =
                || self.says(Question::Bare(datatype), place).or(self.says(Question::Bare(""), place));
            if old.map(|old| quotes_of(old).is_none()).or_else(shown).unwrap_or(!self.is_n_triples) {
                return text.to_owned();
            }
        }
        let quotes = if may_be_long && !self.is_n_triples { self.quotes(text, place, old) } else { "\"" };
        let mut out = [quotes, &self.content(text, quotes), quotes].concat();
        let is_typed =
            || old.map(|old| !old.ends_with(['"', '\''])).or(self.says(Question::TypedString, place));
        let datatype = match tag {
            Tag::Plain => is_typed().unwrap_or(false).then_some(vocab::XSD_STRING),
            Tag::Datatype(datatype) => Some(datatype),
            Tag::Language(language, direction) => {
                terms::push_language(self.language(language), direction, &mut out);
                None
            }
        };
        if let Some(datatype) = datatype {
            out += "^^";
            self.iri(datatype, &mut out);
        }
        out
    }

    fn language(&mut self, tag: &'a str) -> &'a str {
        let own = self.spellings.languages.get(tag).copied();
        if own.is_none() && oxilangtag::LanguageTag::parse(tag).is_err() {
            let message = format!("{} is no valid language tag", quoted(tag));
            self.failure.get_or_insert_with(|| loss(ProblemKind::InvalidLanguage, message));
        }
        own.or(self.languages.get(tag).map(String::as_str)).unwrap_or(tag)
    }

    fn quotes(&self, text: &str, place: Place<'a>, old: Option<&str>) -> &'static str {
        let content = Content::of(text);
        let shown = |content: Content| self.spellings.quotes.nearest(content, place);
        let has_lines = |text: &str| Content::of(text) == Content::Lines || text.contains("\\n");
        let kept = old.filter(|old| content != Content::Lines || has_lines(old)).and_then(quotes_of);
        kept.or(shown(content)).unwrap_or_else(|| match (content, shown(Content::Plain).unwrap_or("\"")) {
            (Content::Lines, "'") => "'''",
            (Content::Lines, "\"") => "\"\"\"",
            (_, quotes) => quotes,
        })
    }

    /// What stands between these quotes. Only the file's own line end can be written as a line break.
    pub fn content(&self, text: &str, quotes: &str) -> String {
        let line_end = self.file.text.line_end.unwrap_or("\n");
        let mut out = String::new();
        for line in text.split_inclusive(line_end) {
            let start = out.len();
            let inside = line.strip_suffix(line_end).filter(|_| quotes.len() > 1);
            terms::push_content(
                &inside.map_or(line.to_owned(), |inside| format!("{inside}\n")),
                quotes,
                &mut out,
            );
            let end = out.len() - usize::from(inside.is_some());
            let escaped = out[start..end].replace('\n', "\\n");
            out.replace_range(start..end, &escaped);
        }
        if self.spellings.is_ascii.or(false) {
            let parts = std::mem::take(&mut out);
            for c in parts.chars() {
                match c.is_ascii() {
                    true => out.push(c),
                    false => terms::push_escaped(c.encode_utf8(&mut [0; 4]), |_| true, &mut out),
                }
            }
        }
        out
    }
}

fn in_brackets(reference: &str) -> String {
    let mut out = String::new();
    terms::push_iri(reference, None, &mut out);
    out
}
