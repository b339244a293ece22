"""`make messages`: bring the Japanese catalogue up to date with the source, and compile it.

It uses Babel and the compiled file is committed, so neither users nor developers need gettext.
"""

import ast
import re
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).parent.parent
PO = ROOT / "allocation/locale/ja/LC_MESSAGES/django.po"
MO = PO.with_suffix(".mo")
MARKERS = {"_", "gettext", "gettext_lazy", "gettext_noop", "Message"}
TEMPLATE_CALL = re.compile(r"""(?:gettext|_)\(u?('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\)""")


def templates():
    return sorted(ROOT.glob("templates/**/*.html"))


def marked_arguments():
    for path in sorted([*ROOT.glob("accounts/**/*.py"), *ROOT.glob("allocation/**/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS:
                yield path, node.args[0]


def source_strings():
    """Each translatable string, with the first file that has it."""
    found = {}
    for path in templates():
        for literal in TEMPLATE_CALL.findall(templatize(path.read_text(encoding="utf-8"))):
            found.setdefault(ast.literal_eval(literal), path)
    for path, argument in marked_arguments():
        if isinstance(argument, ast.Constant):
            found.setdefault(argument.value, path)
    return found


def translations():
    with PO.open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def write(known):
    with PO.open("rb") as file:
        header = read_po(file)
    catalog = Catalog("ja", header_comment=header.header_comment, fuzzy=False)
    catalog.mime_headers = header.mime_headers
    for text, path in source_strings().items():
        catalog.add(text, known.get(text, ""), [(path.relative_to(ROOT).as_posix(), None)])
    with PO.open("wb") as po, MO.open("wb") as mo:
        write_po(po, catalog, width=0)
        write_mo(mo, catalog)
    print(f"Still to translate in {PO.relative_to(ROOT)}: {sum(not message.string for message in catalog)}")


if __name__ == "__main__":
    write(translations())
