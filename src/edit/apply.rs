//! From edits to the new bytes of a file, unless its encoding stands in the way.

use super::{FormatError, loss};
use crate::diagnostics::ProblemKind;
use crate::source::{Edit, Text, outermost};
use crate::xml::encoding::Unwritable;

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
        let message = format!(
            "text that should stay depends on a mode of {encoding} that is set in the text that changes"
        );
        return Err(loss(ProblemKind::Encoding, message));
    }
    Ok(bytes)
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
