from collections.abc import Callable, Sequence
from typing import Any, TypedDict, final, type_check_only

from rdf_unparse._problems import Error, RdfWarning
from rdf_unparse._sources import File, Loadable, Path

__all__ = ["VERSION", "Difference", "check", "convert", "diff", "format", "merge", "parse", "run", "update"]

VERSION: str

@final
class Difference:
    """How two graphs differ. It is true if they do, and `str` gives the text for a reviewer."""

    @property
    def added(self) -> list[str]:
        """The triples that only the new graph has, each as a line of N-Triples."""
    @property
    def removed(self) -> list[str]:
        """The triples that only the old graph has, each as a line of N-Triples."""
    def to_markdown(self) -> str:
        """The changes as Markdown, for a pull request."""
    def to_json(self) -> str:
        """The changes as JSON, for a program."""
    def __bool__(self) -> bool: ...

@type_check_only
class Parsed(TypedDict):
    terms: list[tuple[str, str, str | None, str | None]]
    indices: list[int]
    prefixes: list[tuple[str, str]]

def run(words: Sequence[str]) -> int: ...
def convert(
    sources: Sequence[Loadable], output: Path | None, keywords: dict[str, Any]
) -> tuple[bytes, list[RdfWarning]]: ...
def format(
    file: File, only_checks: bool, keywords: dict[str, Any]
) -> tuple[tuple[bytes, bool], list[RdfWarning]]: ...
def update(
    file: File,
    sources: tuple[Sequence[Loadable] | None, Sequence[Loadable], Sequence[Loadable]],
    value: Callable[[str, str, bool], str | None] | None,
    output: Path | None,
    only_checks: bool,
    keywords: dict[str, Any],
) -> tuple[tuple[bytes, bool], list[RdfWarning]]: ...
def merge(
    base: File, ours: File, theirs: File, output: Path | None, keywords: dict[str, Any]
) -> tuple[bytes, list[tuple[str, str | None, str | None]], list[RdfWarning]]: ...
def diff(
    old: Sequence[Loadable], new: Sequence[Loadable], keywords: dict[str, Any]
) -> tuple[Difference, list[RdfWarning]]: ...
def check(file: File, keywords: dict[str, Any]) -> tuple[int, list[Error], list[RdfWarning]]: ...
def parse(file: File, keywords: dict[str, Any]) -> tuple[Parsed, list[RdfWarning]]: ...
