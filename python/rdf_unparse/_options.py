"""The keywords, and the flags of the command that they stand for."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, TypedDict

Path = str | os.PathLike[str]


class Common(TypedDict, total=False):
    threads: int | None
    strict: bool
    no_limits: bool


class Reading(Common, total=False):
    from_format: str | None
    base: str | None
    graph: str | None
    contexts: Mapping[str, Path] | None
    bag_all: bool


class Loading(Reading, total=False):
    lossy: bool


class Writing(TypedDict, total=False):
    profile: Path | None
    like: Path | None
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
    profile: Path | None
    marker_size: int | None
    ours_label: str | None
    theirs_label: str | None


# Every other flag has the name of its keyword.
RENAMED = {"from_format": "--from", "contexts": "--context", "prefixes": "--prefix"}
KEYWORD_TYPES = {**Converting.__annotations__, **Formatting.__annotations__, **Merging.__annotations__}


def flag_of(keyword: str) -> str:
    return RENAMED.get(keyword, "--" + keyword.replace("_", "-"))


def flags(options: Mapping[str, Any], allowed: type) -> list[str]:
    """The flags for these keywords, which have to be keys of the dictionary type `allowed`."""
    words = []
    for keyword, value in options.items():
        if keyword not in allowed.__annotations__:
            known = ", ".join(sorted(allowed.__annotations__))
            raise TypeError(f"there is no option {keyword!r} here; the options are {known}")
        if KEYWORD_TYPES[keyword] is bool:
            words += [flag_of(keyword)] if value else []
        elif value is not None:
            words += [f"{flag_of(keyword)}={text}" for text in texts(value)]
    return words


def texts(value: object) -> Iterator[str]:
    """The value for each use of a flag."""
    if isinstance(value, os.PathLike):
        yield path_text(value)
    elif isinstance(value, Mapping):
        yield from (f"{key}={text}" for key, item in value.items() for text in texts(item))
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes):
        yield from map(str, value)
    else:
        yield str(value)


def path_text(path: Path) -> str:
    """The path, spelt so that the command takes it neither for standard input nor for a built-in name."""
    text = os.fsdecode(path)
    is_ambiguous = text == "-" or not (os.path.dirname(text) or os.path.splitext(text)[1])
    return os.path.join(os.curdir, text) if is_ambiguous else text


def with_keywords(advice: str) -> str:
    """The command's advice, with keywords in place of its flags."""
    keywords = {flag_of(keyword): keyword for keyword in KEYWORD_TYPES}

    def replace(match: re.Match[str]) -> str:
        keyword = keywords.get(match["flag"])
        if keyword is None:
            return match[0]
        if KEYWORD_TYPES[keyword] is bool:
            return f"{keyword}=True{match['rest'] or ''}"
        if match["value"] in (None, "or", "an"):
            return keyword + (match["rest"] or "")
        if "=" in match["value"]:
            return f"{keyword}={{{match['value'].replace('=', ': ')}}}"
        return f"{keyword}={match['value']}" if match["value"].isupper() else f'{keyword}="{match["value"]}"'

    return re.sub(r"(?<!\S)(?P<flag>--[a-z-]+)(?P<rest> (?P<value>[\w=-]+))?", replace, advice)
