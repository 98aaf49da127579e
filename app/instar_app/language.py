"""The window's language. It is chosen before the window's modules load, for they translate as they do."""

import gettext
import io

from instar.messages import in_language, say, say_counted
from instar_resources import CATALOGUES

ENGLISH = "en"
_catalogue = gettext.NullTranslations()
_code = ENGLISH


def available() -> list[str]:
    """List the codes of the languages, such as zh_CN. Each has one file of translations."""
    return [ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def best_of(wishes: list[str]) -> str:
    """Choose for a system that wishes for these languages, which are written like zh-Hans-CN or pt_BR."""
    for wish in (wish.replace("-", "_") for wish in wishes):
        alike = [code for code in available() if code.partition("_")[0] == wish.partition("_")[0]]
        if alike:
            return wish if wish in alike else alike[0]
    return ENGLISH


def use(code: str, catalogue: gettext.NullTranslations | None = None) -> None:
    global _catalogue, _code
    if catalogue is None and code != ENGLISH:
        import polib  # only here, so that English starts no slower for it

        compiled = polib.pofile(str(CATALOGUES / f"{code}.po")).to_binary()
        catalogue = gettext.GNUTranslations(io.BytesIO(compiled))
    _catalogue, _code = catalogue or gettext.NullTranslations(), code


def in_use() -> str:
    return _code


def translated(text: str) -> str:
    """Translate a message of the library. Text that is no message, such as a user's name, stays as it is."""
    return text if _code == ENGLISH else in_language(text, _catalogue)


def tr(wording: str, /, **values: object) -> str:
    """Translate the window's own wording, and fill its fields. This is `say` for the window."""
    return translated(say(wording, **values))


def tr_counted(for_one: str, for_many: str, count: int, /, **values: object) -> str:
    return translated(say_counted(for_one, for_many, count, **values))


def looked_up(markup: str) -> str:
    """Translate a text that the library has marked with `for_catalogue`."""
    return _catalogue.gettext(markup) if markup else ""
