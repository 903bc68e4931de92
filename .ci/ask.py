"""Answers SPARQL ASK queries for the RDFa test suite, with Oxigraph.

Usage: ask.py QUERY GRAPH [QUERY GRAPH]...

Each GRAPH is an N-Triples file. The output has one line for each pair: true or false.
"""

import sys
from pathlib import Path

from pyoxigraph import RdfFormat, Store


def ask(query: Path, graph: Path) -> bool:
    store = Store()
    store.load(graph.read_bytes(), RdfFormat.N_TRIPLES)
    return bool(store.query(query.read_text(encoding="utf-8")))


def main() -> None:
    paths = [Path(argument) for argument in sys.argv[1:]]
    for query, graph in zip(paths[::2], paths[1::2], strict=True):
        print("true" if ask(query, graph) else "false")


if __name__ == "__main__":
    main()
