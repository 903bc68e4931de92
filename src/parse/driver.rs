//! Leads the XML reader and the machine through one document, a batch of triples at a time.

use std::io::Read;

use super::machine::Machine;
use super::observer::Observer;
use super::{ReadOptions, document};
use crate::diagnostics::{Fault, Faults, ParseError};
use crate::graph::Document;
use crate::xml::XmlReader;

pub(super) struct Driver<R, O> {
    pub reader: XmlReader<R>,
    pub machine: Machine<O>,
    pub faults: Faults,
    pub stage: Stage,
    /// How many triples of the machine's batch the caller has had.
    pub served: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    Start,
    Reading,
    Distributing,
    Done,
}

impl<R: Read, O: Observer> Driver<R, O> {
    pub fn new(options: ReadOptions, input: R, observer: O) -> Self {
        Self {
            reader: XmlReader::new(input, options.limits),
            faults: options.faults(),
            machine: Machine::new(options, observer),
            stage: Stage::Start,
            served: 0,
        }
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        self.machine.details.wants_marks = true;
        self.machine.output.batch.triples.drain(..self.served);
        self.served = 0;
        // The rest of the current batch goes first.
        let mut is_first = true;
        document.add_batches(|batch| {
            if !is_first {
                self.read_batch();
            }
            is_first = false;
            std::mem::swap(batch, &mut self.machine.output.batch);
            self.stage != Stage::Done && self.faults.errors.is_empty()
        });
        document.origin.absorb(self.machine.details.origin.clone());
        self.faults.errors.pop_front().map_or(Ok(()), Err)
    }

    pub fn read_batch(&mut self) {
        self.machine.output.batch.clear();
        self.served = 0;
        self.stage = self.advance().unwrap_or_else(|fault| {
            self.faults.end_with(self.machine.diagnose(fault));
            Stage::Done
        });
        self.reader.place(&mut self.faults);
    }

    fn advance(&mut self) -> Result<Stage, Fault> {
        let Self { reader, machine, faults, .. } = self;
        Ok(match self.stage {
            Stage::Start => {
                let mut is_html = None;
                let mut search = document::RdfSearch::default();
                machine.outside.expects_rdf_element =
                    reader.look_ahead(document::LOOK_AHEAD, faults, |text| {
                        is_html.get_or_insert_with(|| document::is_html(text));
                        search.finds_rdf_element(text)
                    })?;
                machine.outside.is_html = is_html == Some(true);
                Stage::Reading
            }
            Stage::Reading if reader.pump(machine, faults)? => Stage::Reading,
            Stage::Reading => {
                machine.finish(reader.offset(), faults)?;
                Stage::Distributing
            }
            Stage::Distributing if machine.output.distributor.distribute(&mut machine.output.batch) => {
                Stage::Distributing
            }
            Stage::Distributing | Stage::Done => Stage::Done,
        })
    }
}
