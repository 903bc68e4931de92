//! Shows of a changed text only the words that changed, as `[-old-]{+new+}`, with a few around them.
//!
//! It works on the lines of a report, in which a string has its line breaks escaped.

use std::ops::Range;

use foldhash::HashMap;

use crate::compare::report::Line;
use crate::compare::sequences::hunks;
use crate::compare::sides::{Both, Side};
use crate::util::IndexMap;

/// Two texts of at most so many characters are seen at a glance, and show whole.
const SHORT: usize = 50;
/// How many words stay on either side of a change.
const CONTEXT: usize = 5;
/// Of such a word, so many characters.
const LONGEST_WORD: usize = 60;
/// The texts of one property are compared each with each, up to so many pairs.
const MOST_PAIRS: usize = 1024;

/// The lines, with each pair of an old text and the new one that is like it as the changes between them.
pub(super) fn shortened(lines: Vec<Line>) -> Vec<Line> {
    let mut replacements: HashMap<usize, Vec<Line>> = HashMap::default();
    let mut groups: IndexMap<(usize, &str), Both<Vec<Text<'_>>>> = IndexMap::default();
    let mut run = 0;
    for (index, line) in lines.iter().enumerate() {
        match line {
            Line::Only(side, line) => Text::parse(index, line).into_iter().for_each(|text| {
                groups.entry((run, text.head)).or_default()[*side].push(text);
            }),
            _ => run += 1,
        }
    }
    for texts in groups.values() {
        for pair in pairs(texts) {
            if let Some(lines) = changes(pair) {
                replacements.extend([(pair.old.index, lines), (pair.new.index, Vec::new())]);
            }
        }
    }
    let lines = lines.into_iter().enumerate();
    lines.flat_map(|(index, line)| replacements.remove(&index).unwrap_or_else(|| vec![line])).collect()
}

/// A line that has a string.
struct Text<'a> {
    index: usize,
    /// What stands before its opening quote, and after its closing one.
    head: &'a str,
    tail: &'a str,
    content: &'a str,
    words: Vec<&'a str>,
    /// For each word, whether white space stands before it.
    is_spaced: Vec<bool>,
}

impl<'a> Text<'a> {
    fn parse(index: usize, line: &'a str) -> Option<Self> {
        let mut is_in_caption = false;
        let start = line.find(|c| {
            is_in_caption = c == '«' || (is_in_caption && c != '»');
            c == '"' && !is_in_caption
        })?;
        let (head, mut rest) = (&line[..start], &line[start + 1..]);
        let (content, mut words, mut is_spaced) = (rest, Vec::<Range<usize>>::new(), Vec::new());
        let (mut is_after_space, mut is_in_word) = (false, false);
        while let Some(c) = rest.chars().next().filter(|&c| c != '"') {
            let length = if c == '\\' { 2 } else { c.len_utf8() };
            let (at, (written, later)) = (content.len() - rest.len(), rest.split_at_checked(length)?);
            // These scripts have no spaces between their words.
            let stands_alone =
                matches!(c, '\u{0E00}'..='\u{0EFF}' | '\u{2E80}'..='\u{9FFF}' | '\u{FF00}'..='\u{FFEF}');
            let is_space = matches!(written, " " | "\\n" | "\\r" | "\\t");
            match words.last_mut() {
                _ if is_space => {}
                Some(word) if is_in_word && !stands_alone => word.end = at + length,
                _ => {
                    words.push(at..at + length);
                    is_spaced.push(is_after_space);
                }
            }
            (is_after_space, is_in_word, rest) = (is_space, !is_space && !stands_alone, later);
        }
        let tail = rest.strip_prefix('"')?;
        let words = words.into_iter().map(|word| &content[word]).collect();
        Some(Self { index, head, tail, content: &content[..content.len() - rest.len()], words, is_spaced })
    }

    /// Its language or datatype.
    fn tag(&self) -> &'a str {
        self.tail.trim_end_matches(" ;")
    }

    /// Appends some words, with one space for any white space between them.
    fn push(&self, words: Range<usize>, most: usize, out: &mut String) {
        for index in words.clone() {
            let word = self.words[index];
            let end = word.char_indices().nth(most).map_or(word.len(), |(at, _)| at);
            out.extend([
                self.space(index).filter(|_| index > words.start).unwrap_or(""),
                &plain(&word[..end]),
            ]);
            out.extend((end < word.len()).then_some('…'));
        }
    }

    fn space(&self, index: usize) -> Option<&'static str> {
        (index > 0 && *self.is_spaced.get(index)?).then_some(" ")
    }
}

/// With an escape in whatever looks like one of the marks.
fn plain(text: &str) -> String {
    text.replace("[-", "\\u005B-")
        .replace("-]", "-\\u005D")
        .replace("{+", "\\u007B+")
        .replace("+}", "+\\u007D")
}

/// Each old text with the new one that has the most of its words, if that is half of the shorter's.
fn pairs<'t, 'a>(texts: &'t Both<Vec<Text<'a>>>) -> Vec<Both<&'t Text<'a>>> {
    let mut unpaired: HashMap<(&[&str], &str), Vec<&Text<'a>>> = HashMap::default();
    for new in texts.new.iter().rev() {
        unpaired.entry((&new.words, new.tag())).or_default().push(new);
    }
    let (mut pairs, mut left) = (Vec::new(), Both::<Vec<&Text<'a>>>::default());
    for old in &texts.old {
        match unpaired.get_mut(&(&old.words[..], old.tag())).and_then(Vec::pop) {
            Some(new) => pairs.push(Both { old, new }),
            None => left.old.push(old),
        }
    }
    left.new.extend(unpaired.into_values().flatten());
    let mut candidates = Vec::new();
    for &old in left.old.iter().filter(|_| left.old.len() * left.new.len() <= MOST_PAIRS) {
        for &new in &left.new {
            let shared = shared_words(old, new);
            if shared > 0 && 2 * shared >= old.words.len().min(new.words.len()) {
                candidates.push((
                    (old.tag() != new.tag(), std::cmp::Reverse(shared), old.index, new.index),
                    Both { old, new },
                ));
            }
        }
    }
    candidates.sort_by_key(|&(rank, _)| rank);
    let mut taken = foldhash::HashSet::default();
    for (_, pair) in candidates {
        if !taken.contains(&pair.old.index) && taken.insert(pair.new.index) {
            taken.insert(pair.old.index);
            pairs.push(pair);
        }
    }
    pairs
}

fn shared_words(old: &Text<'_>, new: &Text<'_>) -> usize {
    let mut counts: HashMap<&str, usize> = HashMap::default();
    old.words.iter().for_each(|word| *counts.entry(word).or_default() += 1);
    let take =
        |word: &&&str| counts.get_mut(**word).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
    new.words.iter().filter(take).count()
}

/// `None` if the two lines say it as well.
fn changes(texts: Both<&Text<'_>>) -> Option<Vec<Line>> {
    let Both { old, new } = texts;
    let mut line = plain(new.head) + "\"";
    if old.words == new.words && old.tag() == new.tag() {
        new.push(0..new.words.len().min(CONTEXT), LONGEST_WORD, &mut line);
        let rest = if new.words.len() > CONTEXT { " …" } else { "" };
        let line = format!("{line}{rest}\"{} changes only in white space", plain(new.tag()));
        return (old.content != new.content).then(|| vec![Line::Respaced(line)]);
    }
    if Side::BOTH.into_iter().all(|side| texts[side].content.chars().nth(SHORT).is_none()) {
        return None;
    }
    // The words that are done with, and what follows the last of them.
    let (mut lines, mut done, mut space) = (Vec::new(), 0, "");
    for (number, hunk) in joined(hunks(&old.words, &new.words)).into_iter().enumerate() {
        let lead = if number == 0 { 0 } else { CONTEXT };
        if hunk.new.start - done > lead + CONTEXT + 1 {
            if number > 0 {
                line += space;
                new.push(done..done + lead, LONGEST_WORD, &mut line);
                let margin = " ".repeat(new.head.len() - new.head.trim_start().len() + 2);
                lines.push(std::mem::replace(&mut line, margin) + " …");
            }
            line.push('…');
            done = hunk.new.start - CONTEXT;
            space = new.space(done).unwrap_or("");
        }
        line += if done < hunk.new.start { space } else { "" };
        new.push(done..hunk.new.start, LONGEST_WORD, &mut line);
        let first = if hunk.new.is_empty() { Side::Old } else { Side::New };
        line += texts[first].space(hunk[first].start).unwrap_or("");
        for (side, opening, closing) in [(Side::Old, "[-", "-]"), (Side::New, "{+", "+}")] {
            if !hunk[side].is_empty() {
                line += opening;
                texts[side].push(hunk[side].clone(), usize::MAX, &mut line);
                line += closing;
            }
        }
        done = hunk.new.end;
        space = texts[first].space(hunk[first].end).unwrap_or("");
    }
    let end = if new.words.len() - done > CONTEXT + 1 { done + CONTEXT } else { new.words.len() };
    line += space;
    new.push(done..end, LONGEST_WORD, &mut line);
    line += if end < new.words.len() { " …\"" } else { "\"" };
    match old.tag() == new.tag() {
        true => line += &plain(new.tail),
        false => {
            line += &format!("[-{}-]{{+{}+}}", plain(old.tag()), plain(new.tag()))
                .replace("[--]", "")
                .replace("{++}", "")
        }
    }
    lines.push(line);
    Some(lines.into_iter().map(Line::Edited).collect())
}

/// One word that stays between two changes reads better as a part of them.
fn joined(hunks: Vec<Both<Range<usize>>>) -> Vec<Both<Range<usize>>> {
    let mut joined: Vec<Both<Range<usize>>> = Vec::new();
    for hunk in hunks {
        match joined.last_mut() {
            Some(last) if hunk.new.start - last.new.end <= 1 => {
                (last.old.end, last.new.end) = (hunk.old.end, hunk.new.end)
            }
            _ => joined.push(hunk),
        }
    }
    joined
}
