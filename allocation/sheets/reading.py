"""What goes into the reader beside the file, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from allocation.solver import Course, Message, Student

RowT = TypeVar("RowT")

LAYOUTS = {
    "choices": Message("A column for each choice"),
    "ranks": Message("A column for each course, holding ranks (1 is best)"),
    "scores": Message("A column for each course, holding scores (higher is better)"),
    "list": Message("The whole list in one cell"),
    "long": Message("A row for each choice"),
}


@dataclass(frozen=True, kw_only=True)
class Hints:
    """Corrections to how a file is read. Whatever is left empty is worked out from the file."""

    encoding: str = ""
    separator: str = ""
    sheet: str = ""
    header_row: int | None = None  # counted from 1; 0 says that there is none
    layout: str = ""
    columns: Mapping[int, str] = field(default_factory=dict)  # index, from 0 -> role
    labels: Mapping[str, str] = field(default_factory=dict)  # label -> course code, or "" for no choice


NO_HINTS = Hints()


@dataclass(frozen=True, slots=True)
class CourseRow:
    row: int
    course: Course
    description: str = ""


@dataclass(frozen=True, slots=True)
class StudentRow:
    row: int
    student: Student
    withdrawn: bool = False


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    header: str
    role: str  # "" while staff are asked about the column


@dataclass(kw_only=True)
class Reading(Generic[RowT]):
    """The rows of a file, and how it was understood. With any error, the rows are incomplete."""

    rows: list[RowT] = field(default_factory=list)
    errors: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    questions: frozenset[str] = frozenset()  # the fields of Hints that would answer the errors
    fields: frozenset[str] = frozenset()
    encoding: str = ""
    separator: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    header_row: int | None = None
    layout: str = ""
    columns: list[Column] = field(default_factory=list)
    role_choices: list[tuple[str, Message]] = field(default_factory=list)
    sample: list[list[str]] = field(default_factory=list)
    unknown_labels: dict[str, str] = field(default_factory=dict)
