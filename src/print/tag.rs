//! Where a start tag breaks. The printer, `update` and the layout of `fmt` all ask here.

/// When a tag gets one attribute a line.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Breaking {
    /// If it has several, and its line would be wider than this.
    Beyond(usize),
    /// If it has several. This is for `rdf:RDF`, so that a new prefix is one line in a diff.
    Root,
    /// Always, as some authors do it by hand.
    Always,
    Never,
}

impl Breaking {
    /// The number of the first attribute that begins a line. All later ones do too.
    ///
    /// `is_identified` says whether the first attribute [names the node](is_identifier), and so stays
    /// beside the element's name. Nearly all tags have one attribute, and then nothing is measured.
    #[inline]
    pub fn first_break(
        self,
        has_several: bool,
        is_wider_than: impl FnOnce(usize) -> bool,
        is_identified: impl FnOnce() -> bool,
    ) -> Option<usize> {
        match self {
            Self::Beyond(width) => (has_several && is_wider_than(width)).then(|| is_identified().into()),
            Self::Root => has_several.then_some(0),
            Self::Always => Some(is_identified().into()),
            Self::Never => None,
        }
    }

    /// How many levels deeper than its tag such a line is. With two, it cannot be taken for a child.
    #[inline]
    pub fn levels(self) -> usize {
        if matches!(self, Self::Always) { 1 } else { 2 }
    }
}

/// Whether RDF's attribute with this local name says which node an element is about.
pub(crate) fn is_identifier(local: &str) -> bool {
    matches!(
        local,
        "about" | "ID" | "nodeID" | "resource" | "bagID" | "aboutEach" | "annotation" | "annotationNodeID"
    )
}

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
pub(crate) struct StartTag {
    line_start: usize,
    /// Where the space before each attribute is.
    attributes: Vec<usize>,
}

impl StartTag {
    /// Call it where the tag's line begins.
    #[inline]
    pub fn begin(&mut self, out: &str) {
        self.line_start = out.len();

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

    /// Writes an attribute that is spelt already.
    pub fn spelt_attribute(&mut self, attribute: &str, out: &mut String) {
        self.attributes.push(out.len());
        out.extend([" ", attribute]);
    }

    /// Breaks the tag if it has to be. `indent` begins a line that is so many levels deeper than the tag.
    #[inline]
    pub(super) fn fit(
        &self,
        breaking: Breaking,
        is_identified: impl FnOnce() -> bool,
        out: &mut String,
        indent: impl Fn(usize, &mut String),
    ) {
        let is_wider_than = |width: usize| {
            let line = &out[self.line_start..];
            line.len() > width && line.chars().count() > width
        };
        let first = breaking.first_break(self.attributes.len() > 1, is_wider_than, is_identified);
        let Some(breaks @ &[cut, ..]) = first.and_then(|first| self.attributes.get(first..)) else { return };
        let tail = out.split_off(cut);
        for (index, &space) in breaks.iter().enumerate() {
            let end = breaks.get(index + 1).map_or(tail.len(), |next| next - cut);
            out.push('\n');
            indent(breaking.levels(), out);
            out.push_str(&tail[space + 1 - cut..end]);
        }
    }
}
