"""Which typed literals are one and the same to RDFLib, and to pyoxigraph's store.

Both respell literals as they take them in: `01` becomes `1`, and `Z` may become `+00:00`.
"""

import sys
from collections.abc import Callable, Sequence
from xml.parsers import expat

from rdf_unparse._sources import Loadable, Quads, Triples

XML_LITERAL = "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral"


def value_function(sources: Sequence[Loadable]) -> Callable[[str, str], str] | None:
    """The function from a literal's text and datatype to a key that all its spellings share."""
    if any(isinstance(source, Triples) for source in sources):
        return in_rdflib
    if any(isinstance(source, Quads) for source in sources):
        return in_store
    return None


def in_rdflib(text: str, datatype: str) -> str:
    if datatype == XML_LITERAL:
        return f"{datatype} {outline(text)}"
    return f"{datatype} {sys.modules['rdflib'].Literal(text, datatype=datatype, normalize=True)}"


def outline(markup: str) -> str:
    """What RDFLib's parser keeps of markup.

    It drops comments, and spells tags in its own way. It also fails to declare the prefixes of attributes, so
    its result may not be well-formed with namespaces, and they are resolved here, for elements only.
    """
    events: list[object] = []
    scopes: list[dict[str, str]] = [{}]

    def start(name: str, attributes: dict[str, str]) -> None:
        declared = {key: value for key, value in attributes.items() if key.partition(":")[0] == "xmlns"}
        scopes.append(scopes[-1] | declared)
        prefix, _, local = name.rpartition(":")
        others = [(key.rpartition(":")[2], value) for key, value in attributes.items() if key not in declared]
        events.append((scopes[-1].get(f"xmlns:{prefix}".rstrip(":"), ""), local, sorted(others)))

    def end(_: str) -> None:
        scopes.pop()
        events.append(None)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = events.extend
    try:
        parser.Parse(f"<x>{markup}</x>", True)
    except expat.ExpatError:
        return markup
    return repr(events)


def in_store(text: str, datatype: str) -> str:
    oxigraph = sys.modules["pyoxigraph"]
    try:
        name = oxigraph.NamedNode(datatype)
    except ValueError:
        return f"{datatype} {text}"
    store = oxigraph.Store()
    store.add(oxigraph.Quad(name, name, oxigraph.Literal(text, datatype=name)))
    return str(next(iter(store)).object)
