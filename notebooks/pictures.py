"""Still pictures for the notebooks. A code host runs no scripts, so it would show a Plotly figure as a blank."""

from html import unescape

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

BLUE, ORANGE, GREY = "#0072b2", "#e69f00", "#a0a7b0"

TURN, TILT = np.radians([32, 22])
ON_PAPER = np.array(
    [[np.cos(TURN), np.sin(TURN), 0], [-np.sin(TURN) * np.sin(TILT), np.cos(TURN) * np.sin(TILT), np.cos(TILT)]]
)

plt.rcParams.update({"figure.dpi": 80, "font.size": 10, "axes.spines.top": False, "axes.spines.right": False})


def still(figure, *, red="highlighted"):
    """Draw the figure of `Frame.plot` with Matplotlib. `red` is what the legend calls the highlighted items."""
    picture, axes = plt.subplots(figsize=(8, 4.3), layout="constrained")
    for trace in figure.data:
        points = np.array([trace.x, trace.y, trace.z], dtype=float).T @ ON_PAPER.T
        name = unescape(trace.name).replace("highlighted", red)
        if trace.mode == "markers":
            shape, size = "^" if name == "supports" else "o", 2.2 * trace.marker.size**2
            axes.scatter(*points.T, c=trace.marker.color, marker=shape, s=size, label=name, zorder=3)
        elif trace.line.showscale:
            lines = LineCollection(np.stack([points[:-1], points[1:]], 1), array=trace.line.color[:-1], lw=2.2)
            picture.colorbar(axes.add_collection(lines), shrink=0.7)
        else:
            width, layer = (1, 1) if trace.line.color == GREY else (trace.line.width / 2.4, 2)
            dot = "." if "markers" in trace.mode else None
            axes.plot(*points.T, color=trace.line.color, lw=width, marker=dot, ms=9, label=name, zorder=layer)
    axes.set(aspect="equal", title=unescape(figure.layout.title.text))
    axes.set_axis_off()
    axes.legend(loc="center right", bbox_to_anchor=(0, 0.5), frameon=False)
    plt.show()
