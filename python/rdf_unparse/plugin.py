"""The serializer and the parser that RDFLib finds under the name "rdf-unparse".

```python
graph.serialize(format="rdf-unparse", profile="owl")
graph.parse("mills.owl", format="rdf-unparse", strict=True)
```
"""

from __future__ import annotations

import io
import os
import uuid
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import urldefrag, urlsplit

import rdflib.parser
import rdflib.serializer
from rdflib import BNode, Graph, Literal, URIRef
from rdflib.term import Node

from rdf_unparse import _encoding, _native, _sources
from rdf_unparse._functions import to_bytes
from rdf_unparse._options import Loading, settled
from rdf_unparse._problems import ParseError, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Parser", "Serializer"]


class Serializer(rdflib.serializer.Serializer):
    """Writes readable RDF/XML, with the prefixes that are bound in the graph."""

    def serialize(
        self, stream: IO[bytes], base: str | None = None, encoding: str | None = None, **args: Any
    ) -> None:
        """Takes the keywords of `rdf_unparse.to_string`, and `xml_base` as RDFLib's own serializers do."""
        options: Any = {**args, "base": args.get("xml_base") or base or None}
        options.pop("xml_base", None)
        content = to_bytes(self.store, options)
        if encoding is not None and not _encoding.is_utf8(encoding):
            _encoding.check_format(options.get("to"))
            content = _encoding.transcode(content, encoding)
        stream.write(content)


class Parser(rdflib.parser.Parser):
    """Reads RDF/XML, and every other format that the command reads. After an error, nothing is added."""

    def parse(
        self,
        source: rdflib.parser.InputSource,
        sink: Graph,
        *,
        preserve_bnode_ids: bool = False,
        normalize: bool = False,
        **options: Unpack[Loading],
    ) -> None:
        """Takes the options of reading, and these.

        Args:
            preserve_bnode_ids: Let blank nodes keep the labels that the file gives them.
            normalize: Let RDFLib respell literals, as its own parsers do.
        """
        file = file_of(source)
        if options.get("base") is None:
            options["base"] = base_of(source)
        parsed, problems = _native.parse(file, settled(options, Loading))
        warn(problems)
        terms = terms_of(parsed, file, preserve_bnode_ids, normalize)
        nodes = map(terms.__getitem__, parsed["indices"])
        sink.addN((*triple, sink) for triple in zip(nodes, nodes, nodes, strict=True))
        for name, namespace in parsed["prefixes"]:
            sink.bind(name, namespace, override=False)


def file_of(source: rdflib.parser.InputSource) -> _sources.File:
    # RDFLib offers a string also as bytes and bytes also as text, always by UTF-8. The original counts.
    text, stream, file = source.getCharacterStream(), source.getByteStream(), getattr(source, "file", None)
    was_bytes = isinstance(source, rdflib.parser.StringInputSource) and not isinstance(text, io.StringIO)
    content = _sources.content_of(stream if was_bytes or text is None else text)
    name = getattr(file, "name", None) or source.getSystemId()
    if not isinstance(name, str):
        return _sources.File("<data>", content=content)
    return _sources.File(_sources.printable(name), str(name), content)


def base_of(source: rdflib.parser.InputSource) -> str | None:
    location = source.getPublicId() or source.getSystemId()
    if not isinstance(location, str) or not location:
        return None
    # An open file is known by its path, in which one letter before a colon is a drive.
    is_path = len(urlsplit(location).scheme) < 2
    return Path(os.path.abspath(location)).as_uri() if is_path else urldefrag(str(location)).url


def terms_of(parsed: _native.Parsed, file: _sources.File, keeps_labels: bool, normalize: bool) -> list[Node]:
    stem = f"N{uuid.uuid4().hex}b"
    terms: list[Node] = []
    for kind, text, language, datatype in parsed["terms"]:
        if kind == "iri":
            terms.append(URIRef(text))
        elif kind == "blank":
            terms.append(BNode((keeps_labels and own_label(text)) or f"{stem}{len(terms)}"))
        else:
            try:
                terms.append(Literal(text, language, datatype, normalize=normalize))
            except ValueError as error:
                raise ParseError(f"RDFLib refuses a literal: {error}", file=file.name) from None
    return terms


def own_label(label: str) -> str | None:
    """The label that the file gave a node. The parser's own labels begin with `genid`."""
    if label.startswith("genidx"):
        try:
            return bytes.fromhex(label.removeprefix("genidx")).decode()
        except ValueError:
            return label
    return None if label.startswith("genid") else label
