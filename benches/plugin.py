"""Compares the plug-in with RDFLib's own serializer and parser of RDF/XML.

Usage, after `pip install .[rdflib]`: python benches/plugin.py FILE...

The two run in turns, and each figure is the median of the ratios of five such pairs.
"""

import gc
import statistics
import sys
import time
import warnings
from collections.abc import Callable

from rdflib import Graph

Work = Callable[[], object]


def seconds(work: Work) -> float:
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ratio(ours: Work, theirs: Work) -> float:
    return statistics.median(seconds(ours) / seconds(theirs) for _ in range(5))


def measure(path: str) -> str:
    graph = Graph().parse(path)
    writing = ratio(
        lambda: graph.serialize(format="rdf-unparse"), lambda: graph.serialize(format="pretty-xml")
    )
    xml, count = graph.serialize(format="rdf-unparse", encoding="utf-8"), len(graph)
    # The collector would visit this graph again and again while the others are built.
    gc.freeze()
    reading = ratio(
        lambda: Graph().parse(data=xml, format="rdf-unparse"), lambda: Graph().parse(data=xml, format="xml")
    )
    return f"| {path} | {count:,} | {writing:.2f} | {reading:.2f} |"


if __name__ == "__main__":
    # pretty-xml warns of each list, and printing that would count as its time.
    warnings.simplefilter("ignore")
    print(
        "| file | triples | serializing, over pretty-xml | parsing, over xml |\n| --- | ---: | ---: | ---: |"
    )
    for name in sys.argv[1:]:
        print(measure(name))
