"""The exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterable


class Problem(Exception):
    """What errors and warnings have in common: where, what, and what to do.

    Attributes:
        message: What is wrong.
        file: The file that it is in, if any. Bytes are called `<bytes>`.
        line: The line in that file, counted from 1, if it is known.
        column: The column in characters, counted from 1, if it is known.
        triple: The triple that is at fault, if there is one.
        help: What to do about it.
    """

    def __init__(
        self,
        message: str,
        *,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        triple: str | None = None,
        help: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.triple = triple
        self.help = tuple(help)

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        first = f"{place}: {self.message}" if place else self.message
        return "\n  help: ".join([first, *self.help])


class Error(Problem):
    """Any error of this package. One of no subclass is mostly a file that cannot be read or replaced."""

    __module__ = "rdf_unparse"


class ParseError(Error):
    """An input is not valid RDF, or goes past a limit."""

    __module__ = "rdf_unparse"


class WriteError(Error):
    """The format or the profile cannot hold the graph. `triple` is the first that is in the way."""

    __module__ = "rdf_unparse"


class FormatError(Error):
    """A file was left alone, because it is not RDF/XML or because changing it would lose something."""

    __module__ = "rdf_unparse"


class OptionError(Error, ValueError):
    """A keyword has a wrong value, or a profile, a sample or `rdf-unparse.toml` has a mistake."""

    __module__ = "rdf_unparse"


class RdfWarning(Problem, UserWarning):
    """Something irregular that was tolerated, or a change that `lossy=True` made."""

    __module__ = "rdf_unparse"


def warn(problems: Iterable[RdfWarning]) -> None:
    """Gives the warnings at the caller's line: the first that is neither ours nor RDFLib's."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("rdf_unparse", "rdflib"):
        frame, level = frame.f_back, level + 1
    for problem in problems:
        warnings.warn(problem, stacklevel=level)
