"""The functions of the package."""

from __future__ import annotations

import os
from typing import IO, TYPE_CHECKING, overload

from rdf_unparse import _native, _sources
from rdf_unparse._options import Converting, Formatting, Loading, Merging, Path, Reading, flags, path_text
from rdf_unparse._problems import WriteError, warn
from rdf_unparse._results import Check, Conflict, Merge
from rdf_unparse._sources import Bytes, Document, Source
from rdf_unparse._values import value_function

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The files go to the native module apart from the flags, so this stands in for each.
FILE = "-"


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
        words = flags(options, Converting) + output_flag(output)
        warn(_native.convert(_sources.load(source, options), words)[1])
    else:
        output.write(to_bytes(source, options))


def to_bytes(source: Source, options: Converting) -> bytes:
    words = flags(options, Converting)
    content, problems = _native.convert(_sources.load(source, options), words)
    warn(problems)
    return content


@overload
def format(file: Path, *, check: bool = False, **options: Unpack[Formatting]) -> bool: ...
@overload
def format(file: Bytes | IO[bytes], **options: Unpack[Formatting]) -> bytes: ...
def format(file: Document, *, check: bool = False, **options: Unpack[Formatting]) -> bool | bytes:
    """Formats an RDF/XML file, as `rdf-unparse fmt` does.

    Args:
        file: A path, to which the nearest `rdf-unparse.toml` applies, or bytes.
        check: Leave the file as it is, and only tell whether it would change.
        options: The options of `fmt`, such as `structure="keep"`.

    Returns:
        For a path, which is changed in place, whether it changed. For bytes, the new bytes.
    """
    words = flags(options, Formatting) + ["--check"] * check + [FILE]
    target = _sources.file(file)
    (content, is_changed), problems = _native.format(target, words)
    warn(problems)
    return is_changed if target.content is None else content


@overload
def update(
    file: Path,
    source: Source,
    *,
    output: Path | None = None,
    check: bool = False,
    exact: bool = False,
    **options: Unpack[Loading],
) -> bool: ...
@overload
def update(
    file: Bytes | IO[bytes], source: Source, *, exact: bool = False, **options: Unpack[Loading]
) -> bytes: ...
def update(
    file: Document,
    source: Source,
    *,
    output: Path | None = None,
    check: bool = False,
    exact: bool = False,
    **options: Unpack[Loading],
) -> bool | bytes:
    """Makes an RDF/XML file hold another graph, and changes as few of its lines as it can.

    Args:
        file: A path, or bytes.
        source: The new graph, as for `to_string`.
        output: Write the result there, and leave the file as it is.
        check: Write nothing, and only tell whether the file would change.
        exact: Also change a literal that RDFLib or pyoxigraph may only have respelt, as `01` to `1`.
        options: The options of reading, such as `base`.

    Returns:
        For a path, which is changed in place, whether it changed. For bytes, the new bytes.
    """
    words = flags(options, Loading) + output_flag(output) + ["--check"] * check + [FILE, FILE]
    target, sources = _sources.file(file), _sources.load(source, options)
    value = None if exact else value_function(sources)
    (content, is_changed), problems = _native.update(target, sources, value, words)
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
    """Merges two versions of an RDF/XML file, by their statements where their lines conflict.

    Args:
        base: The common ancestor, as a path or bytes.
        ours: Our version. If it is a path, that file gets the result, conflict markers and all.
        theirs: Their version.
        output: Write the result there, and leave our file as it is.
        options: The options of `rdf-unparse merge`, such as `ours_label`.
    """
    words = flags(options, Merging) + output_flag(output) + [FILE, FILE, FILE]
    content, conflicts, problems = _native.merge(
        _sources.file(base), _sources.file(ours), _sources.file(theirs), words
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
    words = flags(options, Loading)
    difference, problems = _native.diff(_sources.load(old, options), _sources.load(new, options), words)
    warn(problems)
    return difference


def check(source: Source, **options: Unpack[Reading]) -> Check:
    """Finds every problem of a file, or tells whether RDF/XML can hold a graph. The problems are returned.

    Args:
        source: As for `to_string`.
        options: The options of reading, such as `strict=True`.
    """
    words = flags(options, Reading)
    parts = [check_one(loadable, words) for loadable in _sources.load(source, options)]
    errors = [error for part in parts for error in part.errors]
    warnings = [warning for part in parts for warning in part.warnings]
    return Check(sum(part.triples for part in parts), errors, warnings)


def check_one(source: _sources.Loadable, words: list[str]) -> Check:
    if isinstance(source, _sources.File):
        return Check(*_native.check(source, words))
    if isinstance(source, _sources.Triples):
        source.triples = list(source.triples)
        count = len(source.triples)
    else:
        count = (source.quads.content or b"").count(b"\n")
    try:
        return Check(count, [], _native.convert([source], words)[1])
    except WriteError as error:
        return Check(count, [error], [])


def output_flag(output: Path | None) -> list[str]:
    return [] if output is None else [f"--output={path_text(output)}"]
