"""Lay the user's style over the description of a figure."""

from dataclasses import replace

from instar.options.figure_style import SeriesStyle, Style
from instar.reporting.figures.description import INK, Figure, Look, Panel, Series
from instar.reporting.figures.looks import DASHES, MARKERS
from instar.reporting.text import italicised, plain, rich


def styled(figure: Figure, style: Style) -> Figure:
    """Put the user's names, titles and looks in place of the figure's own."""

    def restyle(each_series: Series) -> Series:
        name = plain(each_series.name)
        own, look = style.series.get(name, SeriesStyle()), each_series.look
        if style.black_and_white:
            look = _without_colour(each_series, figure.legend)
        marker = "" if own.marker == "none" else own.marker if own.marker in MARKERS else look.marker
        marker = "" if style.markers == "none" and each_series.kind == "line" else marker
        look = look._replace(
            colour=look.colour if style.black_and_white else own.colour or look.colour,
            marker=marker,
            dash=own.dash if own.dash in DASHES else look.dash,
        )
        return replace(each_series, name=italicised(own.name or each_series.name, style.italics), look=look)

    def retitle(panel: Panel) -> Panel:
        first = panel.y == figure.panels[0].y
        titles = {
            "x": rich(style.x_title) or panel.x,
            "y": (first and rich(style.y_title)) or panel.y,
            "y_right": panel.y_right and (rich(style.right_title) or panel.y_right),
            "title": panel.title,
        }
        series = tuple(
            restyle(series)
            for series in panel.series
            if not style.series.get(series.part_of or plain(series.name), SeriesStyle()).hidden
        )
        x, y, right, title = (italicised(text, style.italics) if text else "" for text in titles.values())
        return replace(
            panel,
            series=series,
            x=x,
            y=y,
            y_right=right if any(other.right for other in series) else "",
            title=title,
        )

    return replace(figure, panels=tuple(map(retitle, figure.panels)))


def _without_colour(series: Series, legend: list[Series]) -> Look:
    """Lines are told apart by marker and dash, and areas by their grey."""
    look = series.look._replace(colour=INK)

    def family(each_series: Series) -> object:
        return (
            (each_series.look.hollow, bool(each_series.look.marker))
            if each_series.kind == "line"
            else each_series.kind
        )

    names = [plain(other.name) for other in legend if family(other) == family(series)]
    place = names.index(plain(series.name)) if plain(series.name) in names else 0
    darkness = place / (len(names) - 1) if len(names) > 1 else 0.3
    if series.kind == "histogram":
        return look._replace(shade=0.7 * darkness)
    if series.kind == "spans":
        grey = round(225 - 75 * darkness - 85 * (place % 2))  # neighbours differ most
        return look._replace(colour="#" + f"{grey:02x}" * 3)
    return look._replace(dash=DASHES[place % len(DASHES)]) if look.marker else look
