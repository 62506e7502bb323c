"""Assignment 3, profile to load: a fortnight of five cups, with a wrong unit and a gap."""

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from windlib import profiles, spectra
from windlib._arrays import FloatArray
from windlib._teaching import site
from windlib._teaching.key import Answers, Assignment, Campaign, Question, first
from windlib._teaching.site import GRAVITY, KAPPA, KELVIN

_CUPS = np.array([5.0, 10, 20, 30, 40])
_THERMOMETERS = np.array([5.0, 40])
_STEP, _ROWS, _DENSITY, _LAPSE, _FILL = 600, 14 * 144, 1.2, 0.0098, -9999


def _weather(place: site.Site, rng: np.random.Generator) -> tuple[FloatArray, ...]:
    """Speeds, the standard deviation at 10 m, direction and temperatures, by similarity."""

    def wander(hours: float) -> FloatArray:
        series = ndimage.gaussian_filter1d(rng.normal(size=_ROWS), 6 * hours)
        return np.asarray((series - series.mean()) / series.std())

    days = (np.arange(_ROWS) + 0.5) / 144
    neutral_speed = 1.5 + 3.6 * np.exp(0.3 * wander(5) + 0.05 * wander(0.2))
    cloud = np.zeros(_ROWS)
    for middle in rng.uniform([1, 8], [6, 13]):  # two depressions pass
        storm = np.exp(-(((days - middle) / 0.55) ** 2))
        neutral_speed += rng.uniform(7, 10) * storm * (1 + 0.08 * wander(0.5))
        cloud = np.maximum(cloud, storm)
    u_star = KAPPA * neutral_speed / np.log(10 / place.roughness)
    sun = np.maximum(-np.cos(2 * np.pi * days) - 0.2, 0)
    heat = (150 * sun - 30) * (1 - 0.95 * cloud**0.5) * np.exp(0.15 * wander(3))
    celsius = 9 + 2 * wander(20) - 3 * (1 - cloud) * np.cos(2 * np.pi * (days - 0.1))
    # The flux is eased in light winds, so that the mast stays within Dyer's range, |z/L| < 1.
    length = site.obukhov_length(u_star, heat, celsius)
    length = np.sign(length) * np.hypot(length, _CUPS[-1])
    speeds = profiles.log_law(_CUPS[:, None], u_star, place.roughness, obukhov_length=length)
    speeds *= rng.normal(1, 0.002, (_CUPS.size, 1)) * rng.normal(1, 0.01, speeds.shape)
    sigma = place.gustiness * u_star * site.stirring(10 / length) * rng.lognormal(0, 0.1, _ROWS)

    zeta = _THERMOMETERS[:, None] / length
    psi = np.where(zeta > 0, -5 * zeta, 2 * np.log((1 + np.sqrt(1 + 16 * abs(zeta))) / 2))
    theta_star = u_star**2 * (celsius + KELVIN) / (KAPPA * GRAVITY * length)
    shape = np.log(_THERMOMETERS[:, None]) - psi
    temperatures = celsius + theta_star / KAPPA * (shape - shape[0])
    temperatures += rng.normal(0, 0.02, zeta.shape) - _LAPSE * _THERMOMETERS[:, None]
    direction = (rng.uniform(200, 290) + 35 * wander(10) + rng.normal(0, 3, _ROWS)).round() % 360
    return speeds, sigma, direction, temperatures.round(2)


def _campaign(place: site.Site, rng: np.random.Generator) -> Campaign:
    speeds, sigma, direction, temperatures = _weather(place, rng)
    given: dict[str, float] = {
        "height": int(rng.integers(24, 41)),
        "drag": round(rng.uniform(0.5, 1.2), 2),
        "natural": round(rng.uniform(0.4, 0.9), 2),
        "damping": round(rng.uniform(0.01, 0.025), 3),
        "storm": int(rng.integers(22, 31)),
        "length": 5 * int(rng.integers(14, 31)),
        "decay": int(rng.integers(14, 25)),
    }
    replaced, broken = rng.choice([2, 3, 4], 2, replace=False)
    gain = np.ones((_CUPS.size, 1))
    gain[replaced] = site.PER_METRE_A_SECOND["knots"]
    gap = np.zeros(_ROWS, bool)
    gap[speeds[1].argmax() :][: rng.integers(12, 30)] = True
    logged = (speeds * gain).round(2)
    logged[broken, gap] = _FILL
    units = {f"WS_{z:.0f}m_Avg": "m/s" for z in _CUPS} | {"WS_10m_Std": "m/s", "WD_10m_Avg": "deg"}
    units |= {f"AirT_{z:.0f}m_Avg": "C" for z in _THERMOMETERS}
    start = site.some_day(rng, 2, 0) + np.timedelta64(_STEP, "s")
    text = site.logger_file(
        start, _STEP, units, np.vstack([logged, sigma, direction, temperatures])
    )

    speeds, sigma, depth = logged / gain, sigma.round(2), np.ptp(_THERMOMETERS)
    rise = temperatures[1] - temperatures[0] + _LAPSE * depth
    richardson = GRAVITY / (temperatures[0] + KELVIN) * rise * depth / (speeds[-1] - speeds[0]) ** 2
    strong = speeds[1] > 10
    neutral = [strong, speeds[1] > 8, speeds[1] > np.quantile(speeds[1], 0.95)]
    neutral += [abs(richardson) < 0.01, (abs(richardson) < 0.02) & (speeds[1] > 5)]
    every = np.ones(_CUPS.size, bool)

    fits = [
        found
        for rows in neutral
        for cups in (every, gain[:, 0] == 1)
        for found in _profiles(speeds[:, rows & ~gap], sigma[rows & ~gap], cups)
    ]
    # The loads change steadily with roughness and intensity, so the extreme fits span them all.
    ends = [f(fits, key=itemgetter(name)) for f in (min, max) for name in fits[0]]
    sound = [answer for found in fits for answer in found.items()]
    for found, strips in [(fits[0], 20), (fits[0], 40), *((end, 20) for end in ends)]:
        sound += _loads(found, given, strips).items()
    right = first(sound)

    def solved(values: FloatArray, *choices: NDArray[np.bool_]) -> list[dict[str, float]]:
        found = (next(_profiles(values[:, rows], sigma[rows], every)) for rows in choices)
        return [fit | _loads(fit, given) for fit in found]

    moments = ("mean_moment", "sigma_moment", "sigma_foot", "peak_moment")
    slips = {
        "squared": _loads(right, given | {"decay": 2 * given["decay"]}),
        "coherent": _loads(right, given | {"decay": 0}),
        "stiff": _loads(right, given, resonant=False),
        "newtons": {name: 1000 * right[name] for name in moments},
    }
    mistaken = {
        "stability": solved(speeds, ~gap),
        "unit": solved(logged, strong & ~gap),
        "gap": solved(speeds, *neutral),
    } | {name: [right | slip] for name, slip in slips.items()}
    return Campaign(text, given, sound, mistaken)


def _profiles(
    speeds: FloatArray, sigma: FloatArray, cups: NDArray[np.bool_]
) -> Iterator[dict[str, float]]:
    """By fits to the mean profile, and by the median of a fit to each row."""
    log_z, each = np.log(_CUPS[cups]), speeds[cups]
    for profile, intensity in [
        (each.mean(1), sigma.mean() / speeds[1].mean()),
        (each, np.median(sigma / speeds[1])),
    ]:
        slope, intercept = np.polyfit(log_z, profile, 1)
        exponent = np.polyfit(log_z, np.log(profile), 1)[0] if profile.min() > 0 else np.nan
        yield {
            "roughness_length": np.exp(np.median(-intercept / slope)),
            "exponent": np.median(exponent),
            "intensity": intensity,
        }


def _loads(
    fit: Answers, given: Answers, strips: int = 20, resonant: bool = True
) -> dict[str, float]:
    u_star = KAPPA * given["storm"] / np.log(10 / fit["roughness_length"])
    z = (np.arange(strips) + 0.5) * given["height"] / strips
    speed = np.maximum(u_star / KAPPA * np.log(z / fit["roughness_length"]), 0.01)
    weight = _DENSITY * given["drag"] * given["height"] / strips * z * speed / 1000
    mean = weight @ speed / 2

    # The spectrum of the moment is smooth, so a few frequencies serve. The resonance is not.
    few, n = np.geomspace(1 / _STEP, 10, 50), np.arange(1, 10 * _STEP + 1) / _STEP
    shape = spectra.von_karman(few[:, None], 1, given["length"], speed)
    each = weight * fit["intensity"] * given["storm"] * np.sqrt(shape)
    crossing = abs(np.subtract.outer(z, z)) / (np.add.outer(speed, speed) / 2)
    root = np.exp(-given["decay"] / 2 * few[:, None, None] * crossing)
    moment = np.einsum("ni,nij,nj->n", each, root, each)
    moment = np.exp(np.interp(np.log(n), np.log(few), np.log(moment)))
    ratio = n / given["natural"] * resonant
    foot = moment / ((1 - ratio**2) ** 2 + (2 * given["damping"] * ratio) ** 2)
    sigma = np.sqrt(foot.sum() / _STEP)
    level = np.sqrt(2 * np.log(np.sqrt(n**2 @ foot / foot.sum()) * _STEP))
    return {
        "friction_velocity": u_star,
        "mean_moment": mean,
        "sigma_moment": np.sqrt(moment.sum() / _STEP),
        "sigma_foot": sigma,
        "peak_moment": mean + (level + 0.577 / level) * sigma,
    }


def _mean_moment(a: Answers) -> float:
    """The integral of z U², but for constant factors."""
    top, ten = (math.log(z / a["roughness_length"]) for z in (a["height"], 10))
    return (top**2 - top + 0.5) / ten**2


ASSIGNMENT = Assignment(
    "load",
    "From a profile to a load",
    {
        "roughness_length": Question("m", (0.002, 1.9)),
        "exponent": Question("", (0.01, 5)),
        "intensity": Question("", (0.01, 5)),
        "friction_velocity": Question(
            "m/s", (0.02, 15), lambda a: 1 / math.log(10 / a["roughness_length"])
        ),
        "mean_moment": Question("kN m", (10, 9000), _mean_moment),
        "sigma_moment": Question(
            "kN m", (5, 4000), lambda a: a["intensity"] * math.sqrt(a["mean_moment"])
        ),
        "sigma_foot": Question("kN m", (5, 4000), lambda a: a["sigma_moment"]),
        "peak_moment": Question(
            "kN m", (10, 9000), lambda a: a["mean_moment"] + 3.5 * a["sigma_foot"]
        ),
    },
    {
        "stability": "All weather in one fit. Light winds are seldom neutral, and stable nights "
        "add shear that passes for roughness. Choose the neutral periods first.",
        "unit": "Wrong unit. One cup does not log in m/s, whatever the header says. Plot the mean "
        "profile before you fit it.",
        "gap": "The gap taken for wind. −9999 marks a missing value. Leave those rows out.",
        "squared": "Squared for root coherence. The spectrum of a sum needs the root, whose decay "
        "constant is half as large. This error is on the unsafe side.",
        "coherent": "Full coherence. Fast eddies are small, and their pushes partly cancel.",
        "stiff": "No resonance. Multiply the spectrum of the wind's moment by the gain |H|².",
        "newtons": "N m for kN m. Divide the moments by 1000.",
    },
    _campaign,
    {
        "roughness_length": "Are your periods neutral enough? Tighten your limit until z0 settles. "
        "Neutral air has the same potential temperature at both heights, not the same temperature.",
        "exponent": "Fit ln U against ln z, in the periods that gave z0.",
        "intensity": "Divide the standard deviation at 10 m by the mean there, in neutral periods.",
        "friction_velocity": "It is that of the storm in the brief, and not of the fortnight.",
        "mean_moment": "Each strip has its own speed and lever arm. Mind the factor 1/2.",
        "sigma_moment": "Sum over all pairs of strips, integrate over n, and take the root.",
        "sigma_foot": "The resonance is narrow. Keep the frequencies as close as the sheet's.",
        "peak_moment": "The rate of crossings comes from the spectrum at the foot.",
    },
)
