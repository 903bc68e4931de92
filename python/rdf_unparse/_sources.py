"""From what a caller may pass as a graph to the three kinds of source that the native module reads.

Neither RDFLib nor pyoxigraph is imported here: whoever passes their objects has done that.
"""

import contextlib
import errno
import io
import itertools
import os
import re
import stat
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import IO, Any

from rdf_unparse._problems import OptionError, RdfWarning, WriteError, warn

Path = str | os.PathLike[str]
Bytes = bytes | bytearray | memoryview
Document = Path | Bytes | IO[bytes] | IO[str]
Source = Document | Iterable[Any]


@dataclass
class File:
    """A file on disk, or its content. With content, the path only tells its format and settings."""

    name: str
    path: str | None = None
    content: bytes | None = None


@dataclass
class Quads:
    """What pyoxigraph wrote as N-Quads."""

    quads: File
    prefixes: list[tuple[str, str]]
    is_from_store: bool


@dataclass
class Triples:
    """Tuples of RDFLib's terms."""

    triples: Iterable[Any]
    prefixes: list[tuple[str, str]]


Loadable = File | Quads | Triples


def is_document(source: object) -> bool:
    return isinstance(source, str | os.PathLike | Bytes) or hasattr(source, "read")


def is_instance(value: object, module: str, *classes: str) -> bool:
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, name) for name in classes))


def file(source: Any) -> File:
    if isinstance(source, Bytes):
        return File("<bytes>", content=bytes(source))
    if isinstance(source, str | os.PathLike):
        return on_disk(source)
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes or an open file, not {type(source).__name__}")
    content, name = content_of(source), getattr(source, "name", None)
    if isinstance(name, str) and os.path.isfile(name):
        return File(printable(name), name, content)
    return File("<stream>", content=content)


def content_of(stream: Any) -> bytes:
    """The bytes of an open file. One that is open as text may have been opened in a wrong encoding, since
    `open` has a default. So its bytes count if they say what they are, and else its encoding does."""
    if isinstance(stream, io.TextIOWrapper) and stream.seekable() and stream.buffer.tell() == 0:
        content: bytes = stream.buffer.read()
        if not shows_its_encoding(content):
            # Bytes that fit neither go to the parser, which says where they are.
            with contextlib.suppress(UnicodeDecodeError):
                return utf8_of(content.decode(stream.encoding, stream.errors or "strict"))
        return content
    read = stream.read()
    return utf8_of(read) if isinstance(read, str) else bytes(read)


def shows_its_encoding(content: bytes) -> bool:
    if re.match(rb"<\?xml\s[^>]*encoding|\xff\xfe|\xfe\xff", content):
        return True
    try:
        return not re.search("[\0\x1b]", content.decode())
    except UnicodeDecodeError:
        return False


def is_text(string: str) -> bool:
    """Whether it is the text of a document, and no path."""
    return ("\n" in string or string.startswith("<")) and not os.path.exists(string)


def on_disk(path: Path) -> File:
    """Raises what `open` would for a path that leads to no file."""
    text = os.fsdecode(path)
    if is_text(text):
        raise OptionError("a string is a path here", help=["pass the text of a document as bytes"])
    if stat.S_ISDIR(os.stat(text).st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), text)
    return File(printable(text), text)


def printable(name: str) -> str:
    return os.fsencode(name).decode(errors="replace")


def utf8_of(text: str) -> bytes:
    """Text has been decoded already, so the encoding that its XML declaration names no longer applies."""
    declared = r"""\A(\ufeff?\s*<\?xml\s[^>]*?encoding\s*=\s*["'])[^"']*"""
    return re.sub(declared, r"\1UTF-8", text).encode(errors="surrogatepass")


def load(source: Source, options: Mapping[str, Any]) -> list[Loadable]:
    if is_document(source):
        return [file(source)]
    if is_instance(source, "rdflib", "Graph"):
        return [of_rdflib(source, options)]
    if not isinstance(source, Iterable):
        raise TypeError(f"expected a path, bytes, a graph or triples, not {type(source).__name__}")
    rest = iter(source)
    first = list(itertools.islice(rest, 1))
    if not first:
        return []
    items = itertools.chain(first, rest)
    if is_instance(first[0], "pyoxigraph", "Triple", "Quad"):
        oxigraph = sys.modules["pyoxigraph"]
        quads = File("<pyoxigraph>", content=oxigraph.serialize(items, format=oxigraph.RdfFormat.N_QUADS))
        # Its parser knows the prefixes once it has been read.
        prefixes = sorted(getattr(source, "prefixes", {}).items())
        is_from_store = type(source).__name__ in ("Store", "QuadIter", "QueryTriples")
        return [Quads(quads, prefixes, is_from_store)]
    if isinstance(first[0], tuple) and first[0] and is_instance(first[0][0], "rdflib.term", "Node"):
        return [Triples(items, [])]
    if not (is_document(first[0]) or is_instance(first[0], "rdflib", "Graph")):
        raise TypeError(f"expected triples, paths, bytes or graphs, not {type(first[0]).__name__}")
    return [loadable for item in items for loadable in load(item, options)]


def of_rdflib(graph: Any, options: Mapping[str, Any]) -> Triples:
    prefixes = [(str(name), str(namespace)) for name, namespace in graph.namespaces()]
    # An aggregate is the union of its graphs, although its class is that of a dataset.
    is_aggregate = is_instance(graph, "rdflib.graph", "ReadOnlyGraphAggregate")
    is_dataset = is_instance(graph, "rdflib", "ConjunctiveGraph") and not is_aggregate
    chosen = chosen_graphs(graph, options) if is_dataset else [graph]
    everything = (None, None, None)
    return Triples(itertools.chain.from_iterable(part.triples(everything) for part in chosen), prefixes)


def chosen_graphs(dataset: Any, options: Mapping[str, Any]) -> list[Any]:
    """The output holds one graph, so as for N-Quads, a named graph is an error unless one is chosen."""
    wanted = options.get("graph")
    if wanted in (None, "default") and dataset.default_union:
        return [dataset]
    default = dataset.default_graph if hasattr(dataset, "default_graph") else dataset.default_context
    if wanted == "default":
        return [default]
    graphs = dataset.graphs() if hasattr(dataset, "graphs") else dataset.contexts()
    named = {str(graph.identifier): graph for graph in graphs if graph.identifier != default.identifier}
    if wanted is not None:
        if str(wanted) not in named:
            raise OptionError(f"the dataset has no graph <{wanted}>", help=["check the graph's name"])
        return [named[str(wanted)]]
    filled = [name for name in sorted(named) if len(named[name])]
    if filled:
        message = f"the dataset has the named graph <{filled[0]}>, and the output holds just one graph"
        if not options.get("lossy"):
            raise WriteError(message, help=["choose one with graph=IRI, or merge them with lossy=True"])
        warn([RdfWarning(f"{message}; its triples were merged into that")])
    return [default, *(named[name] for name in filled)]
