"""Solutions of the assignments, as students might write them, for scripts/assignment_trial.py.

They use nothing of windlib, and know only what is in the student's folder. Each has three styles:
"lecture" works by hand as the lectures do, "scipy" calls pandas and SciPy, and "station" follows
the habits of a flux station. `slips` names the mistakes to make.
"""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from scipy import integrate, ndimage, optimize, signal

STYLES = ("lecture", "scipy", "station")
Array = Any  # of NumPy or pandas


def _stated(sheet: str, pattern: str) -> list[float]:
    found = re.search(pattern.replace("#", r"(\d+(?:\.\d+)?)"), sheet)
    assert found, pattern
    return [float(number) for number in found.groups()]


def _spiky(x: Array, style: str) -> Array:
    """Whether a sample of any column is a spike."""
    if style == "lecture":  # far from the median of its neighbours
        return (abs(x - ndimage.median_filter(x, size=(7, 1))) > 4 * x.std(0)).any(1)
    if style == "scipy":  # far from the median of all, by the median absolute deviation
        distance = abs(x - np.median(x, 0))
        return (distance > 7 * 1.4826 * np.median(distance, 0)).any(1)
    bad = np.zeros(len(x), bool)
    for limit in (4.0, 4.1, 4.2):  # in blocks of five minutes, again and again
        for rows in np.array_split(np.arange(len(x)), 6):
            kept = x[rows][~bad[rows]]
            bad[rows] |= (abs(x[rows] - kept.mean(0)) > limit * kept.std(0)).any(1)
    return bad


def _turn(a: Array, b: Array) -> tuple[Array, Array, float]:
    angle = np.arctan2(b.mean(), a.mean())
    cos, sin = np.cos(angle), np.sin(angle)
    return a * cos + b * sin, b * cos - a * sin, float(np.degrees(angle))


def fluxes(raw: pd.DataFrame, sheet: str, style: str, slips: Collection[str]) -> dict[str, float]:
    (bearing,) = _stated(sheet, r"RATE = \d+, #")
    hand_speed, hand_celsius = _stated(sheet, "about # m/s and # °C")
    x = raw.to_numpy(copy=True)
    powered = (x != 0).any(1)
    if "unit" not in slips:
        ratio = np.hypot(*np.median(x[powered, :2], 0)) / hand_speed
        x[:, :3] /= min([1, 1.94384, 3.6], key=lambda factor: abs(np.log(ratio / factor)))
        if np.median(x[:, 3]) > hand_celsius + 15:
            x[:, 3] = (x[:, 3] - 32) / 1.8
    bad = np.zeros(len(x), bool)
    bad[powered] = _spiky(x[powered], style) & ("spikes" not in slips)
    kept = powered | ("gap" in slips)
    if style == "lecture":
        x = x[kept & ~bad]
    else:
        x[bad] = np.nan
        x = pd.DataFrame(x[kept]).interpolate(limit_direction="both").to_numpy()

    level, v, yaw = _turn(x[:, 0], x[:, 1])
    u, w, tilt = _turn(level, x[:, 2])
    if "no_tilt" in slips:
        u, w = level, x[:, 2]
    if "no_rotation" in slips:
        u, v, w = x[:, :3].T
    speed = np.hypot(u, v)
    gusts = speed if "raw_gust" in slips else np.convolve(speed, np.ones(30) / 30, "valid")
    series = np.array([u, v, w, x[:, 3]])
    c = np.cov(signal.detrend(series) if style == "station" else series)
    u_star = abs(c[0, 2]) ** 0.5 if style == "lecture" else (c[0, 2] ** 2 + c[1, 2] ** 2) ** 0.25
    theta = x[:, 3].mean() + (0 if "celsius" in slips else 273.15)
    east, north = np.sin(np.radians(bearing - yaw)), np.cos(np.radians(bearing - yaw))
    sign = 1 if "towards" in slips else -1
    return {
        "mean_speed": u.mean(),
        "direction": np.degrees(np.arctan2(sign * east, sign * north)) % 360,
        "tilt": abs(tilt),
        "sigma_u": c[0, 0] ** 0.5,
        "gust_factor": gusts.max() / speed.mean(),
        "friction_velocity": u_star,
        "heat_flux": c[2, 3] * (1 if "kinematic" in slips else 1200),
        "obukhov_length": -(u_star**3) * theta / (0.4 * 9.81 * c[2, 3]),
    }


def _two_series(raw: pd.DataFrame, style: str, slips: Collection[str]) -> tuple[Array, Array]:
    lower, upper = raw.to_numpy()[:, :3], raw.to_numpy(copy=True)[:, 4:7]
    there = ~np.isnan(upper[:, 0])
    if "spikes" not in slips:
        upper[np.flatnonzero(there)[_spiky(upper[there], style)]] = np.nan
    upper = pd.DataFrame(upper).interpolate(limit_direction="both").to_numpy(copy=True)
    if "gap" in slips:
        upper[~there] = 0
    elif "shifted" in slips:
        upper, lower = upper[there], lower[: there.sum()]
    elif style == "scipy":
        upper, lower = upper[there], lower[there]
    if "no_rotation" in slips:
        return upper[:, 0], lower[:, 0]
    a, b = (_turn(x[:, 0], x[:, 1])[0] for x in (upper, lower))
    return (a, b) if style == "scipy" else (_turn(a, upper[:, 2])[0], _turn(b, lower[:, 2])[0])


def _coherence(a: Array, b: Array, rate: float, style: str) -> tuple[Array, Array, Array]:
    if style == "lecture":
        size = round(60 * rate)
        cut = [[x[i : i + size] for i in range(0, a.size - size + 1, size // 2)] for x in (a, b)]
        ours, theirs = np.fft.rfft((cut - np.mean(cut, -1, keepdims=True)) * np.hanning(size))
        n, cross = np.fft.rfftfreq(size, 1 / rate), (ours * theirs.conj()).mean(0)
        power = (abs(ours) ** 2).mean(0) * (abs(theirs) ** 2).mean(0)
    else:
        options: dict[str, Any] = {"fs": rate, "nperseg": 512 if style == "scipy" else 600}
        options |= {"window": "hamming", "detrend": "linear"} if style == "station" else {}
        n, cross = signal.csd(b, a, **options)
        power = signal.welch(a, **options)[1] * signal.welch(b, **options)[1]
    return n[1:], (abs(cross) ** 2 / power)[1:], np.angle(cross)[1:]


def _davenport(x: Array, k: float) -> Array:
    return np.exp(-k * x)


def spectra(raw: pd.DataFrame, sheet: str, style: str, slips: Collection[str]) -> dict[str, float]:
    low, high = _stated(sheet, "LOWER, UPPER = #, #")
    rate = 20 if "rate" in slips else round(1 / (raw.index[1] - raw.index[0]).total_seconds())
    u, below = _two_series(raw, style, slips)
    speed, du = u.mean(), signal.detrend(u) if style == "station" else u - u.mean()
    products = signal.correlate(du, du, method="fft")[u.size - 1 :]
    if style == "lecture":
        products /= np.arange(u.size, 0, -1)
    r = products / products[0]
    time_scale = np.trapezoid(r[: np.argmax(r < 0)], dx=1 / rate)

    if style == "lecture":
        n = np.fft.rfftfreq(u.size, 1 / rate)
        density = 2 * abs(np.fft.rfft(du) / u.size) ** 2 * u.size / rate
    else:
        n, density = signal.welch(u, rate, nperseg=1024 if style == "scipy" else 3000)
    start, stop = {"lecture": (0.5, 2), "scipy": (0.5, 3), "station": (1, 2.5)}[style]
    levels = (n ** (5 / 3) * density)[(n >= start) & (n <= stop)] / (1 + ("two_sided" in slips))
    level = np.median(levels) if style == "scipy" else levels.mean()
    epsilon = 2 * np.pi / abs(speed) * (level / 0.55) ** 1.5

    n, gamma, phase = _coherence(u, below, rate, style)
    x = n * (high - low) / abs(speed + below.mean()) * 2
    n, gamma, phase, x = (values[x <= 0.1] for values in (n, gamma, phase, x))
    fitted = np.sqrt(gamma) if "root" in slips else gamma
    if style == "station":  # a line through the origin, in logarithms
        decay = -np.sum(gamma * x * np.log(fitted)) / np.sum(gamma * x**2)
    else:
        decay = optimize.curve_fit(_davenport, x, fitted, [15])[0][0]
    weight = 1 if style == "scipy" else gamma
    slope = np.sum(weight * n * phase) / np.sum(weight * n**2) * (-1 if "lead" in slips else 1)
    return {
        "mean_speed": speed,
        "sigma_u": du.std(),
        "integral_length": time_scale * (1 if "time_scale" in slips else speed),
        "sampling_error": du.std() * np.sqrt(2 * time_scale / 1800),
        "dissipation": epsilon,
        "kolmogorov_length": 1000 * (1.5e-5**3 / epsilon) ** 0.25,
        "decay": decay,
        "delay": slope / (1 if "radians" in slips else 2 * np.pi),
    }


def _site(raw: pd.DataFrame, style: str, slips: Collection[str]) -> tuple[float, float, float]:
    if "gap" not in slips:
        raw = raw[(raw > -999).all(axis=1)]
    z = np.array([5, 10, 20, 30, 40])
    cups, sigma = raw.to_numpy(copy=True)[:, :5], raw.WS_10m_Std.to_numpy()
    odd = np.argmax(np.median(cups, 0) / z**0.2)
    if "unit" not in slips:
        cups[:, odd] *= 0.514444
    if "stability" in slips:
        rows = np.ones(len(raw), bool)
    elif style == "station":
        rise = (raw.AirT_40m_Avg - raw.AirT_5m_Avg).to_numpy() + 9.81 / 1005 * 35
        rows = abs(9.81 / 283 * rise * 35 / (cups[:, 4] - cups[:, 0]) ** 2) < 0.015
    else:
        rows = cups[:, 1] > (9 if style == "lecture" else np.quantile(cups[:, 1], 0.9))
    mean, intensity = cups[rows].mean(0), np.mean(sigma[rows] / cups[rows, 1])
    if style == "scipy" and "unit" not in slips:  # without the odd cup, and each row scaled
        z, mean = np.delete(z, odd), np.delete((cups / cups[:, [1]])[rows].mean(0), odd)
    slope, intercept = np.polyfit(np.log(z), mean, 1)
    return np.exp(-intercept / slope), np.polyfit(np.log(z), np.log(abs(mean)), 1)[0], intensity


def load(raw: pd.DataFrame, sheet: str, style: str, slips: Collection[str]) -> dict[str, float]:
    height, drag, natural, damping = _stated(sheet, "DAMPING = #, #, #, #")
    storm, length, decay = _stated(sheet, "DECAY = #, #, #")
    z0, exponent, intensity = _site(raw, style, slips)
    u_star = 0.4 * storm / np.log(10 / z0)
    count = {"lecture": 20, "scipy": 30, "station": 50}[style]
    z = (np.arange(count) + 0.5) * height / count
    speed = u_star / 0.4 * np.log(z / z0)
    a = 1.2 * drag * height / count * z * speed / (1 if "newtons" in slips else 1000)
    mean = a @ speed / 2

    n = np.union1d(np.geomspace(1 / 1200, 5, 120), natural * np.linspace(0.8, 1.2, 121))
    scale = length / speed
    at_point = (
        4 * (intensity * storm) ** 2 * scale / (1 + 70.8 * np.outer(n, scale) ** 2) ** (5 / 6)
    )
    decay *= 0 if "coherent" in slips else 1 if "squared" in slips else 0.5
    passage = abs(z - z[:, None]) / (speed + speed[:, None]) * 2
    parts = a * np.sqrt(at_point)
    moment = np.array([p @ np.exp(-decay * f * passage) @ p for f, p in zip(n, parts, strict=True)])
    gain = 1 / ((1 - (n / natural) ** 2) ** 2 + (2 * damping * n / natural) ** 2)
    foot = moment * (1 if "stiff" in slips else gain)
    variance = integrate.trapezoid(foot, n)
    root = np.sqrt(2 * np.log(600 * np.sqrt(integrate.trapezoid(n**2 * foot, n) / variance)))
    return {
        "roughness_length": z0,
        "exponent": exponent,
        "intensity": intensity,
        "friction_velocity": u_star,
        "mean_moment": mean,
        "sigma_moment": np.sqrt(integrate.trapezoid(moment, n)),
        "sigma_foot": np.sqrt(variance),
        "peak_moment": mean + (root + 0.577 / root) * np.sqrt(variance),
    }
