//! How a file spells and spaces what it says. A profile can state only some of this.

use foldhash::HashMap;

use crate::edit::file::File;
use crate::edit::habits::{Opening, Poll, Tally, TopLevelHabits, Votes, counted_property, round_up, sample};
use crate::model::term::{Tag, Term};
use crate::model::{iri, vocab};
use crate::profile::{Patterns, Profile, REST, Rule, WIDEST_INDENT};
use crate::source::tag::{self, Attribute};
use crate::source::{ItemId, Kind};

#[derive(Debug, Default)]
pub(crate) struct SpellingHabits<'a> {
    /// For an attribute's local name and the beginning of an IRI, how that beginning is written there.
    stems: HashMap<(&'a str, &'a str), Tally<&'a str>>,
    /// By type: whether a fragment of the base is introduced with `rdf:ID`.
    id: Poll<'a>,
    /// By property: whether a plain string has `xsd:string` spelt out.
    typed_string: Poll<'a>,
    /// For each language tag in lower case, its first spelling.
    languages: HashMap<String, &'a str>,
    single_quotes: Votes,
    space_before_slash: Votes,
    attribute_a_line: Votes,
    /// The widest line that has a whole tag with several attributes.
    widest_tag: usize,
    /// How text spells each of the [`OPTIONAL_ESCAPES`].
    escapes: [Tally<&'static str>; 3],
    /// Whether text that has markup's characters stands in CDATA.
    cdata: Votes,
    /// The prefixes of elements, the empty one too.
    prefixes: Tally<&'a str>,
    indentation: Tally<&'a str>,
    pub(in crate::edit) top_level: TopLevelHabits<'a>,
}

/// The characters that text may have as they are or as references, each with its spellings. The first is ours.
const OPTIONAL_ESCAPES: [(char, &[&str]); 3] = [
    ('"', &["\"", "&quot;", "&#34;", "&#x22;"]),
    ('\'', &["'", "&apos;", "&#39;", "&#039;", "&#x27;"]),
    ('>', &["&gt;", ">"]),
];

impl<'a> SpellingHabits<'a> {
    pub fn add(&mut self, file: &'a File<'a>) {
        for item in sample(file) {
            let own = &file.tree.items[item];
            if !own.kind.is_element() || own.start_tag().is_empty() {
                continue;
            }
            let name = &file.text[tag::name(&file.text, own.start_tag())];
            self.prefixes.count(name.split_once(':').map_or("", |(prefix, _)| prefix));
            for attribute in tag::attributes(&file.text, own.start_tag()) {
                self.attribute(file, item, &attribute);
            }
            if own.kind == Kind::Literal {
                self.literal(file, item);
            }
            self.layout(file, item);
            self.top_level.add(file, item);
        }
    }

    fn attribute(&mut self, file: &'a File<'a>, item: ItemId, attribute: &Attribute<'a>) {
        let graph = &file.graph;
        self.single_quotes.cast(file.text.as_bytes()[attribute.value_start - 1] == b'\'');
        let node = || file.node(item).filter(|&node| graph.is_iri(node)).map(|node| graph.text(node));
        let local = attribute.parts().1;
        let iri = match (local, file.triple(item).map(|triple| graph.terms.get(triple.object))) {
            ("about" | "resource", _) => node(),
            ("datatype", Some(Term::Literal(_, Tag::Datatype(datatype)))) => Some(datatype),
            ("datatype", _) => Some(vocab::XSD_STRING),
            ("lang", _) => {
                if attribute.value.bytes().any(|b| b.is_ascii_uppercase()) {
                    self.languages.entry(attribute.value.to_ascii_lowercase()).or_insert(attribute.value);
                }
                None
            }
            ("ID", _) if file.tree.items[item].kind == Kind::Node => {
                self.id.cast(file.class(item).unwrap_or(""), true);
                None
            }
            _ => None,
        };
        let Some(iri) = iri else { return };
        let stem = iri::stem(iri);
        if let Some(written) = attribute.value.strip_suffix(&iri[stem.len()..]) {
            self.stems.entry((local, stem)).or_default().count(written);
        }
        let is_fragment =
            stem.strip_suffix('#') == Some(iri::without_fragment(&file.tree.environment(item).base));
        if local == "about"
            && is_fragment
            && file.own_triples(item).nth(usize::from(!file.tree.is_top_level(item))).is_some()
        {
            self.id.cast(file.class(item).unwrap_or(""), false);
        }
    }

    fn literal(&mut self, file: &'a File<'a>, item: ItemId) {
        let own = &file.tree.items[item];
        let graph = &file.graph;
        let Some(triple) = file.triple(item) else { return };
        let Term::Literal(value, tag) = graph.terms.get(triple.object) else { return };
        if tag == Tag::Plain {
            self.typed_string
                .cast(counted_property(file, triple.predicate), file.attribute(item, "datatype").is_some());
        }
        let written = &file.text[own.content()];
        let is_cdata = written.contains("<![CDATA[");
        if value.contains(['<', '&']) {
            self.cdata.cast(is_cdata);
        }
        for ((c, spellings), tally) in OPTIONAL_ESCAPES.into_iter().zip(&mut self.escapes) {
            if !is_cdata
                && value.contains(c)
                && let Some(spelling) = spellings.iter().find(|&spelling| written.contains(spelling))
            {
                tally.count(spelling);
            }
        }
    }

    fn layout(&mut self, file: &'a File<'a>, item: ItemId) {
        let File { text, tree, .. } = file;
        let own = &tree.items[item];
        let parent = &tree.items[tree.parent(item)];
        if own.is_empty_tag() {
            self.space_before_slash.cast(!tag::closing_gap(text, own.start_tag()).is_empty());
        }
        if own.kind.is_block() {
            return;
        }
        if own.has_extras
            && let Some(last) = tag::attributes(text, own.start_tag()).skip(1).last()
        {
            self.attribute_a_line.cast(text[last.gap].contains('\n'));
        }
        if tag::attributes(text, own.start_tag()).nth(1).is_some() && !text[own.start_tag()].contains('\n') {
            let margin = text.indentation(own.span().start).map_or(0, str::len);
            self.widest_tag = self.widest_tag.max(margin + own.start_tag().len());
        }
        if !parent.kind.is_block()
            && let Some((inner, outer)) =
                text.indentation(own.span().start).zip(text.indentation(parent.span().start))
            && let Some(unit) = inner.strip_prefix(outer)
        {
            self.indentation.count(unit);
        }
    }

    pub(super) fn describe(&self, profile: &mut Profile) {
        // For a node without a type, only the general setting speaks.
        let has_ids = self.id.each.get("").map_or(self.id.general(false), |votes| votes.or(false));
        profile.set_rule_but_for(Rule::Id, has_ids, Patterns::naming(self.id.that_say(!has_ids)));

        if self.typed_string.all.yes > 0 && self.typed_string.that_say(false).next().is_none() {
            profile.typed_strings = Patterns::naming([REST]);
        } else {
            profile.typed_strings = Patterns::naming(self.typed_string.that_say(true));
        }

        if self.unit().contains('\t') {
            profile.has_tabs = true;
        } else {
            profile.indent = self.unit().len().min(WIDEST_INDENT);
        }
        if self.has_attribute_a_line() {
            profile.width = 0;
        } else if self.widest_tag > profile.width {
            profile.width = round_up(2 * self.widest_tag);
        }
        profile.has_blank_lines =
            self.top_level.gap(None, Opening::Named).is_none_or(|gap| gap.matches('\n').count() > 1);
    }

    /// How the file writes the beginning of an IRI, in this attribute or else in another.
    pub fn stem(&self, attribute: &str, stem: &str) -> Option<&'a str> {
        let written = |attribute| Some(self.stems.get(&(attribute, stem))?.winner()?.0);
        [attribute, "resource", "about", "datatype"].into_iter().find_map(written)
    }

    pub fn has_id(&self, class: &str) -> bool {
        self.id.says(class, false)
    }

    pub fn has_typed_string(&self, predicate: &str) -> bool {
        let is_member = vocab::rdf::member_number(predicate).is_some();
        self.typed_string.says(if is_member { vocab::rdf::MEMBER_PREFIX } else { predicate }, false)
    }

    pub fn language(&self, lower_case: &str) -> Option<&'a str> {
        self.languages.get(lower_case).copied()
    }

    pub fn quote(&self) -> char {
        if self.single_quotes.or(false) { '\'' } else { '"' }
    }

    pub fn empty_tag_end(&self) -> &'static str {
        if self.space_before_slash.or(false) { " />" } else { "/>" }
    }

    pub fn has_attribute_a_line(&self) -> bool {
        self.attribute_a_line.or(false)
    }

    /// Each character that text need not escape, as we spell it and as the file does.
    pub fn escapes(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        OPTIONAL_ESCAPES
            .iter()
            .zip(&self.escapes)
            .map(|((_, spellings), tally)| (spellings[0], tally.or(spellings[0])))
    }

    pub fn has_cdata(&self) -> bool {
        self.cdata.or(false)
    }

    pub fn uses_of_prefix(&self, prefix: &'a str) -> u64 {
        self.prefixes.of(prefix)
    }

    /// One level of indentation.
    pub fn unit(&self) -> &'a str {
        self.indentation.or("  ")
    }
}
