"""The keywords, as the native module takes them."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypedDict

from rdf_unparse import _sources
from rdf_unparse._problems import OptionError
from rdf_unparse._sources import Bytes, Document, Path

ProfileSource = Path | Bytes | Mapping[str, Any]


class Common(TypedDict, total=False):
    threads: int | None
    strict: bool
    no_limits: bool


class Reading(Common, total=False):
    from_format: str | None
    base: str | None
    graph: str | None
    contexts: Mapping[str, Document] | None
    bag_all: bool


class Loading(Reading, total=False):
    lossy: bool


class Writing(TypedDict, total=False):
    profile: ProfileSource | None
    like: Document | list[Document] | None
    prefixes: Mapping[str, str] | None
    enable: Iterable[str] | None
    disable: Iterable[str] | None
    syntax: Literal["1999", "1.1", "1.2"] | None
    indent: int | Literal["tab"] | None
    width: int | None
    max_depth: int | None


class Converting(Loading, Writing, total=False):
    to: Literal["rdfxml", "turtle", "ntriples", "statements"] | None
    verify: bool
    stream: bool


class Formatting(Common, Writing, total=False):
    structure: Literal["auto", "keep", "rewrite"] | None
    drop: Iterable[str] | None


class Merging(Common, total=False):
    profile: ProfileSource | None
    marker_size: int | None
    ours_label: str | None
    theirs_label: str | None
    conflicts: Literal["markers", "diff3", "ours", "theirs"] | None


def settled(options: Mapping[str, Any], allowed: type) -> dict[str, Any]:
    """The keywords, which have to be keys of the dictionary type `allowed`, each in one form."""
    result: dict[str, Any] = {}
    for keyword, value in options.items():
        if keyword not in allowed.__annotations__:
            known = ", ".join(sorted(allowed.__annotations__))
            raise TypeError(f"there is no option {keyword!r} here; the options are {known}")
        if value is None:
            continue
        if allowed.__annotations__[keyword] is bool:
            result[keyword] = bool(value)
        elif keyword == "profile":
            result.update(profile_keyword(value))
        elif keyword == "like":
            result[keyword] = [sample(one) for one in (value if isinstance(value, list | tuple) else [value])]
        elif keyword == "contexts":
            result[keyword] = [
                (iri.strip("<>"), named_file(file)) for iri, file in pairs(value, str.rpartition)
            ]
        elif keyword == "prefixes":
            result[keyword] = [(name.rstrip(":"), str(iri)) for name, iri in pairs(value, str.partition)]
        elif keyword in ("enable", "disable", "drop"):
            result[keyword] = [value] if isinstance(value, str) else [str(name) for name in value]
        else:
            result[keyword] = str(value)
    return result


def pairs(value: Any, split: Callable[[str, str], tuple[str, str, str]]) -> list[tuple[str, Any]]:
    """The items of a mapping, or of texts that are written as on the command line, with `=`."""
    if isinstance(value, Mapping):
        return [(str(key), item) for key, item in value.items()]
    return [split(text, "=")[::2] for text in ([value] if isinstance(value, str) else value)]


def sample(value: Document) -> _sources.File:
    return named_file(
        _sources.utf8_of(value) if isinstance(value, str) and _sources.is_text(value) else value
    )


def named_file(file: Document) -> _sources.File:
    """A file that an option names. If it is missing, that is an error of the option."""
    if isinstance(file, str | os.PathLike):
        return _sources.File(_sources.printable(os.fsdecode(file)), os.fsdecode(file))
    return _sources.file(file)


def profile_keyword(profile: ProfileSource) -> dict[str, str]:
    """A name or a path, or else TOML."""
    if isinstance(profile, Mapping):
        return {"profile_toml": "\n".join(toml_entries(profile))}
    if isinstance(profile, Bytes):
        try:
            return {"profile_toml": bytes(profile).decode("utf-8-sig")}
        except UnicodeDecodeError:
            raise OptionError("the profile is not in UTF-8, as TOML has to be") from None
    if isinstance(profile, str):
        is_toml = ("=" in profile or "\n" in profile) and not os.path.exists(profile)
        return {"profile_toml" if is_toml else "profile": profile}
    # Without a folder, a path could be taken for the name of a built-in profile.
    return {"profile": os.path.join(os.curdir, os.fsdecode(profile))}


def toml_entries(table: Mapping[str, Any]) -> list[str]:
    return [f"{toml_value(str(key))} = {toml_value(value)}" for key, value in table.items()]


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(toml_entries(value)) + "}"
    if isinstance(value, str | int | float):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    raise OptionError(
        f"a profile cannot hold {value!r}", help=["use strings, numbers, booleans, lists and dicts"]
    )
