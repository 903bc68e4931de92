//! What only Turtle and N-Triples need.

mod layout;

use super::edits::Edits;
use super::error::{FormatError, loss};
use crate::diagnostics::{ProblemKind, WriteError};
use crate::parse::Parser;
use crate::source::feed::evident_encoding;
use crate::turtle::read::{Lexer, Settings, TurtleParser, Window};
use crate::unparser::{Report, Structure, Unparser};
use layout::Layout;

/// Lays a file out. Of `parser`, the limits and strictness apply.
pub(crate) fn format_edits(
    unparser: &Unparser,
    parser: Parser,
    input: &[u8],
    has_threads: bool,
) -> Result<(Edits, Report), FormatError> {
    if unparser.structure == Structure::Rewrite {
        let reason = "the structure of Turtle is always kept; convert the file to rewrite it, which drops its comments";
        return Err(WriteError::Unsupported(reason.into()).into());
    }
    let (encoding, mark) = evident_encoding(input);
    if encoding != encoding_rs::UTF_8 {
        return Err(loss(ProblemKind::Encoding, "this Turtle is in UTF-16; save it as UTF-8"));
    }
    let settings = Settings { options: parser.faithful().options, ..Settings::default() };
    let mut triples = TurtleParser { settings, has_threads }.for_slice(input);
    while let Some(result) = triples.next_with(|_| ()) {
        result?;
    }

    let (text, profile) = (text_of(input[mark..].to_vec()), unparser.layout_profile());
    let mut edits = Edits::of_turtle_layout(input);
    Layout::new(&text, profile.indent_unit(), profile.width).run(|gap, new| {
        edits.replace(input, mark + gap.start..mark + gap.end, new.as_bytes());
    });
    Ok((edits, Report { warnings: triples.warnings().to_vec(), ..Report::default() }))
}

/// Whether two files have the same tokens and comments, and so say the same.
pub(super) fn has_same_tokens(old: &[u8], new: Vec<u8>) -> bool {
    fn tokens(text: &str) -> impl Iterator<Item = &str> {
        let text = text.trim_start_matches('\u{FEFF}');
        Lexer::new(text, 0).map(|token| &text[token.span()])
    }
    tokens(&text_of(old.to_vec())).eq(tokens(&text_of(new)))
}

/// It has the offsets of the bytes, even if a comment is not UTF-8.
fn text_of(bytes: Vec<u8>) -> String {
    Window::new(bytes, 0, true).text
}
