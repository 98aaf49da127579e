"""A matplotlib figure for saving at once, without the ticks and text layout that our own layout replaces."""

from copy import copy
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure as Canvas
from matplotlib.patheffects import PathEffectRenderer
from matplotlib.text import Text


class _BareX(XAxis):
    majorTicks = minorTicks = ()  # type: ignore[assignment]


class _BareY(YAxis):
    majorTicks = minorTicks = ()  # type: ignore[assignment]


class _BareAxes(Axes):
    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _BareX(self, clear=False), _BareY(self, clear=False)

    def _gen_axes_spines(self, *_: Any, **__: Any) -> dict[str, Any]:
        return {}

    def _update_title_position(self, renderer: RendererBase) -> None:
        """There is no title."""


class _Letters(Text):
    """One line of plain text, which starts on its baseline."""

    def draw(self, renderer: Any) -> None:
        x, y = self.get_transform().transform(self.get_position())
        y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
        context, effects = renderer.new_gc(), self.get_path_effects()
        painter = PathEffectRenderer(effects, renderer) if effects else renderer
        if self.get_text():
            painter.draw_text(
                context, x, y, self.get_text(), self.get_fontproperties(), self.get_rotation(), False, self
            )
        context.restore()


class QuickCanvas(Canvas):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._models: dict[tuple[int, float], _Letters] = {}

    def add_axes(self, box: Any) -> Axes:  # type: ignore[override]
        return super().add_axes(_BareAxes(self, box))

    def text(self, x: float, y: float, letters: str, **options: Any) -> Text:  # type: ignore[override]
        """All must have the same transform."""
        key = hash(options["fontproperties"]), options["rotation"]
        if key not in self._models:
            self._models[key] = _Letters(figure=self, **options)
        text = copy(self._models[key])
        text.set_position((x, y))
        text.set_text(letters)
        self.texts.append(text)
        return text
