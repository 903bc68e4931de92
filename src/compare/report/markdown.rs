//! A report as CommonMark. All that comes from the files stands in code, where nothing is markup, a link or a mention.
//!
//! It is put together from blocks. If they do not all fit, those that tell a reviewer least are left out.

use std::collections::BTreeMap;

use super::{Change, Line, Report, Section, summary};
use crate::util::counted;

/// More blocks of one kind, and more lines of one term, are folded.
const MOST_BLOCKS: usize = 10;
const MOST_LINES: usize = 30;
/// Where there is a bound, a line has at most so many bytes, and a term at most this share of all.
const LONGEST_LINE: usize = 2000;
const LARGEST_SHARE: usize = 8;
/// The room for saying what was left out.
const NOTE: usize = 600;

/// What a block is about. The first are the last to be left out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "_api"), expect(dead_code))]
pub(super) enum Topic {
    Warning,
    File,
    Renaming,
    Removed,
    Changed,
    Moved,
    Added,
    Respaced,
}

impl Topic {
    fn count(self, count: usize) -> String {
        let noun = match self {
            Self::Warning => "warning",
            Self::File => "file",
            Self::Renaming => "renaming",
            Self::Removed => "removed term",
            Self::Changed => "changed term",
            Self::Moved => "moved term",
            Self::Added => "added term",
            Self::Respaced => return format!("{} with changes only in white space", counted(count, "term")),
        };
        counted(count, noun)
    }
}

/// Blocks of one topic, under one heading.
struct Part {
    heading: String,
    topic: Topic,
    blocks: Vec<String>,
}

pub(super) struct Markdown {
    summary: String,
    parts: Vec<Part>,
    /// In bytes.
    bound: Option<usize>,
    is_clipped: bool,
}

impl Report {
    pub fn to_markdown(&self, bound: Option<usize>) -> String {
        if self.is_empty() {
            return "The graphs are the same.\n".to_owned();
        }
        let mut markdown = Markdown::new(&summary([self], 0), bound);
        markdown.add_report("", self);
        markdown.finish()
    }
}

impl Markdown {
    pub fn new(summary: &str, bound: Option<usize>) -> Self {
        Self { summary: format!("**{summary}**\n"), parts: Vec::new(), bound, is_clipped: false }
    }

    pub fn add_list(&mut self, heading: &str, topic: Topic, items: impl Iterator<Item = String>) {
        let blocks = items.map(|item| format!("- {item}\n")).collect();
        self.parts.push(Part { heading: heading.to_owned(), topic, blocks });
    }

    pub fn add_report(&mut self, heading: &str, report: &Report) {
        self.add_list(heading, Topic::Renaming, report.renames.iter().map(|renamed| renamed.line(code_span)));
        let topic = |section: &Section| match section.change {
            Change::Added => Topic::Added,
            Change::Removed => Topic::Removed,
            Change::Changed if section.is_only_respaced() => Topic::Respaced,
            Change::Changed => Topic::Changed,
        };
        for wanted in [Topic::Added, Topic::Removed, Topic::Changed, Topic::Respaced] {
            let sections = report.sections.iter().filter(|section| topic(section) == wanted);
            let blocks = sections.map(|section| self.section(section)).collect();
            self.parts.push(Part { heading: heading.to_owned(), topic: wanted, blocks });
        }
    }

    fn section(&mut self, section: &Section) -> String {
        let (longest, room) =
            self.bound.map_or((usize::MAX, usize::MAX), |bound| (LONGEST_LINE, bound / LARGEST_SHARE));
        let mut lines = String::new();
        for (index, line) in section.lines.iter().map(Line::to_string).enumerate() {
            if lines.len() > room {
                lines += &format!("    … {} left out\n", counted(section.lines.len() - index, "line"));
                self.is_clipped = true;
                break;
            }
            let end = (0..=longest.min(line.len())).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0);
            lines += &line[..end];
            if end < line.len() {
                lines += &format!("… {} left out", counted(line[end..].chars().count(), "character"));
                self.is_clipped = true;
            }
            lines.push('\n');
        }
        let fence = "`".repeat(most_backticks(&lines).max(2) + 1);
        let mut code = format!("\n{fence}diff\n{lines}{fence}\n");
        if section.lines.len() > MOST_LINES {
            code = folded(&counted(section.lines.len(), "line"), &code);
        }
        format!("\n#### {} {}\n{code}", section.change.word(), code_span(&section.title))
    }

    pub fn finish(mut self) -> String {
        let totals: Vec<usize> = self.parts.iter().map(|part| part.blocks.len()).collect();
        let left_out = self.bound.map(|bound| self.fit(bound)).unwrap_or_default();
        let (mut out, mut heading) = (self.summary, "");
        if !left_out.is_empty() || self.is_clipped {
            let mut lost: Vec<String> = left_out.iter().map(|(topic, &count)| topic.count(count)).collect();
            lost.extend(self.is_clipped.then(|| "the ends of very long parts".to_owned()));
            out += &format!("\nLeft out to fit into a comment: {}. `--full` gives all.\n", lost.join(", "));
        }
        for (part, total) in self.parts.iter().zip(totals).filter(|(part, _)| !part.blocks.is_empty()) {
            if std::mem::replace(&mut heading, &part.heading) != part.heading {
                out += &format!("\n### {heading}\n");
            }
            let blocks = format!("\n{}", part.blocks.concat().trim_start_matches('\n'));
            let shown =
                if part.blocks.len() < total { format!("{} of ", part.blocks.len()) } else { String::new() };
            let is_long = total > MOST_BLOCKS && part.topic != Topic::Warning;
            out += &if is_long { folded(&(shown + &part.topic.count(total)), &blocks) } else { blocks };
        }
        out
    }

    /// Takes out what does not fit, and counts that. In each topic, the files take turns.
    fn fit(&mut self, bound: usize) -> BTreeMap<Topic, usize> {
        /// More than a part's heading and its fold add.
        const FRAME: usize = 140;
        let mut order: Vec<(Topic, usize, usize)> = Vec::new();
        for (number, part) in self.parts.iter().enumerate() {
            order.extend((0..part.blocks.len()).map(|index| (part.topic, index, number)));
        }
        order.sort_unstable();
        let (mut room, mut is_begun) =
            (bound.saturating_sub(self.summary.len() + NOTE), vec![false; self.parts.len()]);
        let mut left_out = BTreeMap::new();
        for (topic, index, number) in order {
            let part = &mut self.parts[number];
            let size =
                part.blocks[index].len() + if is_begun[number] { 0 } else { part.heading.len() + FRAME };
            match room.checked_sub(size) {
                Some(rest) => (room, is_begun[number]) = (rest, true),
                None => {
                    part.blocks[index].clear();
                    *left_out.entry(topic).or_default() += 1;
                }
            }
        }
        self.parts.iter_mut().for_each(|part| part.blocks.retain(|block| !block.is_empty()));
        left_out
    }
}

/// The summary has no text of the files.
fn folded(summary: &str, content: &str) -> String {
    format!("\n<details><summary>{summary}</summary>\n{content}\n</details>\n")
}

/// The text is one line.
pub(super) fn code_span(text: &str) -> String {
    let delimiter = "`".repeat(most_backticks(text) + 1);
    let padding = if text.starts_with('`') || text.ends_with('`') { " " } else { "" };
    format!("{delimiter}{padding}{text}{padding}{delimiter}")
}

/// The length of the longest run.
fn most_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
