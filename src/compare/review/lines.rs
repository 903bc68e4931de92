//! Two versions of a statement as one, with a mark on the lines that differ.

use crate::compare::report::Line;
use crate::compare::sequences::hunks;
use crate::compare::sides::{Both, Side};

/// How many unchanged lines stay on either side of a change. An axiom is shorter, and so shows whole.
const CONTEXT: usize = 12;

pub(super) fn interleave(lines: &Both<Vec<String>>) -> Vec<Line> {
    // A line that stops being the last of its node has not changed.
    let bare =
        Both::from_fn(|side| lines[side].iter().map(|line| line.trim_end_matches(" ;")).collect::<Vec<_>>());
    let (mut result, mut done) = (Vec::new(), 0);
    for hunk in hunks(&bare.old, &bare.new) {
        push_unchanged(&lines.new[done..hunk.new.start], &mut result);
        for side in Side::BOTH {
            result.extend(lines[side][hunk[side].clone()].iter().map(|line| Line::Only(side, line.clone())));
        }
        done = hunk.new.end;
    }
    push_unchanged(&lines.new[done..], &mut result);
    result
}

fn push_unchanged(run: &[String], lines: &mut Vec<Line>) {
    let shown = |line: &String| Line::Unchanged(line.clone());
    if run.len() <= 3 * CONTEXT {
        lines.extend(run.iter().map(shown));
    } else {
        lines.extend(run[..CONTEXT].iter().map(shown));
        lines.push(Line::Skipped(run.len() - 2 * CONTEXT));
        lines.extend(run[run.len() - CONTEXT..].iter().map(shown));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::util::seeded(1000))]

        #[test]
        fn both_versions_can_be_read_off(numbers in [0; 2].map(|_| prop::collection::vec(0..4_u8, 0..12))) {
            let [old, new] = numbers.map(|numbers| numbers.iter().map(u8::to_string).collect());
            let versions = Both { old, new };
            let lines = interleave(&versions);
            for side in Side::BOTH {
                let version = lines.iter().filter_map(|line| match line {
                    Line::Only(own, text) => (*own == side).then_some(text),
                    Line::Unchanged(text) => Some(text),
                    Line::Skipped(_) => None,
                });
                assert!(version.eq(&versions[side]), "{lines:?}");
            }
        }
    }
}
