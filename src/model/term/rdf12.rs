//! Triple terms and base directions in `oxrdf`'s types. This is the only file in which the feature
//! `rdf-12` changes code.
//!
//! Any crate in a build can turn on `oxrdf/rdf-12` without ours, so the matches on its types have
//! to compile either way, here and elsewhere.

pub(super) use implementation::{
    directed_literal, language_tag, owned_triple_term, quoted_triple, triple_term,
};

#[cfg(feature = "rdf-12")]
mod implementation {
    use oxrdf::{BaseDirection, LiteralRef, TermRef, Triple, TripleRef};

    use crate::model::term::value::{Direction, Tag};

    pub fn quoted_triple(term: TermRef<'_>) -> Option<TripleRef<'_>> {
        if let TermRef::Triple(triple) = term { Some(triple.as_ref()) } else { None }
    }

    pub fn triple_term(triple: &Triple) -> Option<TermRef<'_>> {
        Some(TermRef::Triple(triple))
    }

    pub fn owned_triple_term(triple: Triple) -> Option<oxrdf::Term> {
        Some(triple.into())
    }

    pub fn language_tag<'a>(literal: LiteralRef<'_>, language: &'a str) -> Option<Tag<&'a str>> {
        let direction = literal.direction().map(|direction| match direction {
            BaseDirection::Ltr => Direction::Ltr,
            BaseDirection::Rtl => Direction::Rtl,
        });
        Some(Tag::Language(language, direction))
    }

    pub fn directed_literal<'a>(
        text: &'a str,
        language: &'a str,
        direction: Direction,
    ) -> Option<LiteralRef<'a>> {
        let direction = match direction {
            Direction::Ltr => BaseDirection::Ltr,
            Direction::Rtl => BaseDirection::Rtl,
        };
        Some(LiteralRef::new_directional_language_tagged_literal_unchecked(text, language, direction))
    }
}

/// Without the feature, whatever would need it gives `None`.
#[cfg(not(feature = "rdf-12"))]
mod implementation {
    use oxrdf::{LiteralRef, TermRef, Triple, TripleRef};

    use crate::model::term::value::{Direction, Tag};

    pub fn quoted_triple(_: TermRef<'_>) -> Option<TripleRef<'_>> {
        None
    }

    pub fn triple_term(_: &Triple) -> Option<TermRef<'_>> {
        None
    }

    pub fn owned_triple_term(_: Triple) -> Option<oxrdf::Term> {
        None
    }

    pub fn language_tag<'a>(literal: LiteralRef<'_>, language: &'a str) -> Option<Tag<&'a str>> {
        let has_direction = literal.datatype() != oxrdf::vocab::rdf::LANG_STRING;
        if has_direction { None } else { Some(Tag::Language(language, None)) }
    }

    pub fn directed_literal<'a>(_: &'a str, _: &'a str, _: Direction) -> Option<LiteralRef<'a>> {
        None
    }
}
