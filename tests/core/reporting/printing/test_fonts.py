"""Fonts are found, and embedded in printed figures."""

import re

from fontTools.ttLib import TTFont
from matplotlib import font_manager

from instar.options.figure_style import Style
from instar.reporting.printing import fonts
from instar.reporting.printing.fonts import installed_fonts
from instar.reporting.printing.output import figure_bytes


def test_eps_prints_with_a_font_that_names_no_glyphs(survival, tmp_path, monkeypatch):
    font = TTFont(font_manager.findfont("DejaVu Sans"))
    font["post"].formatType = 3.0
    for record in font["name"].names:
        record.string = "Nameless"
    font.save(tmp_path / "nameless.ttf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    font_manager.fontManager.addfont(tmp_path / "nameless.ttf")
    installed_fonts.cache_clear()
    eps = figure_bytes(survival, Style(font="Nameless"), "eps")
    installed_fonts.cache_clear()
    assert b"/FontName /Nameless" in eps
    assert (
        {b"E", b"zero"}
        <= set(re.findall(rb"/(\S+) glyphshow", eps))
        <= set(re.findall(rb"/(\S+) \d+ def", eps))
    )


def test_a_font_that_was_installed_later_is_found_and_remembered(tmp_path, monkeypatch):
    font = TTFont(font_manager.findfont("DejaVu Sans"))
    for name in font["name"].names:
        name.string = "Latecomer" if name.nameID in (1, 4, 6, 16) else name.string
    font.save(tmp_path / "late.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "late.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    monkeypatch.setattr(fonts, "_list_file", lambda: tmp_path / "list.json")
    assert "Latecomer" in fonts.installed_fonts.__wrapped__()
    assert "Latecomer" in (tmp_path / "list.json").read_text()
