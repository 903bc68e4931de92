//! From the derivation to text. Nothing here decides anything about RDF.

mod body;
mod frame;
mod namespaces;
mod survey;
mod tag;

use std::io::{self, Write};

use crate::analysis::Analysis;
use crate::rules::Derivation;
use crate::util::threads;
use namespaces::Namespaces;
use survey::Survey;

pub(crate) struct Printer<'a> {
    analysis: &'a Analysis<'a>,
    derivation: &'a Derivation,
    survey: Survey,
    namespaces: Namespaces<'a>,
    /// What each line of `rdf:RDF` begins with.
    margin: String,
}

impl<'a> Printer<'a> {
    /// `margin` is the indentation of the place in a file that the output is for, if there is one.
    pub fn new(analysis: &'a Analysis<'a>, derivation: &'a Derivation, margin: &str) -> Self {
        let context = analysis.context;
        let is_wrapped = context.profile.wrapper.is_some() && !context.options.is_in_place;
        let margin = if is_wrapped { " ".repeat(context.profile.indent) } else { margin.to_owned() };
        let survey = Survey::new(analysis, derivation);
        let namespaces = Namespaces::new(analysis, &derivation.steps, &survey);
        Self { analysis, derivation, survey, namespaces, margin }
    }

    /// Whether the output depends on a base that it does not state.
    pub fn implies_base(&self) -> bool {
        self.survey.uses_base && !self.analysis.iris.base.is_empty() && !self.states_base()
    }

    pub fn print(&self, has_threads: bool, out: &mut impl Write) -> io::Result<()> {
        let (head, tail) = self.frame();
        out.write_all(head.as_bytes())?;
        let print_piece = |index: usize, text: &mut String| {
            text.clear();
            self.piece(&self.survey.pieces[index], text);
        };
        threads::in_order(has_threads, self.survey.pieces.len(), print_piece, |text| {
            out.write_all(text.as_bytes())
        })?;
        out.write_all(tail.as_bytes())?;
        out.flush()
    }

    /// Begins a line that is `depth` levels inside `rdf:RDF`.
    #[inline]
    fn indent(&self, depth: usize, out: &mut String) {
        out.push_str(&self.margin);
        tag::spaces(depth * self.analysis.context.profile.indent, out);
    }
}
