//! From edits to the new bytes of a file, unless its encoding stands in the way.

use std::io::Read;

use super::{Edits, FormatError, loss};
use crate::diagnostics::{ProblemKind, WriteError};
use crate::source::{Edit, Text, outermost};
use crate::xml::encoding::{Encoding, Unwritable};
use crate::xml::{Decoded, chars};

/// The edits are in the order of the text.
pub(super) fn apply(text: &Text<'_>, edits: &[Edit]) -> Result<Vec<u8>, FormatError> {
    let encoding = text.encoding.name();
    let bytes = text.apply(edits).map_err(|Unwritable(c)| {
        let code = u32::from(c);
        let message = format!(
            "a name, comment or instruction needs U+{code:04X}, which cannot be written there in {encoding}; convert the file to UTF-8"
        );
        loss(ProblemKind::Encoding, message)
    })?;
    if text.encoding.has_modes() && !keeps_text_between(text, edits, &Text::new(&bytes)) {
        return Err(lost_mode(text.encoding));
    }
    Ok(bytes)
}

/// White space can hold the bytes that set a mode of the encoding. Then a layout changes other text too.
pub(super) fn check_modes(input: &[u8], edits: &Edits) -> Result<(), FormatError> {
    let encoding = Decoded::new(input).encoding();
    if !encoding.has_modes() {
        return Ok(());
    }
    let mut output = Vec::new();
    edits.output(input).read_to_end(&mut output).map_err(WriteError::Io)?;
    let [old, new] = [input, &output].map(|bytes| Text::new(bytes).replace(chars::is_space, ""));
    if old == new { Ok(()) } else { Err(lost_mode(encoding)) }
}

fn lost_mode(encoding: Encoding) -> FormatError {
    let name = encoding.name();
    let message =
        format!("text that should stay depends on a mode of {name} that is set in the text that changes");
    loss(ProblemKind::Encoding, message)
}

/// Whether all that stands between the edits is still there.
fn keeps_text_between(old: &str, edits: &[Edit], new: &str) -> bool {
    let (mut done, mut rest) = (0, new);
    for edit in outermost(edits) {
        let kept = &old[done..edit.range.start];
        let Some(at) = rest.find(kept) else { return false };
        (done, rest) = (edit.range.end, &rest[at + kept.len()..]);
    }
    rest.ends_with(&old[done..])
}
