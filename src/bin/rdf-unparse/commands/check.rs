//! `check`: every problem of each file, in one streaming pass.

use std::path::Path;

use super::counted;
use crate::arguments::Check;
use crate::input::{self, Options, Reader};
use crate::message::Result;
use crate::{Status, output, progress};

pub fn run(arguments: &Check) -> Result<Status> {
    let files = input::or_standard_input(&arguments.files);
    progress::start(arguments.quiet, input::total_size(&files));
    let options = Options { is_checking: true, ..Options::new(&arguments.reading, false, arguments.quiet) };
    let mut worst = Status::Done;
    for file in files {
        let (status, summary) = check(file, options);
        worst = worst.max(status);
        match summary.filter(|_| !arguments.quiet).map(|summary| output::print(&summary)) {
            Some(Err(message)) if !message.is_closed_pipe() => return Err(message),
            _ => {}
        }
    }
    Ok(worst)
}

fn check(file: &Path, options: Options<'_>) -> (Status, Option<String>) {
    let mut reader = match Reader::open(file, options) {
        Ok(reader) => reader,
        Err(message) => {
            message.print();
            return (Status::Failed, None);
        }
    };
    let (mut triples, mut errors) = (0_u64, 0_u64);
    loop {
        let (count, error) = reader.check();
        triples += count;
        let Some(message) = error else { break };
        errors += 1;
        message.without_lossy_hint().print();
    }
    let warnings = reader.print_warnings() as u64;
    let mut summary = format!("{}: {}", reader.name, counted(triples, "triple"));
    summary.extend(
        [(errors, "error"), (warnings, "warning")]
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| format!(", {}", counted(count, noun))),
    );
    (if errors > 0 { Status::No } else { Status::Done }, Some(summary + "\n"))
}
