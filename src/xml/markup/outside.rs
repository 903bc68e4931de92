//! What may stand before the outermost element, and after it.

use super::{Markup, Source, recover};
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::xml::dtd::{AttributeLists, Dtd};
use crate::xml::element::Namespaces;
use crate::xml::{Handler, chars, prolog};

/// How far the document has come.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Stage {
    Start,
    AfterDeclaration,
    AfterDoctype,
    Root,
    Epilogue,
}

impl Markup {
    /// `content` is all between `<?xml` and `?>`.
    pub(super) fn declaration(
        &mut self,
        content: &str,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        match self.stage {
            Stage::Start => {
                if at > 0 {
                    let help = "move it to the very beginning";
                    faults.tolerate(ProblemKind::MisplacedDeclaration, at, help, || {
                        "the XML declaration is not the first thing in the file".into()
                    });
                }
                self.stage = Stage::AfterDeclaration;
            }
            Stage::Epilogue => self.begin_further_document(at, handler, faults)?,
            _ => {
                let help = "two documents were probably joined: keep them in files of their own";
                let fault = Fault::ill_formed(at, "an XML declaration stands inside the document", help);
                return recover(fault, "it was left out", handler, faults);
            }
        }
        self.is_standalone = prolog::declaration(content, at, faults);
        Ok(())
    }

    #[cold]
    pub(super) fn doctype(
        &mut self,
        source: &Source<'_>,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        match self.stage {
            Stage::Start | Stage::AfterDeclaration => self.stage = Stage::AfterDoctype,
            Stage::Epilogue => self.begin_further_document(at, handler, faults)?,
            Stage::AfterDoctype | Stage::Root => {
                let help = "a document has one, before its first element";
                let fault = Fault::ill_formed(at, "a DOCTYPE cannot stand here", help);
                return recover(fault, "it was left out", handler, faults);
            }
        }
        let dtd = Dtd::new(&mut self.entities, &mut self.attribute_lists, self.is_standalone, faults);
        let passed = dtd.doctype(source.text, source.span.end)?;
        self.entities.sum_costs();
        for fault in passed {
            recover(fault, "the rest of the DOCTYPE was read", handler, faults)?;
        }
        Ok(())
    }

    #[cold]
    pub(super) fn begin_root(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        if self.stage == Stage::Epilogue {
            self.go_on_after_root(at, handler, faults)?;
        }
        self.stage = Stage::Root;
        Ok(())
    }

    #[cold]
    pub(super) fn text_outside(
        &mut self,
        source: &Source<'_>,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let Some(skip) = source.text.find(|c| !chars::is_space(c)) else { return Ok(()) };
        let at = source.span.start + skip as u64;
        match self.stage {
            Stage::Epilogue => self.go_on_after_root(at, handler, faults),
            Stage::Start => {
                let help =
                    "it is probably in another format, such as Turtle, or has stray text at its beginning";
                Err(Fault::new(ProblemKind::NotRdf, at, "the input does not begin as XML does", help))
            }
            _ => {
                let fault = Fault::ill_formed(at, "text stands before the outermost element", "remove it");
                recover(fault, "it was left out", handler, faults)
            }
        }
    }

    /// A document that is joined to another inherits nothing from it.
    fn begin_further_document(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        self.namespaces = Namespaces::new();
        self.attribute_lists = AttributeLists::default();
        self.entities.forget_declarations();
        self.go_on_after_root(at, handler, faults)
    }

    fn go_on_after_root(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        self.is_after_packet = false;
        if self.goes_on {
            return Ok(());
        }
        self.goes_on = true;
        let help = "two documents were probably joined, or an end tag comes too early";
        let fault =
            Fault::ill_formed(at, "the document goes on after the end of its outermost element", help);
        recover(fault, "further elements were read, and text outside them was left out", handler, faults)
    }

    pub(super) fn watch_for_packet_end(&mut self, instruction: &str) {
        let mut words = instruction.split(|c| chars::is_space(c) || c == '=').filter(|word| !word.is_empty());
        if self.stage == Stage::Epilogue && words.next() == Some("xpacket") {
            self.is_after_packet = words.next() == Some("end");
        }
    }

    /// Checks that the input may end here.
    pub fn finish(&self, at: u64) -> Result<(), Fault> {
        if !self.open.is_empty() {
            return Err(truncated(at, &format!("the element {}", quoted(self.open_name()))));
        }
        if self.stage == Stage::Epilogue {
            return Ok(());
        }
        let message = if at == 0 { "the input is empty" } else { "the input has no element" };
        let help = "a download or export has probably failed: make the file again";
        Err(Fault::new(ProblemKind::NotRdf, at, message, help))
    }
}

pub(in crate::xml) fn truncated(at: u64, inside: &str) -> Fault {
    let help =
        "the file was probably cut off, or a closing quote or tag is missing: get a whole copy, or close it";
    Fault::new(ProblemKind::Truncated, at, format!("the input ends inside {inside}"), help)
}
