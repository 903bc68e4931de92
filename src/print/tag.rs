//! The layout of a start tag: on one line if it fits, else one attribute a line.

/// Writes `levels` times the `unit`, which is spaces or a tab.
#[inline]
pub(super) fn repeat(unit: &str, levels: usize, out: &mut String) {
    const SPACES: &str = "                                                                ";
    match SPACES.get(..unit.len() * levels) {
        Some(spaces) if unit != "\t" => out.push_str(spaces),
        _ => out.extend(std::iter::repeat_n(unit, levels)),
    }
}

/// A start tag while it is written. It goes on one line first, since nearly all tags stay there.
#[derive(Debug, Default)]
pub(super) struct StartTag {
    line_start: usize,
    /// Where the space before each attribute is.
    attributes: Vec<usize>,
    /// Whether the first attribute names the node, and so stays beside the element's name.
    pub is_identified: bool,
}

impl StartTag {
    /// Call it where the tag's line begins.
    #[inline]
    pub fn begin(&mut self, out: &str) {
        self.line_start = out.len();
        self.is_identified = false;
        self.attributes.clear();
    }

    /// Writes ` prefix:local="`, what `value` writes, and `"`.
    #[inline]
    pub fn attribute(
        &mut self,
        prefix: &str,
        local: &str,
        out: &mut String,
        value: impl FnOnce(&mut String),
    ) {
        self.attributes.push(out.len());
        out.push(' ');
        if !prefix.is_empty() {
            out.push_str(prefix);
            out.push(':');
        }
        out.push_str(local);
        out.push_str("=\"");
        value(out);
        out.push('"');
    }

    #[inline]
    pub fn has_attributes(&self) -> bool {
        !self.attributes.is_empty()
    }

    /// Breaks the tag if it is wider than `width`. `indent` begins each further line.
    #[inline]
    pub fn fit(&self, width: usize, out: &mut String, indent: impl Fn(&mut String)) {
        let line = &out[self.line_start..];
        if self.attributes.len() < 2 || line.len() <= width || line.chars().count() <= width {
            return;
        }
        let breaks = &self.attributes[usize::from(self.is_identified)..];
        let cut = breaks[0];
        let tail = out.split_off(cut);
        for (index, &space) in breaks.iter().enumerate() {
            let end = breaks.get(index + 1).map_or(tail.len(), |next| next - cut);
            out.push('\n');
            indent(out);
            out.push_str(&tail[space + 1 - cut..end]);
        }
    }
}
