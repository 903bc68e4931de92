//! How deep the triple terms of Turtle and its relatives nest, found before the parser builds them.

use super::stack::FRAMES;

/// Follows the ends of triple terms, piece by piece.
///
/// Triple terms nest only in the object, so one that is N deep ends with `)>>` N times in a row, with
/// only white space and comments between. Counting those needs no knowledge of strings and IRIs: what
/// stands in them can make the count too high, but never too low.
#[derive(Debug, Default)]
pub(super) struct TripleTermGuard {
    /// How many ends have come in a row.
    depth: usize,
    is_after_parenthesis: bool,
    is_in_comment: bool,
}

impl TripleTermGuard {
    /// The place in the next piece at which a term would need more than so many bytes of stack.
    pub fn overflow(&mut self, piece: &[u8], stack: usize) -> Option<usize> {
        let limit = stack / FRAMES.triple_term;
        let mut at = 0;
        while at < piece.len() {
            if self.depth == 0 && !self.is_after_parenthesis {
                at += memchr::memchr(b')', &piece[at..])?;
            }
            self.take(piece[at]);
            if self.depth > limit {
                return Some(at);
            }
            at += 1;
        }
        None
    }

    fn take(&mut self, byte: u8) {
        match byte {
            // What looks like a comment may be the rest of a string, so its ends count too.
            b'>' if self.is_after_parenthesis => self.depth += 1,
            b'#' if self.depth > 0 => self.is_in_comment = true,
            b'\n' | b'\r' => self.is_in_comment = false,
            b')' | b'>' | b' ' | b'\t' => {}
            _ if self.is_in_comment => {}
            _ => self.depth = 0,
        }
        self.is_after_parenthesis = byte == b')';
    }
}
