//! Labels for the blank nodes of a stream. Each follows from the node alone, so none has to be remembered.
//!
//! | label | node |
//! | --- | --- |
//! | `b7` | The first input calls it so. This form needs a letter first, and is the only one without `_` first. |
//! | `_2_b7` | The input with this number calls it `b7`. Bytes that a reader might refuse are escaped, as `_2e`. |
//! | `_n7` | It is anonymous, and a cut goes through it. |
//! | `_w2-7` | It is anonymous, and only one window has it. The printer makes these. |

use crate::util::Span;
use crate::util::bytes::{push_decimal, push_hex};

fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-'
}

/// The label for a node that has `own` in the input with this number. Both are in `text`.
#[inline]
pub(super) fn of_labelled(own: Span, input: u64, text: &mut String) -> Span {
    let label = own.of(text);
    let is_kept = input == 0
        && label.starts_with(|c: char| c.is_ascii_alphabetic())
        && label.bytes().all(|byte| is_plain(byte) || byte == b'_');
    if is_kept {
        return own;
    }
    let start = text.len();
    text.push('_');
    push_decimal(text, input);
    text.push('_');
    for at in own.start..own.end {
        let byte = text.as_bytes()[at];
        if is_plain(byte) {
            text.push(byte.into());
        } else {
            text.push('_');
            push_hex(text, byte.into(), 2);
        }
    }
    Span::since(start, text)
}

/// Adds the label for the anonymous node with this number to `text`.
pub(super) fn of_anonymous(number: usize, text: &mut String) -> Span {
    let start = text.len();
    text.push_str("_n");
    push_decimal(text, number as u64);
    Span::since(start, text)
}
