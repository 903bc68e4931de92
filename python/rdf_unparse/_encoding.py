"""RDF/XML in another encoding than UTF-8, which RDFLib's callers may ask for."""

import codecs
import re

from rdf_unparse import _native
from rdf_unparse._problems import OptionError, ParseError, WriteError
from rdf_unparse._sources import File

# From Python's names for encodings to the registered ones, where those differ in more than case.
LABELS = [
    (r"ascii", "US-ASCII"),
    (r"iso8859-(\d+)", r"ISO-8859-\1"),
    (r"cp(125\d)", r"windows-\1"),
    (r"utf-16-(..)", r"UTF-16\1"),
    (r"euc_(..)", r"EUC-\1"),
    (r"utf-8-sig", "UTF-8"),
]


def is_utf8(encoding: str | None) -> bool:
    return encoding is None or codecs.lookup(encoding).name == "utf-8"


def label_of(encoding: str) -> str:
    name = codecs.lookup(encoding).name
    for pattern, label in LABELS:
        if match := re.fullmatch(pattern, name):
            return match.expand(label).upper()
    return name.upper()


def transcode(document: bytes, encoding: str) -> bytes:
    """Writes what the encoding lacks as references. Names cannot have those, so the result is read back."""
    body = re.sub(r"\A<\?xml\s[^>]*>\n?", "", document.decode())
    text = f'<?xml version="1.0" encoding="{label_of(encoding)}"?>\n{body}'
    content = text.encode(encoding, errors="xmlcharrefreplace")
    message = f"the output cannot be written in {encoding}"
    old, new = File("<output>", content=document), File("<output>", content=content)
    try:
        difference, _ = _native.diff(
            [old],
            [new],
            {"from_format": "rdfxml-1999" if b"aboutEach" in document else "rdfxml", "no_limits": True},
        )
    except ParseError as error:
        raise WriteError(f"{message}: {error.message}", help=["use UTF-8"]) from None
    if difference:
        triple = (difference.removed or difference.added)[0]
        raise WriteError(f"{message}: it would change {triple}", triple=triple, help=["use UTF-8"])
    return content


def check_format(to: str | None) -> None:
    if to not in (None, "rdfxml"):
        raise OptionError(f"{to} is always written in UTF-8", help=["leave out the encoding"])
