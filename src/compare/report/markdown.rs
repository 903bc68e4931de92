//! The report as CommonMark, for a pull request.
//!
//! All that comes from the files stands in code, where nothing is markup, a link or a mention.

use super::Report;

impl Report {
    pub fn to_markdown(&self) -> String {
        if self.is_empty() {
            return "The graphs are the same.\n".to_owned();
        }
        let mut out = format!("**{}**\n", self.summary());
        if !self.renames.is_empty() {
            out.push('\n');
        }
        for renamed in &self.renames {
            out += &format!("- {}\n", renamed.line(code_span));
        }
        for section in &self.sections {
            let lines: String = section.lines.iter().map(|line| format!("{line}\n")).collect();
            let fence = "`".repeat(most_backticks(&lines).max(2) + 1);
            out += &format!("\n#### {} {}\n\n", section.change.word(), code_span(&section.title));
            out += &format!("{fence}diff\n{lines}{fence}\n");
        }
        out
    }
}

/// The text is one line, and neither begins nor ends with a backtick.
fn code_span(text: &str) -> String {
    let delimiter = "`".repeat(most_backticks(text) + 1);
    format!("{delimiter}{text}{delimiter}")
}

/// The length of the longest run.
fn most_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
