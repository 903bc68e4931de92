//! The ids of the terms that the grammar mentions.

use super::triple::TermId;
use crate::model::vocab::{daml, rdf};

macro_rules! vocabulary {
    ($($field:ident = $iri:expr),* $(,)?) => {
        /// The terms that the grammar mentions. Every graph has them, used or not.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Vocabulary {
            $(pub $field: TermId),*
        }

        impl Vocabulary {
            pub(super) fn new(mut id: impl FnMut(&str) -> TermId) -> Self {
                Self { $($field: id($iri)),* }
            }

            pub(super) fn map(self, id: impl Fn(TermId) -> TermId) -> Self {
                Self { $($field: id(self.$field)),* }
            }
        }
    };
}

vocabulary! {
    description = rdf::DESCRIPTION, li = rdf::LI, type_ = rdf::TYPE, bag = rdf::BAG,
    first = rdf::FIRST, rest = rdf::REST, nil = rdf::NIL,
    statement = rdf::STATEMENT, subject = rdf::SUBJECT, predicate = rdf::PREDICATE, object = rdf::OBJECT,
    reifies = rdf::REIFIES, value = rdf::VALUE,
    daml_first = daml::FIRST, daml_rest = daml::REST,
    daml_nil = daml::NIL, daml_list = daml::LIST,
}
