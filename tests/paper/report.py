"""Tables, plots and verdicts."""

import io
import sys

from matplotlib.figure import Figure
from PIL import Image


def table(title, headings, rows):
    print(f"\n{title}\n")
    for cells in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def require(holds, claim):
    if not holds:
        sys.exit(f"Not reproduced: {claim}.")


def panels(*labels):
    """A figure with one pair of axes for each (x label, y label)."""
    figure = Figure(figsize=(3.8 * len(labels), 3.1), layout="constrained")
    for axes, (across, up) in zip(figure.subplots(1, len(labels)), labels, strict=True):
        axes.set(xlabel=across, ylabel=up)
        axes.grid(alpha=0.3)
    return figure


def save(figure, path):
    """With few colours, to keep the file small."""
    for axes in figure.axes:
        axes.legend(fontsize="small")
    image = io.BytesIO()
    figure.savefig(image, dpi=90)
    Image.open(image).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )
