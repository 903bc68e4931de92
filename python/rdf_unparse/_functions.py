"""The functions of the package."""

from __future__ import annotations

import os
from typing import IO, TYPE_CHECKING, Any, overload

from rdf_unparse import _native, _sources
from rdf_unparse._options import Converting, Formatting, Loading, Merging, Reading, settled
from rdf_unparse._problems import OptionError, ParseError, WriteError, warn
from rdf_unparse._results import Check, Conflict, Merge
from rdf_unparse._sources import Bytes, Document, Path, Source
from rdf_unparse._values import value_function

if TYPE_CHECKING:
    from typing_extensions import Unpack


def to_string(source: Source, **options: Unpack[Converting]) -> str:
    """The graph as RDF/XML, or in the format `to`.

    Args:
        source: A path, bytes or an open file in any format, an RDFLib graph, triples of RDFLib or
            pyoxigraph, or a list of files and graphs to merge.
        options: The options of the command, such as `profile="owl"` or `like="sample.rdf"`.
    """
    return to_bytes(source, options).decode()


def convert(source: Source, output: Path | IO[bytes], **options: Unpack[Converting]) -> None:
    """Writes the graph to a file. One that exists is replaced only when the new one is whole.

    Args:
        source: As for `to_string`.
        output: A path, whose name may choose the format and a compression, or an open binary file.
        options: As for `to_string`.
    """
    if isinstance(output, str | os.PathLike):
        keywords = settled(options, Converting)
        warn(_native.convert(_sources.load(source, options), output, keywords)[1])
    else:
        output.write(to_bytes(source, options))


def to_bytes(source: Source, options: Converting) -> bytes:
    keywords = settled(options, Converting)
    content, problems = _native.convert(_sources.load(source, options), None, keywords)
    warn(problems)
    return content


@overload
def format(file: Path, *, check: bool = False, **options: Unpack[Formatting]) -> bool: ...
@overload
def format(file: Bytes | IO[bytes], **options: Unpack[Formatting]) -> bytes: ...
def format(file: Document, *, check: bool = False, **options: Unpack[Formatting]) -> bool | bytes:
    """Formats an RDF/XML or Turtle file, as `rdf-unparse fmt` does.

    Args:
        file: A path, to which the nearest `rdf-unparse.toml` applies, or bytes.
        check: Leave the file as it is, and only tell whether it would change.
        options: The options of `fmt`, such as `structure="keep"`.

    Returns:
        For a path, which is changed in place, whether it changed. For bytes, the new bytes.
    """
    keywords = settled(options, Formatting)
    target = _sources.file(file)
    (content, is_changed), problems = _native.format(target, bool(check), keywords)
    warn(problems)
    return is_changed if target.content is None else content


@overload
def update(
    file: Path,
    source: Source | None = None,
    *,
    add: Source | None = None,
    remove: Source | None = None,
    output: Path | None = None,
    check: bool = False,
    exact: bool = False,
    by_value: bool = False,
    **options: Unpack[Loading],
) -> bool: ...
@overload
def update(
    file: Bytes | IO[bytes],
    source: Source | None = None,
    *,
    add: Source | None = None,
    remove: Source | None = None,
    exact: bool = False,
    by_value: bool = False,
    **options: Unpack[Loading],
) -> bytes: ...
def update(
    file: Document,
    source: Source | None = None,
    *,
    add: Source | None = None,
    remove: Source | None = None,
    output: Path | None = None,
    check: bool = False,
    exact: bool = False,
    by_value: bool = False,
    **options: Unpack[Loading],
) -> bool | bytes:
    """Makes an RDF/XML or Turtle file hold another graph, with the fewest changed lines.

    Args:
        file: A path, or bytes.
        source: The new graph, as for `to_string`. Without it, the file's own graph is the start.
        add: Statements to put in.
        remove: Statements to take out, before any are put in.
        output: Write the result there, and leave the file as it is.
        check: Write nothing, and only tell whether the file would change.
        exact: Also change a literal that RDFLib or pyoxigraph may only have respelt, as `01` to `1`.
        by_value: Take a literal that is only respelt for no change, whatever its source is.
        options: The options of reading, such as `base`.

    Returns:
        For a path, which is changed in place, whether it changed. For bytes, the new bytes.
    """
    if check and output is not None:
        raise OptionError("check=True writes nothing, so it takes no output", help=["leave out one of them"])
    if source is None and add is None and remove is None:
        raise TypeError("update needs a source, or something to add or remove")
    keywords, target = settled(options, Loading), _sources.file(file)
    whole, removed, added = (
        [] if one is None else _sources.load(one, options) for one in (source, remove, add)
    )
    sources = (None if source is None else whole, removed, added)
    value = None if exact else value_function(whole + removed + added, by_value)
    (content, is_changed), problems = _native.update(target, sources, value, output, bool(check), keywords)
    warn(problems)
    return is_changed if target.content is None else content


def merge(
    base: Document,
    ours: Document,
    theirs: Document,
    *,
    output: Path | None = None,
    **options: Unpack[Merging],
) -> Merge:
    """Merges two versions of an RDF/XML or Turtle file, as graphs.

    Args:
        base: The common ancestor, as a path or bytes.
        ours: Our version. If it is a path, that file gets the result, conflict markers and all.
        theirs: Their version.
        output: Write the result there, and leave our file as it is.
        options: The options of `rdf-unparse merge`, such as `ours_label`.
    """
    keywords = settled(options, Merging)
    content, conflicts, problems = _native.merge(
        _sources.file(base), _sources.file(ours), _sources.file(theirs), output, keywords
    )
    warn(problems)
    return Merge(content, [Conflict(*parts) for parts in conflicts])


def diff(old: Source, new: Source, **options: Unpack[Loading]) -> _native.Difference:
    """Compares two graphs, whatever their formats and the labels of their blank nodes.

    Args:
        old: A source, as for `to_string`.
        new: Another.
        options: The options of reading, such as `base`.
    """
    keywords = settled(options, Loading)
    difference, problems = _native.diff(_sources.load(old, options), _sources.load(new, options), keywords)
    warn(problems)
    return difference


def check(source: Source, **options: Unpack[Reading]) -> Check:
    """Finds every problem of a file, or tells whether RDF/XML can hold a graph. The problems are returned.

    Args:
        source: As for `to_string`.
        options: The options of reading, such as `strict=True`.
    """
    keywords = settled(options, Reading)
    parts = [check_one(loadable, keywords) for loadable in _sources.load(source, options)]
    errors = [error for part in parts for error in part.errors]
    warnings = [warning for part in parts for warning in part.warnings]
    return Check(sum(part.triples for part in parts), errors, warnings)


def check_one(source: _sources.Loadable, keywords: dict[str, Any]) -> Check:
    if isinstance(source, _sources.File):
        return Check(*_native.check(source, keywords))
    if isinstance(source, _sources.Triples):
        source.triples = list(source.triples)
        count = len(source.triples)
    else:
        count = (source.quads.content or b"").count(b"\n")
    try:
        return Check(count, [], _native.convert([source], None, keywords)[1])
    except (ParseError, WriteError) as error:
        return Check(count, [error], [])
