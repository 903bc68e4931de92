"""A listing of the public names, so that a change to them shows in review. Run this file to print it."""

import inspect
import os
import typing

from support import PROJECT

import rdf_unparse
import rdf_unparse.plugin

LISTINGS = PROJECT / "tests" / "interface"


def parameters(name, function):
    """A line for each parameter. Those that can be positional have their number."""
    for number, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is not parameter.VAR_KEYWORD:
            place = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{number}: "
            default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
            yield f"{name}({place}{parameter.name}{default})"
        elif str(parameter.annotation).startswith("Unpack["):
            keywords = function.__globals__[parameter.annotation.removeprefix("Unpack[").removesuffix("]")]
            yield from (f"{name}({keyword}=)" for keyword in typing.get_type_hints(keywords))


def lines(name, value):
    yield name
    if inspect.isfunction(value):
        yield from parameters(name, value)
    elif inspect.isclass(value):
        yield from (f"{name} is {base.__name__}" for base in value.__mro__[1:-1])
        own = [base for base in value.__mro__ if base.__module__.startswith("rdf_unparse")]
        members = {member for base in own for member in [*vars(base), *inspect.get_annotations(base)]}
        if issubclass(value, Exception):
            members |= set(vars(value("")))
        for member in members:
            if not member.startswith("_") or member in ("__bool__", "__str__"):
                yield from lines(f"{name}.{member}", getattr(value, member, None))


def listing():
    modules = [rdf_unparse, rdf_unparse.plugin]
    names = [
        (f"{module.__name__}.{name}", getattr(module, name)) for module in modules for name in module.__all__
    ]
    return sorted(line for name, value in names for line in lines(name, value))


def test_the_names_are_as_listed():
    if os.environ.get("UPDATE_INTERFACE"):
        (LISTINGS / "python.txt").write_text("\n".join(listing()) + "\n")
    assert listing() == (LISTINGS / "python.txt").read_text().splitlines()


def test_each_released_name_is_still_offered():
    releases = list(LISTINGS.glob("python-*.txt"))
    assert releases
    # A parameter that had no default may gain one.
    offered = {*listing(), *(line.replace("=None)", ")") for line in listing())}
    for release in releases:
        assert set(release.read_text().splitlines()) - offered == set(), release.name


if __name__ == "__main__":
    print("\n".join(listing()))
