"""Recognise how a table holds its choices, and give the columns their roles to match."""

import difflib

from allocation.sheets import lists, matrix, spellings
from allocation.sheets.headings import EXACT, mentions, rank_in
from allocation.sheets.labels import Labels, heading_parts
from allocation.sheets.notes import Notes, Refusal, quoted
from allocation.sheets.reading import LAYOUTS
from allocation.sheets.roles import UNKNOWN, Roles
from allocation.sheets.text import bare, looks_like_code, words
from allocation.solver import Message

CHOICE, COURSE = "choice_", "course:"
_ONE_COLUMN_ROLES = ("list", "course", "rank", "score")


def recognise(roles: Roles, labels: Labels, wanted: str, notes: Notes) -> str:
    """The layout, or "" for a table without choices."""
    if wanted and wanted not in LAYOUTS:
        message = Message(
            "“%(name)s” is not a layout. Use one of: %(known)s.", name=quoted(wanted), known=list(LAYOUTS)
        )
        raise Refusal(message, question="layout")
    wanted = wanted or _implied_by_corrections(roles)
    if wanted in ("", "ranks", "scores", "matrix") and _take_course_columns(roles, labels, wanted, notes):
        _drop_others(roles, keep=COURSE)
        return wanted if wanted in LAYOUTS else "ranks"
    if wanted in ("", "choices") and roles.starting(CHOICE) and not (not wanted and _has_stray_list(roles, labels)):
        _drop_others(roles, keep=CHOICE)
        _check_choice_columns(roles, labels, notes)
        return "choices"
    if wanted in ("", "long", "scores") and _take_long_columns(roles, labels, wanted):
        _drop_others(roles, keep=("course", "rank", "score"))
        return "long"
    if wanted in ("", "list") and _take_list_column(roles, labels, notes):
        _drop_others(roles, keep=("list",))
        return "list"
    _drop_others(roles, keep=())
    if wanted in LAYOUTS:
        message = Message(
            "The columns do not fit the layout “%(layout)s”. Choose another layout, or say what each column holds.",
            layout=LAYOUTS[wanted],
        )
        raise Refusal(message, question="layout")
    return ""


def _implied_by_corrections(roles: Roles) -> str:
    given = [meaning.role for index, meaning in enumerate(roles.meanings) if roles.is_given(index)]
    for prefix, layout in ((CHOICE, "choices"), (COURSE, "matrix"), ("list", "list"), ("course", "long")):
        if any(role.startswith(prefix) for role in given):
            return layout
    return ""


def _drop_others(roles: Roles, keep: str | tuple[str, ...]) -> None:
    for prefix in {CHOICE, COURSE} - {keep}:
        for index in roles.starting(prefix):
            roles.meanings[index] = UNKNOWN
    roles.drop(*(role for role in _ONE_COLUMN_ROLES if isinstance(keep, str) or role not in keep))


def _take_course_columns(roles: Roles, labels: Labels, wanted: str, notes: Notes) -> bool:
    table, ranked = roles.table, roles.starting(CHOICE)
    named = {
        index: label
        for index, header in enumerate(table.headers)
        if not roles.is_given(index)
        and (roles.meanings[index].certainty < EXACT or roles.meanings[index].role in _ONE_COLUMN_ROLES)
        and (label := labels.in_heading(header))
        and (index not in ranked or label == header or _is_grid_column(roles, index, label))
    }
    columns = [*named, *roles.starting(COURSE)]
    if not columns:
        return False
    if not wanted:
        if len(columns) < min(2, len(labels.courses)) or len(columns) < len(ranked.keys() - named.keys()):
            return False
        verdict: bool | None = matrix.holds_marks(table, columns) or not ranked
        if named.keys() <= ranked.keys():
            verdict = matrix.is_matrix(table, columns, labels)
            if len(ranked) > len(named) and matrix.holds_courses(table, list(ranked), labels):
                verdict = verdict or False
        if verdict is None:
            message = Message(
                "The headings %(headings)s could be ranks with courses under them, or courses with ranks under them. "
                "Choose the layout.",
                headings=[table.title(index) for index in columns[:5]],
            )
            raise Refusal(message, question="layout")
        if not verdict:
            return False
    for index in _unknown_course_columns(roles, labels, named, wanted == "scores"):
        named[index] = _own_part(table.headers[index], table.headers[columns[0]])
    for index, label in named.items():
        roles.meanings[index] = UNKNOWN
        with notes.catching():
            code = labels.require(label)
            roles.assign(index, COURSE + code if code else "ignore")
    return True


def _is_grid_column(roles: Roles, index: int, label: str) -> bool:
    """The 1 in "choice_1" is a rank, even where a course has that code."""
    is_course = roles.table.headers[index].endswith("]") or rank_in(label) is None
    return is_course and matrix.holds_marks(roles.table, [index])


def _unknown_course_columns(roles: Roles, labels: Labels, named: dict[int, str], are_scores: bool) -> list[int]:
    """To ignore a misspelt course would lose choices, so whatever looks like one more course is asked about."""
    table, columns = roles.table, sorted({*named, *roles.starting(COURSE)})
    questions = {table.headers[index].rpartition(label)[0] for index, label in named.items()} - {""}
    return [
        index
        for index in {*roles.all(""), *roles.starting(CHOICE)} - named.keys()
        if not roles.is_given(index)
        and any(map(matrix.mark, table.some_cells(index)))
        and matrix.holds_marks(table, [index])
        and bare(header := table.headers[index]) not in spellings.TOTALS
        and (
            columns[0] < index < columns[-1]
            or header.startswith(tuple(questions))
            or labels.nearest(header, likeness=0.75)
            or (index > columns[0] and (are_scores or looks_like_code(header)))
            or matrix.completes_rankings(table, columns, index)
        )
    ]


def _own_part(header: str, other: str) -> str:
    """A heading without the question that it shares with the others."""
    parts = [part for part in heading_parts(header) if part and other.startswith(header.rpartition(part)[0])]
    return parts[-1] if parts else "?"


def _holds_lists(roles: Roles, index: int, labels: Labels) -> bool:
    rankings = [lists.ranking_in(cell, labels) for cell in roles.table.some_cells(index)[:40]]
    known = [sum(labels.is_course(label) for equals in ranking for label in equals) for ranking in rankings]
    return any(len(ranking) > 1 for ranking in rankings) and 2 * sum(map(bool, known)) >= len(known) and max(known) > 1


def _has_stray_list(roles: Roles, labels: Labels) -> bool:
    """A lone heading such as "Your top choices" or "Ranking 1" may stand over whole lists."""
    columns = list(roles.starting(CHOICE))
    if len(columns) == 1 and _holds_lists(roles, columns[0], labels):
        roles.assign(columns[0], "list")
        return True
    return False


def _check_choice_columns(roles: Roles, labels: Labels, notes: Notes) -> None:
    table, ranks = roles.table, roles.starting(CHOICE)
    with_courses = {index for index in ranks if matrix.holds_courses(table, [index], labels)}
    for index, rank in ranks.items():  # such as "Teacher of first choice" beside "First choice"
        has_twin = any(ranks[other] == rank for other in with_courses)
        if has_twin and not any(map(labels.is_course, table.some_cells(index))):
            roles.assign(index, "")
    for index in roles.all(""):
        if matrix.holds_courses(table, [index], labels) and _may_be_choice(table.headers[index]):
            message = Message(
                "The column “%(column)s” holds courses. Say which choice it is, or have it ignored.",
                column=table.title(index),
            )
            notes.error(message, question="columns")


def _may_be_choice(header: str) -> bool:
    return (
        not header
        or any(
            word in spellings.ORDINALS or difflib.get_close_matches(word, spellings.CHOICE_WORDS, 1, 0.8)
            for word in words(header[:200])
        )
        or mentions(header, spellings.BACKUP_WORDS)
    )


def _take_long_columns(roles: Roles, labels: Labels, wanted: str) -> bool:
    """Headings such as "Choice" and "Preference" stand over the course in one file and over the rank in the next."""
    table = roles.table
    vague = [index for index in roles.all("list", "") if not roles.is_given(index)]
    courses = roles.all("course") or [
        index
        for index in vague
        if matrix.holds_courses(table, [index], labels) and (index in roles.all("list") or roles.all("rank", "score"))
    ]
    if not courses:
        return False
    course = max(courses, key=lambda index: (roles.is_given(index), matrix.holds_courses(table, [index], labels)))
    ranks = [
        index
        for index in roles.all("rank", "score", "list", "priority")
        if index != course and (roles.is_given(index) or matrix.holds_marks(table, [index]))
    ]
    repeats = _has_repeated_ids(roles)
    if ranks and ranks[0] in roles.all("priority") and (roles.is_given(ranks[0]) or not repeats):
        ranks = []
    if not wanted and (_holds_lists(roles, course, labels) or (not ranks and roles.all("list"))):
        return False
    if not wanted and not ranks and not (repeats and matrix.holds_courses(table, [course], labels)):
        return False
    if not ranks and wanted != "long":
        message = Message(
            "Students have several rows, with a course in each and no rank. Say which column holds the ranks, "
            "or choose the layout “%(layout)s” if the rows are in order of preference.",
            layout=LAYOUTS["long"],
        )
        raise Refusal(message, question="layout")
    is_score = wanted == "scores" or (bool(ranks) and ranks[0] in roles.all("score"))
    for index in set(roles.all("course", "rank", "score")) - {course, *ranks[:1]}:
        roles.meanings[index] = UNKNOWN
    roles.assign(course, "course")
    for index in ranks[:1]:
        roles.assign(index, "score" if is_score else "rank")
    return True


def _has_repeated_ids(roles: Roles) -> bool:
    index = roles.first("student_id", "email", "name")
    cells = [] if index is None else list(roles.table.cells(index))
    return len(set(cells)) < len(cells) or 0 < 2 * len(cells) <= len(roles.table.rows)


def _take_list_column(roles: Roles, labels: Labels, notes: Notes) -> bool:
    table = roles.table
    if not any(map(roles.is_given, roles.all("list"))):
        candidates = [index for index in roles.all("list", "rank", "course", "") if not roles.is_given(index)]
        # Moodle puts the question and its right answer beside the response.
        candidates = [index for index in candidates if not mentions(table.headers[index], spellings.QUIZ_KEYS)]
        found = [index for index in candidates if _holds_lists(roles, index, labels)]
        asked = [index for index in candidates if _asks_for_courses(table.headers[index])]
        found = found or [index for index in asked if matrix.holds_courses(table, [index], labels)] or roles.all("list")
        roles.drop("list")
        for index in found:
            roles.meanings[index] = UNKNOWN._replace(role="list")
    roles.keep_one("list", notes)
    return bool(roles.all("list"))


def _asks_for_courses(header: str) -> bool:
    return rank_in(header) is not None or mentions(header, spellings.CHOICE_WORDS | spellings.STUDENT_HEADINGS["list"])
