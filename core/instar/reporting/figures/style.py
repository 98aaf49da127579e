"""How a figure is to be printed."""

from dataclasses import dataclass, field, replace
from typing import Literal

from instar.problems import refusal
from instar.reporting.figures.description import INK, Figure, Look, Panel, Series
from instar.reporting.figures.looks import DASHES, MARKERS
from instar.reporting.text import italicised, plain, rich

FORMATS = ("pdf", "svg", "eps", "png", "tiff")
Range = tuple[float | None, float | None]


@dataclass(frozen=True)
class SeriesStyle:
    """Empty fields keep the series' own."""

    name: str = ""
    colour: str = ""
    marker: str = ""  # or 'none'
    dash: str = ""
    hidden: bool = False


@dataclass(frozen=True, kw_only=True)
class Style:
    width_mm: float = 140
    height_mm: float | None = None  # None suits the number of panels
    dpi: int = 600
    font: str = "Arial"
    font_size: float = 8
    black_and_white: bool = False
    legend: Literal["top", "right", "bottom", "inside", "none"] = "top"
    columns: int | None = None
    named: bool = True  # a figure of one treatment has its name above it
    markers: Literal["fit", "all", "none"] = "fit"  # on curves; 'fit' thins them where they would merge
    italics: tuple[str, ...] = ()
    series: dict[str, SeriesStyle] = field(default_factory=dict)  # by the series' own name
    # The rest belongs to one figure, and is left behind when a style is applied to all.
    x_title: str = ""  # in the markup of instar.reporting.text
    y_title: str = ""
    right_title: str = ""
    x_range: Range = (None, None)
    y_range: Range = (None, None)
    right_range: Range = (None, None)

    def __post_init__(self) -> None:
        checks = (
            ("width", self.width_mm, 40, 500, "mm"),
            ("height", self.height_mm or 100, 30, 500, "mm"),
            ("resolution", self.dpi, 50, 2400, "dpi"),
            ("font size", self.font_size, 4, 24, "pt"),
            ("number of columns", self.columns or 1, 1, 8, ""),
        )
        for name, value, least, most, unit in checks:
            if not least <= value <= most:
                raise refusal(
                    f"The {name} cannot be {value:g} {unit}".strip() + ".", f"Use {least} to {most}."
                )
        if self.markers not in ("fit", "all", "none"):
            raise refusal(f"'{self.markers}' is no choice for markers.", "Use fit, all or none.")
        for low, high in (self.x_range, self.y_range, self.right_range):
            if low is not None and high is not None and low >= high:
                raise refusal(
                    f"An axis cannot run from {low:g} to {high:g}.", "Put the smaller number first."
                )

    def general(self) -> "Style":
        unset = (None, None)
        return replace(
            self,
            height_mm=None,
            columns=None,
            x_title="",
            y_title="",
            right_title="",
            x_range=unset,
            y_range=unset,
            right_range=unset,
        )


@dataclass(frozen=True)
class Styles:
    default: Style = Style()
    own: dict[str, Style] = field(default_factory=dict)  # by the figure's key

    def of(self, key: str) -> Style:
        return self.own.get(key, self.default)

    def with_style(self, key: str, style: Style, for_all: bool = False) -> "Styles":
        if not for_all:
            return replace(self, own=self.own | {key: style})
        kept = ("x_title", "y_title", "right_title", "x_range", "y_range", "right_range")
        others = {
            name: replace(style.general(), **{one: getattr(old, one) for one in kept})
            for name, old in self.own.items()
        }
        return Styles(style.general(), others | {key: style})


def styled(figure: Figure, style: Style) -> Figure:
    """The description with the user's names, titles and looks in place of its own."""

    def restyle(one: Series) -> Series:
        name = plain(one.name)
        own, look = style.series.get(name, SeriesStyle()), one.look
        if style.black_and_white:
            look = _without_colour(one, figure.legend)
        marker = "" if own.marker == "none" else own.marker if own.marker in MARKERS else look.marker
        marker = "" if style.markers == "none" and one.kind == "line" else marker
        look = look._replace(
            colour=look.colour if style.black_and_white else own.colour or look.colour,
            marker=marker,
            dash=own.dash if own.dash in DASHES else look.dash,
        )
        return replace(one, name=italicised(own.name or one.name, style.italics), look=look)

    def retitle(panel: Panel) -> Panel:
        first = panel.y == figure.panels[0].y
        titles = {
            "x": rich(style.x_title) or panel.x,
            "y": (first and rich(style.y_title)) or panel.y,
            "y_right": panel.y_right and (rich(style.right_title) or panel.y_right),
            "title": panel.title,
        }
        series = tuple(
            restyle(one)
            for one in panel.series
            if not style.series.get(plain(one.name), SeriesStyle()).hidden
        )
        x, y, right, title = (italicised(text, style.italics) if text else "" for text in titles.values())
        return replace(
            panel,
            series=series,
            x=x,
            y=y,
            y_right=right if any(one.right for one in series) else "",
            title=title,
        )

    return replace(figure, panels=tuple(map(retitle, figure.panels)))


def _without_colour(series: Series, legend: list[Series]) -> Look:
    """Lines are told apart by marker and dash, and areas by their grey."""
    look = series.look._replace(colour=INK)

    def family(one: Series) -> object:
        return (one.look.hollow, bool(one.look.marker)) if one.kind == "line" else one.kind

    names = [plain(one.name) for one in legend if family(one) == family(series)]
    place = names.index(plain(series.name)) if plain(series.name) in names else 0
    darkness = place / (len(names) - 1) if len(names) > 1 else 0.3
    if series.kind == "histogram":
        return look._replace(shade=0.7 * darkness)
    if series.kind == "spans":
        grey = round(225 - 75 * darkness - 85 * (place % 2))  # neighbours differ most
        return look._replace(colour="#" + f"{grey:02x}" * 3)
    return look._replace(dash=DASHES[place % len(DASHES)]) if look.marker else look
