//! Whether a page is in XHTML 2, and so is read by the rules of 2004 unasked.

use std::ops::Range;

use super::is_xhtml2;
use crate::diagnostics::{Fault, Faults, Limits};
use crate::xml::{Event, Handler, XmlReader};

/// Whether these bytes begin as XML whose root is in the XHTML 2 namespace.
pub(crate) fn has_xhtml2_root(bytes: &[u8], limits: Limits) -> bool {
    let mut root = Root { is_xhtml2: None };
    // The faults are left for the reading that follows, which reports them.
    let result = XmlReader::new(bytes, limits).pump(&mut root, &mut Faults::new(false, true));
    result.is_ok() && root.is_xhtml2 == Some(true)
}

/// Reads up to the first start tag.
struct Root {
    is_xhtml2: Option<bool>,
}

impl Handler for Root {
    fn event(&mut self, event: Event<'_>, _: Range<u64>, _: &mut Faults) -> Result<(), Fault> {
        match event {
            Event::Start(element) => self.is_xhtml2 = Some(is_xhtml2(element.name.namespace)),
            Event::LeftOut(_) => self.is_xhtml2 = Some(false),
            _ => {}
        }
        Ok(())
    }

    fn wants_pause(&self, _: &Faults) -> bool {
        self.is_xhtml2.is_some()
    }
}
