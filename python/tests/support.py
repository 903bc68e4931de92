from pathlib import Path

from rdflib import Namespace

PROJECT = Path(__file__).resolve().parents[2]
EX = Namespace("http://example.org/ns#")
XSD = "http://www.w3.org/2001/XMLSchema#"


def rdf(content):
    """A document around these node elements."""
    return f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="{EX}">\n{content}\n</rdf:RDF>\n'


def mill(*properties):
    """A document with one node, and a line for each property."""
    lines = "".join(f"    {line}\n" for line in properties)
    return rdf(f'  <ex:Mill rdf:about="{EX.north}">\n{lines}  </ex:Mill>')


def typed(name, datatype, text):
    return f'<ex:{name} rdf:datatype="{XSD}{datatype}">{text}</ex:{name}>'


def save(name, text):
    path = Path(name)
    path.write_bytes(text.encode())
    return path
