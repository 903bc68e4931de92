"""What `check` and `merge` return."""

from dataclasses import dataclass, field

from rdf_unparse._problems import Error, RdfWarning


@dataclass(frozen=True)
class Check:
    """What `check` found. It is true if there is no error."""

    triples: int
    errors: list[Error]
    warnings: list[RdfWarning]

    def __bool__(self) -> bool:
        return not self.errors


@dataclass(frozen=True)
class Conflict:
    """One thing that the two sides of a merge disagree about, with the IRIs that it concerns, if any."""

    message: str
    subject: str | None
    predicate: str | None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Merge:
    """The merged file, with markers around each conflict. It is true if there is none."""

    content: bytes = field(repr=False)
    conflicts: list[Conflict]

    def __bool__(self) -> bool:
        return not self.conflicts
