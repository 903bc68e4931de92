"""Real and awkward files, which are not part of the repository. They are sought in `../shared`."""

import shutil
from collections import Counter
from pathlib import Path

import pytest
import rdflib.exceptions
from rdflib import BNode, Graph
from support import PROJECT

import rdf_unparse

SHARED = PROJECT.parent / "shared"
FILES = sorted([*SHARED.glob("cases/*"), *SHARED.glob("data/corpus/*/*")])
FORMATS = {".ttl": "turtle", ".nt": "nt"}

pytestmark = [
    pytest.mark.skipif(not FILES, reason="../shared is not there"),
    pytest.mark.filterwarnings("ignore"),
    pytest.mark.parametrize("path", FILES, ids=lambda path: path.name),
]


def load(path):
    try:
        return Graph().parse(path, format=FORMATS.get(path.suffix, "xml"))
    except rdflib.exceptions.ParserError as error:
        pytest.skip(f"RDFLib does not read it: {error}")


def canonical(graph):
    """The triples, with each blank node as a hash of its surroundings. RDFLib's own comparison can take hours."""
    colours = {term: 0 for triple in graph for term in triple if isinstance(term, BNode)}
    for _ in range(8):
        links = {node: Counter() for node in colours}
        for subject, predicate, value in graph:
            if subject in links:
                links[subject]["out", predicate, colours.get(value, value)] += 1
            if value in links:
                links[value]["in", predicate, colours.get(subject, subject)] += 1
        colours = {node: hash(frozenset(own.items())) for node, own in links.items()}
    return Counter(tuple(colours.get(term, term) for term in triple) for triple in graph)


def test_the_graph_comes_back_in_rdflibs_own_parser(path):
    graph = load(path)
    if ".unwritable" in path.suffixes:
        with pytest.raises(rdf_unparse.WriteError):
            graph.serialize(format="rdf-unparse")
        return
    again = Graph().parse(data=graph.serialize(format="rdf-unparse"), format="xml")
    assert canonical(again) == canonical(graph)
    assert not rdf_unparse.diff(again, graph)


def test_an_update_with_rdflibs_reading_of_a_file_changes_nothing(path):
    if path.suffix in FORMATS:
        pytest.skip("not RDF/XML")
    copy = Path(shutil.copy(path, "."))
    graph = load(copy)
    if len(graph) != len(Graph().parse(copy, format="rdf-unparse")):
        pytest.skip("RDFLib reads other triples, as it does for a collection of DAML")
    assert not rdf_unparse.update(copy, graph, check=True)
