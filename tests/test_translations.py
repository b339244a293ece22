import ast
import gettext
import re

from tests import catalogue

FIELD = re.compile(r"%\(\w+\)[sd]|\{\w+\}|</?\w+>|%%|%[sd]")
NEVER_TRANSLATED = {"Fairseat", "fairseat invite you@example.edu"}


def test_every_string_has_japanese():
    known = catalogue.translations()
    assert [text for text in catalogue.source_strings() if not known.get(text)] == []


def test_the_catalogue_has_nothing_stale_and_is_compiled():
    known = catalogue.translations()
    assert known.keys() <= catalogue.source_strings().keys()
    with catalogue.MO.open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert {text: compiled.gettext(text) for text in known} == known


def test_translations_keep_their_fields():
    known = catalogue.translations().items()
    assert [text for text, japanese in known if set(FIELD.findall(text)) != set(FIELD.findall(japanese))] == []


def test_templates_have_no_unmarked_words():
    unmarked = set()
    for path in catalogue.templates():
        source = path.read_text(encoding="utf-8")
        source = re.sub(
            r"{% blocktranslate.*?endblocktranslate %}|{% block width %}\w*|{%.*?%}|{{.*?}}|{#.*?#}",
            "",
            source,
            flags=re.S,
        )
        attributes = re.findall(r'(?:aria-label|placeholder|title|alt)="([^"]*)"', source)
        for piece in [*re.split(r"<[^>]*>", source), *attributes]:
            if re.search("[A-Za-z]{2}", piece):
                unmarked.add(piece.strip(" ·\n"))
    assert unmarked <= NEVER_TRANSLATED


def test_messages_are_literals_that_the_catalogue_can_find():
    computed = (ast.JoinedStr, ast.BinOp, ast.IfExp, ast.Call)
    assert [f"{path.name}:{n.lineno}" for path, n in catalogue.marked_arguments() if isinstance(n, computed)] == []
