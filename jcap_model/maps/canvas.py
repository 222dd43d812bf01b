"""Shapes and text on a Pillow image. Lengths are in a screen's pixels, whatever the image's own."""

from __future__ import annotations

import io
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from PIL import Image, ImageDraw, ImageFont

Point: TypeAlias = Sequence[float] | np.ndarray

# The picture's pixels for each of a screen's, so that it stays sharp on paper and on a fine display.
SHARPNESS = 1.5
# Pillow does not smooth the edges of shapes, so they are drawn this much larger and then reduced.
OVERSIZE = 2
POINTS_A_PIXEL = 0.75
# Of Windows, Mac and Linux, plain and bold. A text takes the first that has all its letters.
FONTS = (
    ("arial.ttf", "arialbd.ttf"), ("Arial.ttf", "Arial Bold.ttf"),
    ("LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf"), ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"),
    ("msyh.ttc",), ("malgun.ttf",), ("Arial Unicode.ttf",), ("NotoSansCJK-Regular.ttc",),
    ("DroidSansFallbackFull.ttf",),
)  # fmt: skip


class MapCanvas:
    def __init__(self, width: int, height: int, colour: str, zoom: float = SHARPNESS) -> None:
        self.zoom, self.points = zoom, (width * POINTS_A_PIXEL, height * POINTS_A_PIXEL)
        self.image = Image.new("RGB", (round(width * zoom), round(height * zoom)), colour)
        self._pen = ImageDraw.Draw(self.image)

    @classmethod
    def for_shapes(cls, width: int, height: int, colour: str) -> MapCanvas:
        return cls(width, height, colour, SHARPNESS * OVERSIZE)

    def paste(self, shapes: MapCanvas, corner: Point) -> None:
        left, top = (round(length * self.zoom) for length in corner)
        self.image.paste(shapes.image.reduce(OVERSIZE), (left, top))

    def polygon(self, points: np.ndarray, fill: str, outline: str | None = None) -> None:
        self._pen.polygon(self._flat(points), fill, outline)

    def border(self, colour: str) -> None:
        self._pen.rectangle((0, 0, self.image.width - 1, self.image.height - 1), None, colour, OVERSIZE)

    def curve(self, points: np.ndarray, colour: str, width: float) -> None:
        """A line, drawn as a polygon, since the weight of Pillow's wide lines varies with their direction."""
        steps = np.diff(points, axis=0)
        across = (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]]))[:, ::-1] * (1, -1)
        across *= (width - 1 / self.zoom) / 2 / np.maximum(np.hypot(*across.T), 1e-9)[:, None]
        self.polygon(np.vstack([points + across, (points - across)[::-1]]), colour)

    def dot(
        self, centre: Point, radius: float, fill: str, outline: str | None = None, rim: float = 1
    ) -> None:
        box = self._flat(np.array([centre, centre]) + np.array([[-radius], [radius]]))
        self._pen.ellipse(box, fill, outline, round(rim * self.zoom))

    def text(
        self,
        corner: Point,
        text: str,
        size: float,
        colour: str,
        *,
        bold: bool = False,
        halo: str | None = None,
    ) -> None:
        """`corner` is the top left of a line that is 1.2 times `size` high."""
        left, top = corner[0] * self.zoom, (corner[1] + 0.95 * size) * self.zoom
        for paint, spread in [(halo, 2)] * bool(halo) + [(colour, 0)]:
            mask, (across, down) = _lettering(text, size, bold, spread)
            self.image.paste(paint or colour, (round(left) + across, round(top) + down), mask)

    def png(self) -> bytes:
        file = io.BytesIO()
        # With a palette it is written in half the time, and is half the size.
        image = self.image.quantize(method=Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        # Averaging leaves the paper just short of white, which would show against a sheet.
        image.putpalette([255 if level > 252 else level for level in image.getpalette() or ()])
        image.save(file, "png", compress_level=3, dpi=(96 * self.zoom,) * 2)
        return file.getvalue()

    def _flat(self, points: np.ndarray) -> list[float]:
        return (points * self.zoom).ravel().tolist()


@cache
def text_width(text: str, size: float, bold: bool = False) -> float:
    return _font_for(text, size, bold).getlength(text) / SHARPNESS


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    """On one line, and with its middle left out if it is too wide: names often differ only at the end."""
    whole = text = " ".join(text.split())
    half = min(len(whole) // 2, int(width / size * 2))
    while half > 1 and text_width(text, size, bold) > width:
        half -= 1
        text = f"{whole[:half]}…{whole[-half:]}"
    return text


@cache
def _lettering(text: str, size: float, bold: bool, spread: int) -> tuple[Image.Image, tuple[int, int]]:
    """A stencil, and its offset from the start of the baseline. A port's name is used many times."""
    font = _font_for(text, size, bold)
    left, top, right, bottom = map(int, font.getbbox(text, anchor="ls", stroke_width=spread))
    mask = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(mask).text((-left, -top), text, 255, font, anchor="ls", stroke_width=spread)
    return mask, (left, top)


def _font_for(text: str, size: float, bold: bool) -> Any:
    first = None
    for names in FONTS:
        if font := _font(names[-1 if bold else 0], size):
            if text.isascii() or all(_has(font, letter) for letter in set(text)):
                return font
            first = first or font
    return first or ImageFont.load_default(size * SHARPNESS)


@cache
def _has(font: ImageFont.FreeTypeFont, letter: str) -> bool:
    return letter.isascii() or bytes(font.getmask(letter)) != bytes(font.getmask("\U0010ffff"))


@cache
def _font(name: str, size: float) -> ImageFont.FreeTypeFont | None:
    with suppress(OSError):
        return ImageFont.truetype(name, size * SHARPNESS)
    return None
