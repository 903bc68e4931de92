//! From the derivation to text. Nothing here decides anything about RDF.

mod attributes;
mod body;
mod elements;
mod frame;
mod namespaces;
mod printer;
mod survey;
mod tag;
mod window;

use std::io::{self, Write};

use crate::util::threads;
pub(crate) use elements::{Destination, print_elements};
pub(crate) use printer::Printer;
pub(crate) use tag::{Breaking, StartTag, is_identifier};

impl Printer<'_> {
    /// Whether the output depends on a base that it does not state.
    pub fn implies_base(&self) -> bool {
        self.survey.uses_base && !self.analysis.iris.base.is_empty() && !self.states_base()
    }

    pub fn print(&self, has_threads: bool, out: &mut impl Write) -> io::Result<()> {
        out.write_all(self.head().as_bytes())?;
        let print_portion = |index: usize, text: &mut String| {
            text.clear();
            self.portion(&self.survey.portions[index], text);
        };
        threads::in_order(has_threads, self.survey.portions.len(), print_portion, |text| {
            out.write_all(text.as_bytes())
        })?;
        out.write_all(self.tail().as_bytes())?;
        out.flush()
    }
}
