"""The static form of an explorer: pictures on disk and the HTML that explorer.js brings to life."""

import base64
import hashlib
import json
import math
import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

_TICK_ROOM = 48  # characters that fit under a slider on a phone


def html(spec: Mapping[str, Any], pictures: Sequence[str], folder: Path, url: str) -> str:
    folder.mkdir(parents=True, exist_ok=True)
    frames = []
    for picture, readout in zip(pictures, spec["readouts"], strict=True):
        # Named by content, so that no browser cache can show an old frame.
        name = f"{hashlib.sha256(picture.encode()).hexdigest()[:16]}.webp"
        (folder / name).write_bytes(base64.b64decode(picture))
        frames.append({"src": f"{url}/{name}", "readout": readout})

    start = 0
    for slider in spec["sliders"]:
        start = start * len(slider["texts"]) + slider["start"]
    width, height = spec["size"]
    return (
        f'<div class="wl-explorer" data-frames="{escape(json.dumps(frames))}">'
        + "".join(map(_slider, spec["sliders"]))
        + f'<img src="{frames[start]["src"]}" alt="{escape(spec["alt"])}" '
        f'width="{width}" height="{height}">'
        f'<p class="wl-readout" aria-live="polite">{escape(frames[start]["readout"])}</p></div>'
    )


def _slider(slider: Mapping[str, Any]) -> str:
    label, texts, start = escape(slider["label"]), slider["texts"], slider["start"]
    play = '<button type="button" class="wl-play" hidden></button>' if slider["play"] else ""
    return (
        f'<div class="wl-slider"><span class="wl-name" aria-hidden="true">{label}</span>'
        f'{play}<input type="range" aria-label="{label}" min="0" '
        f'max="{len(texts) - 1}" value="{start}" data-texts="{escape(json.dumps(texts))}">'
        f'<b aria-hidden="true">{escape(texts[start])}</b>{_ticks(texts)}</div>'
    )


def _ticks(texts: Sequence[str]) -> str:
    """A tick for each position, with its number on as many as there is room for."""
    numbers = [re.split("[ °]", text)[0].replace("-", "−") for text in texts]
    every = math.ceil(len(numbers) * (max(map(len, numbers)) + 1) / _TICK_ROOM)
    ticks = (f"<span>{'' if i % every else number}</span>" for i, number in enumerate(numbers))
    return f'<span class="wl-ticks" aria-hidden="true">{"".join(ticks)}</span>'
