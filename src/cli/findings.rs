//! What `check` has found, for a person, for a program, or as GitHub's annotations.

use serde_json::{Value, json};

use super::arguments::CheckFormat;
use super::terminal::{self, as_flag, printable, tell};
use crate::api::{Counts, Kind, Message, Result, counted};

pub enum Finding {
    Problem(Message),
    /// A file has been read to its end.
    Summary(String, Counts),
}

/// Prints each problem as it comes, so that even JSON takes no memory for them.
#[derive(Default)]
pub struct Printer {
    format: CheckFormat,
    is_quiet: bool,
    has_problems: bool,
    files: Vec<Value>,
    /// The first error of standard output.
    error: Option<Message>,
}

impl Printer {
    pub fn new(format: CheckFormat, is_quiet: bool) -> Self {
        let mut printer = Self { format, is_quiet, ..Self::default() };
        if format == CheckFormat::Json {
            printer.print("{\n  \"problems\": [");
        }
        printer
    }

    pub fn add(&mut self, finding: Finding) {
        match (finding, self.format) {
            (Finding::Problem(message), _) if self.is_quiet && message.0.kind == Kind::Warning => {}
            (Finding::Problem(message), CheckFormat::Text) => tell(&message),
            (Finding::Problem(message), CheckFormat::Github) => self.print(&annotation(&message)),
            (Finding::Problem(message), CheckFormat::Json) => {
                let comma = if std::mem::replace(&mut self.has_problems, true) { "," } else { "" };
                self.print(&format!("{comma}\n    {}", for_terminal(&problem(&message))));
            }
            (Finding::Summary(file, Counts { triples, errors, warnings }), CheckFormat::Json) => {
                self.files.push(
                    json!({ "file": file, "triples": triples, "errors": errors, "warnings": warnings }),
                );
            }
            // A file's name at the beginning of a line could pass for a command to the runner.
            (Finding::Summary(..), CheckFormat::Github) => {}
            (Finding::Summary(..), _) if self.is_quiet => {}
            (Finding::Summary(file, counts), CheckFormat::Text) => self.print(&summary(&file, counts)),
        }
    }

    /// Says whether all could be printed.
    pub fn finish(mut self) -> Result<()> {
        if self.format == CheckFormat::Json {
            let files: Vec<String> =
                self.files.iter().map(|file| format!("\n    {}", for_terminal(file))).collect();
            self.print(&format!("\n  ],\n  \"files\": [{}\n  ]\n}}\n", files.join(",")));
        }
        self.error.map_or(Ok(()), Err)
    }

    fn print(&mut self, text: &str) {
        if let Err(error) = terminal::unless_pipe_is_closed(terminal::print(text)) {
            self.error.get_or_insert(error);
        }
    }
}

fn summary(file: &str, counts: Counts) -> String {
    let mut summary = format!("{}: {}", printable(file), counted(counts.triples, "triple"));
    for (count, noun) in [(counts.errors, "error"), (counts.warnings, "warning")] {
        if count > 0 {
            summary += &format!(", {}", counted(count, noun));
        }
    }
    summary + "\n"
}

fn severity(message: &Message) -> &'static str {
    if message.0.kind == Kind::Warning { "warning" } else { "error" }
}

fn advice(message: &Message) -> Vec<String> {
    message.advice().map(|line| line.spelt(as_flag)).collect()
}

fn problem(message: &Message) -> Value {
    let location = message.0.location.as_ref();
    json!({
        "file": message.0.file,
        "line": location.map(|own| own.line()),
        "column": location.map(|own| own.column()),
        "severity": severity(message),
        "kind": message.0.problem.map(|kind| format!("{kind:?}")),
        "message": message.0.text.spelt(as_flag),
        "help": advice(message),
    })
}

fn for_terminal(value: &Value) -> String {
    terminal::escaped(&value.to_string())
}

/// A workflow command of GitHub Actions.
fn annotation(message: &Message) -> String {
    let data = |text: &str| printable(text).replace('%', "%25");
    let mut properties = Vec::new();
    if let Some(file) = &message.0.file {
        let path = if cfg!(windows) { file.replace('\\', "/") } else { file.clone() };
        properties.push(format!(
            "file={}",
            data(path.trim_start_matches("./")).replace(':', "%3A").replace(',', "%2C")
        ));
    }
    properties
        .extend(message.0.location.as_ref().map(|own| format!("line={},col={}", own.line(), own.column())));
    properties.push("title=rdf-unparse".to_owned());
    let lines: Vec<String> =
        [message.0.text.spelt(as_flag)].into_iter().chain(advice(message)).map(|line| data(&line)).collect();
    format!("::{} {}::{}\n", severity(message), properties.join(","), lines.join("%0A"))
}
