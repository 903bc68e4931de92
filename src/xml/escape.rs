//! Text written so that an XML reader gives back the very same characters.
//!
//! quick-xml's escaping does not serve here. Its references to white space are not those of canonical XML, and
//! it makes a new string for each text that needs one, which costs the printer a fifth more.

/// Escapes element content. A raw carriage return would come back as a line feed.
#[inline]
pub fn text(out: &mut String, text: &str) {
    escape(out, text, |b| (b == b'&') | (b == b'<') | (b == b'>') | (b == b'\r'));
}

/// Escapes a value between double quotes. Raw tabs and line ends would come back as spaces.
#[inline]
pub fn attribute(out: &mut String, value: &str) {
    escape(out, value, |b| (b == b'&') | (b == b'<') | (b == b'"') | (b <= b'\r'));
}

/// The references are those of canonical XML, so the same two functions serve for XML literals.
#[inline]
fn escape(out: &mut String, text: &str, is_special: impl Fn(u8) -> bool) {
    if !crate::util::bytes::has_byte(text, &is_special) {
        out.push_str(text);
        return;
    }
    let mut done = 0;
    for (at, byte) in text.bytes().enumerate().filter(|&(_, b)| is_special(b)) {
        let reference = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\t' => "&#x9;",
            b'\n' => "&#xA;",
            b'\r' => "&#xD;",
            _ => continue,
        };
        out.extend([&text[done..at], reference]);
        done = at + 1;
    }
    out.push_str(&text[done..]);
}
