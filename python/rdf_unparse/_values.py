"""Which typed literals are one and the same to RDFLib, and to pyoxigraph's store.

Both respell literals as they take them in: `01` becomes `1`, and `Z` may become `+00:00`.
"""

import functools
import sys
from collections.abc import Callable, Sequence

from rdf_unparse._sources import Loadable, Quads, Triples

XML_LITERAL = "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral"

# From a literal's text, its datatype and whether it is ill-typed to a key that all its spellings share.
# None leaves the answer to the native module, which compares as `--by-value` does.
ValueFunction = Callable[[str, str, bool], str | None]


def value_function(sources: Sequence[Loadable], by_value: bool) -> ValueFunction | None:
    if graphs := [source for source in sources if isinstance(source, Triples)]:
        return functools.partial(in_rdflib, {literal for graph in graphs for literal in ill_typed(graph)})
    if any(isinstance(source, Quads) and source.is_from_store for source in sources):
        return in_store
    if by_value or any(isinstance(source, Quads) for source in sources):
        return lambda *_: None
    return None


def ill_typed(graph: Triples) -> list[tuple[str, str]]:
    graph.triples = list(graph.triples)
    objects = (triple[-1] for triple in graph.triples if isinstance(triple, tuple) and triple)
    return [(str(term), str(term.datatype)) for term in objects if getattr(term, "ill_typed", False)]


def in_rdflib(unrepaired: set[tuple[str, str]], text: str, datatype: str, is_ill_typed: bool) -> str | None:
    """RDFLib makes something of an ill-typed text too, and marks that. Without the mark, it is a repair."""
    if datatype == XML_LITERAL:
        return None
    literal = sys.modules["rdflib"].Literal(text, datatype=datatype, normalize=True)
    is_repaired = is_ill_typed and (str(literal), datatype) not in unrepaired
    return None if is_repaired else f"{datatype} {literal}"


def in_store(text: str, datatype: str, is_ill_typed: bool) -> str | None:
    """A store also turns each kind of integer into `xsd:integer`."""
    oxigraph = sys.modules["pyoxigraph"]
    if datatype == XML_LITERAL:
        return None
    try:
        name = oxigraph.NamedNode(datatype)
    except ValueError:
        return None
    store = oxigraph.Store()
    store.add(oxigraph.Quad(name, name, oxigraph.Literal(text, datatype=name)))
    return str(next(iter(store)).object)
