"""Writes RDF as RDF/XML that a person can read, and changes such files gently.

The functions take paths, bytes, open files, RDFLib's graphs and pyoxigraph's triples. Their keywords are
the options of the command `rdf-unparse`. RDFLib finds a serializer and a parser under the same name.
"""

from rdf_unparse._functions import check, convert, diff, format, merge, to_string, update
from rdf_unparse._native import VERSION, Difference
from rdf_unparse._problems import Error, FormatError, OptionError, ParseError, RdfWarning, WriteError
from rdf_unparse._results import Check, Conflict, Merge

__version__: str = VERSION

__all__ = [
    "Check",
    "Conflict",
    "Difference",
    "Error",
    "FormatError",
    "Merge",
    "OptionError",
    "ParseError",
    "RdfWarning",
    "WriteError",
    "check",
    "convert",
    "diff",
    "format",
    "merge",
    "to_string",
    "update",
]
