"""What is to be allocated: courses, students and the hard rules on them."""

from dataclasses import dataclass
from typing import Any, Self

# One course code, or several that the student ranks equally.
Choice = str | tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Course:
    code: str
    capacity: int
    name: str = ""
    teacher: str = ""
    minimum: int = 0
    must_run: bool = False
    pool: str = ""
    pool_capacity: int | None = None
    open_to: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "open_to", tuple(self.open_to))

    @property
    def label(self) -> str:
        return f"{self.code} {self.name}" if self.name and self.name != self.code else self.code


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    choices: tuple[Choice, ...] = ()
    name: str = ""
    email: str = ""
    groups: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    pinned: str = ""
    priority: int | None = None

    def __post_init__(self) -> None:
        choices = tuple(choice if isinstance(choice, str) else tuple(choice) for choice in self.choices)
        object.__setattr__(self, "choices", choices)
        object.__setattr__(self, "groups", tuple(self.groups))
        object.__setattr__(self, "exclude", tuple(self.exclude))

    @property
    def ranks(self) -> dict[str, int]:
        """The rank of each listed course, with gaps and repeats closed up."""
        ranks: dict[str, int] = {}
        rank = 0
        for choice in self.choices:
            fresh = [code for code in ((choice,) if isinstance(choice, str) else choice) if code and code not in ranks]
            rank += bool(fresh)
            ranks.update(dict.fromkeys(fresh, rank))
        return ranks

    def is_eligible(self, course: Course) -> bool:
        """Whether groups and bars allow the course. A pin overrides both."""
        is_open = not course.open_to or any(group in course.open_to for group in self.groups)
        return is_open and course.code not in self.exclude


@dataclass(frozen=True)
class Problem:
    courses: tuple[Course, ...]
    students: tuple[Student, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "courses", tuple(self.courses))
        object.__setattr__(self, "students", tuple(self.students))

    @property
    def depth(self) -> int:
        """k: the largest rank that any student has."""
        return max((max(student.ranks.values(), default=0) for student in self.students), default=0)

    def to_dict(self) -> dict[str, Any]:
        def plain(item: Course | Student) -> dict[str, Any]:
            return {name: getattr(item, name) for name in item.__dataclass_fields__}

        return {"courses": [plain(c) for c in self.courses], "students": [plain(s) for s in self.students]}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(tuple(Course(**c) for c in data["courses"]), tuple(Student(**s) for s in data["students"]))
