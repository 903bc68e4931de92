//! Two versions of a statement as one, with a mark on the lines that differ.

use foldhash::HashMap;

use crate::compare::report::Line;
use crate::compare::sides::{Both, Side};

/// How many unchanged lines stay on either side of a change. An axiom is shorter, and so shows whole.
const CONTEXT: usize = 12;

/// It takes O(n log n), because it never goes back: at a difference, it moves on in the version
/// that is sooner in step again.
pub(super) fn interleave(lines: &Both<Vec<String>>) -> Vec<Line> {
    // A line that stops being the last of its node has not changed.
    let bare =
        Both::from_fn(|side| lines[side].iter().map(|line| line.trim_end_matches(" ;")).collect::<Vec<_>>());
    let mut places: HashMap<&str, Both<Vec<usize>>> = HashMap::default();
    for side in Side::BOTH {
        for (place, line) in bare[side].iter().enumerate() {
            places.entry(line).or_default()[side].push(place);
        }
    }

    let (mut result, mut unchanged) = (Vec::new(), Vec::new());
    let mut next = Both { old: 0, new: 0 };
    while next.old < bare.old.len() || next.new < bare.new.len() {
        // How far the other version has to go on, to come to this side's next line.
        let distance = Both::from_fn(|side| {
            let Some(line) = bare[side].get(next[side]) else { return Distance::Ended };
            let (there, from) = (&places[line][side.other()], next[side.other()]);
            let place = there.get(there.partition_point(|&place| place < from));
            place.map_or(Distance::Never, |place| Distance::Lines(place - from))
        });
        if distance.old == Distance::Lines(0) {
            unchanged.push(&lines.new[next.new]);
            next = Both { old: next.old + 1, new: next.new + 1 };
        } else {
            let side = if distance.old >= distance.new { Side::Old } else { Side::New };
            push_unchanged(&std::mem::take(&mut unchanged), &mut result);
            result.push(Line::Only(side, lines[side][next[side]].clone()));
            next[side] += 1;
        }
    }
    push_unchanged(&unchanged, &mut result);
    result
}

/// The line with the greater distance is the one that counts as changed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    /// There is no line left to change.
    Ended,
    Lines(usize),
    Never,
}

fn push_unchanged(run: &[&String], lines: &mut Vec<Line>) {
    let shown = |line: &&String| Line::Unchanged((*line).clone());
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
