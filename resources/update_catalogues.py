"""Bring each language's catalogue up to date with the texts in the code.

python resources/update_catalogues.py         updates all of them
python resources/update_catalogues.py pt_BR   also starts one for a new language
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import polib

ROOT = Path(__file__).parents[1]
CATALOGUES = ROOT / "resources" / "instar_resources" / "languages"
# The functions that mark a text, each with the number of its arguments that are wordings.
_MARKERS = {"say": 1, "tr": 1, "for_catalogue": 1, "say_counted": 2, "tr_counted": 2}


def marked_texts() -> Iterator[polib.POEntry]:
    """The command line is in English alone, so its own texts are left out."""
    files = (path for folder in ("app", "core") for path in sorted((ROOT / folder).rglob("*.py")))
    for path in (
        *(path for path in files if "commands" not in path.parts),
        CATALOGUES.parent / "__init__.py",
    ):
        calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            count = _MARKERS.get(getattr(call.func, "id", ""), 0)
            wordings = [str(node.value) for node in call.args[:count] if isinstance(node, ast.Constant)]
            place = [(path.relative_to(ROOT).as_posix(), "")]
            if len(wordings) == 2:
                yield polib.POEntry(
                    msgid=wordings[0], msgid_plural=wordings[1], msgstr_plural={0: ""}, occurrences=place
                )
            elif wordings:
                yield polib.POEntry(msgid=wordings[0], occurrences=place)


def template() -> polib.POFile:
    entries: dict[str, polib.POEntry] = {}
    for entry in marked_texts():
        if entry.msgid not in entries or entry.msgid_plural:
            entries[entry.msgid] = entry
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.extend(entries.values())
    return catalogue


def fields_of(wording: str) -> set[str]:
    """List the fields, such as {row} and {share:.2f}. Subscripts and superscripts are none."""
    return set(re.findall(r"(?<![_^])\{\w+[^{}]*\}", wording))


def faults_of(catalogue: polib.POFile) -> Iterator[str]:
    """Name each text that is not translated, or whose translation has other fields."""
    known = {entry.msgid: entry for entry in catalogue.translated_entries()}
    for wanted in template():
        if not (entry := known.get(wanted.msgid)) or entry.msgid_plural != wanted.msgid_plural:
            yield f"Not translated: {wanted.msgid}"
            continue
        fields = fields_of(entry.msgid_plural or entry.msgid)
        if any(fields_of(text) != fields for text in entry.msgstr_plural.values() or [entry.msgstr]):
            yield f"The fields differ: {wanted.msgid}"


def update(path: Path) -> None:
    old = polib.pofile(str(path)) if path.exists() else polib.POFile()
    known, new = {(entry.msgid, entry.msgid_plural): entry for entry in old}, template()
    new.header = old.header
    new.metadata = old.metadata or {
        "Language": path.stem,
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": "nplurals=2; plural=(n != 1);",
    }
    for entry in new:
        if before := known.get((entry.msgid, entry.msgid_plural)):
            entry.msgstr, entry.msgstr_plural, entry.flags = before.msgstr, before.msgstr_plural, before.flags
    new.save(str(path))
    print(f"{path.name}: {len(new.translated_entries()):,} of {len(new):,} texts are translated.")


if __name__ == "__main__":
    for catalogue_path in {*CATALOGUES.glob("*.po"), *(CATALOGUES / f"{code}.po" for code in sys.argv[1:])}:
        update(catalogue_path)
