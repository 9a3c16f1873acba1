"""How the map looks: a Bokeh plot of empty, named layers that the page's script fills."""

from typing import Any, NamedTuple

from ...results.data import ResultData
from ..marks import BLUE, GREEN, INK, MARKS, ORANGE, RED
from ..plain_words import status_word

_SHADE = "#f3b4b7"
_SIZES = {"circle": 8, "plus": 13, "triangle": 14, "inverted_triangle": 13, "diamond": 17, "x": 11}


class Line(NamedTuple):
    legend: str
    colour: str
    width: float
    dash: tuple[int, ...] = ()


class Dots(NamedTuple):
    legend: str
    colour: str
    size: float
    marker: str
    is_many: bool = False
    """Whether it shrinks where many sites are in view."""


_LAYERS: dict[str, Line | Dots] = {
    "network": Line("", "#b4bbc5", 1),
    "risk": Line("shared risk", _SHADE, 13),
    "weakGroup": Line("critical risk group", _SHADE, 9),
    "failed": Line("failed", INK, 6),
    "weak": Line("critical link", RED, 3.5),
    "site": Dots("", "#8b94a0", 6, "circle", True),
    "path0": Line("working route", BLUE, 5),
    "path1": Line("backup", ORANGE, 3, (9, 5)),
    "path2": Line("further routes", GREEN, 2, (10, 3, 2, 3)),
    "present": Line("present backup", INK, 1.5, (2, 4)),
    **{
        status.word: Dots(status.word, colour, _SIZES[shape], shape, True)
        for status, (colour, shape) in MARKS.items()
    },
    "fallback": Dots("switches to its backup", BLUE, 11, "inverted_triangle", True),
    "reroute": Dots("down until rerouted", ORANGE, 17, "diamond", True),
    "cut": Dots("cut off", RED, 13, "x", True),
    "weakSite": Dots("critical site", RED, 40, "ring"),
    "riskSite": Dots("shared site", RED, 20, "ring"),
    "failedSite": Dots("failed site", INK, 22, "ring"),
    "source": Dots("start", INK, 12, "square"),
    "sink": Dots("destination", INK, 20, "star"),
}
_SIGNS = {"circle": "●", "triangle": "▲", "diamond": "◆", "x": "✕", "inverted_triangle": "▼"}
_SIGNS |= {"ring": "◯", "square": "■", "star": "★", "plus": "✚"}


def plot() -> dict[str, Any]:
    """For `Bokeh.embed.embed_item`. The frame fills the plot, so pixels map straight to places."""
    from bokeh import models
    from bokeh.embed import json_item

    pan, wheel = models.PanTool(), models.WheelZoomTool(maintain_focus=False)
    figure = models.Plot(
        name="map",
        x_range=models.Range1d(start=-1, end=1),
        y_range=models.Range1d(start=-1, end=1),
        sizing_mode="stretch_both",
        min_border=0,
        outline_line_color=None,
        toolbar=models.Toolbar(tools=[pan, wheel], active_scroll=wheel),
        toolbar_location=None,
        lod_threshold=None,
    )

    def add(name: str, glyph: Any, *columns: str, **more: Any) -> None:
        data: Any = {column: [] for column in ("x", "y", *columns)}
        figure.add_glyph(models.ColumnDataSource(data, name=name, **more), glyph)

    for name, layer in _LAYERS.items():
        look: dict[str, Any] = {"x": "x", "y": "y", "line_color": layer.colour}
        if isinstance(layer, Line):
            look |= {"line_width": layer.width, "line_dash": list(layer.dash), "line_join": "round"}
            add(name, models.Line(**look))
            continue
        is_open = layer.marker in ("ring", "x")
        look |= {"marker": layer.marker.replace("ring", "circle"), "size": "size"}
        look |= {"fill_color": None, "line_width": 2} if is_open else {"line_color": None}
        look.setdefault("fill_color", layer.colour)
        add(name, models.Scatter(**look), "size", tags=[layer.size, layer.is_many])
    text: dict[str, Any] = {"text_font_size": "12px", "text_color": INK, "anchor": "center"}
    text |= {"background_fill_color": "white", "background_fill_alpha": 0.7}
    add("label", models.Text(x="x", y="y", text="text", y_offset="down", **text), "text", "down")
    return dict(json_item(figure))


def legend(result: ResultData) -> str:
    """An item for each layer, which the script shows while that layer has something in it."""

    def sign(layer: Line | Dots) -> str:
        if isinstance(layer, Dots):
            shape = _SIGNS[layer.marker]
            return f'<span aria-hidden="true" style="color:{layer.colour}">{shape}</span>'
        dash = " ".join(map(str, layer.dash)) or "none"
        stroke = f'stroke="{layer.colour}" stroke-width="{layer.width}" stroke-dasharray="{dash}"'
        return f'<svg width="34" height="12" aria-hidden="true"><path d="M0 6H34" {stroke}/></svg>'

    statuses = {status.word: status_word(status, result) for status in MARKS}
    item = '<li id="legend-{}" hidden>{} {}</li>'.format
    return "".join(
        item(name.replace(" ", "-"), sign(layer), statuses.get(name, layer.legend))
        for name, layer in _LAYERS.items()
        if layer.legend
    )
