"""Assignment 1, means and fluxes: one tilted sonic, with spikes, a gap and a wrong unit."""

from collections.abc import Iterator

import numpy as np

from windlib._arrays import FloatArray
from windlib._teaching import site, sonic
from windlib._teaching.key import Assignment, Campaign, Question, first, first_and_last
from windlib._teaching.site import KELVIN, RATE, RHO_CP


def _campaign(place: site.Site, rng: np.random.Generator) -> Campaign:
    height, bearing = int(rng.choice([4, 5, 6, 8])), 5 * int(rng.integers(72))
    if rng.random() < 0.7:
        hour, u_star, heat, celsius = 13, *rng.uniform([0.3, 60, 14], [0.55, 250, 28])
    else:
        hour, u_star, heat, celsius = 23, *rng.uniform([0.25, -50, 7], [0.45, -20, 17])
    wind = place.winds(rng, np.array([height], float), u_star, heat, celsius)[:, 0]
    given = {"height": height, "bearing": bearing}
    given |= {"hand_speed": round(wind[0].mean()), "hand_celsius": round(celsius)}
    wind = sonic.mounted(wind, site.either_way(rng, 3, 7), site.either_way(rng, 20, 70))
    spikes = site.add_spikes(rng, wind)
    gap = np.zeros_like(spikes)
    gap[rng.integers(3000, 15000) :][: rng.integers(400, 900)] = True

    gain, offset = np.ones((4, 1)), np.zeros((4, 1))
    if (unit := str(rng.choice(["°F", *site.PER_METRE_A_SECOND]))) == "°F":
        gain[3], offset[3] = 1.8, 32
    else:
        gain[:3] = site.PER_METRE_A_SECOND[unit]
    logged = np.where(gap, 0, wind * gain + offset).round(2)
    units = {"Ux": "m/s", "Uy": "m/s", "Uz": "m/s", "Ts": "C"}
    text = site.logger_file(site.some_day(rng, 5, hour), 1 / RATE, units, logged)

    wind, good = (logged - offset) / gain, ~gap & ~spikes
    clean = wind[:, good]
    usual = abs(clean - clean.mean(1, keepdims=True)) < 3.5 * clean.std(1, keepdims=True)
    cleanings = [clean, site.bridged(wind, ~good)[:, ~gap], clean[:, usual.all(0)]]
    sound = [
        answer
        for cleaned in cleanings
        for detrend in (False, True)
        for answer in _solve(cleaned, bearing, detrend=detrend)
    ]
    right = first(sound)
    speed, kelvin = np.hypot(*clean[:2]), clean[3].mean() + KELVIN
    slips = {
        "towards": {"direction": right["direction"] + 180},
        "raw_gust": {"gust_factor": speed.max() / speed.mean()},
        "kinematic": {"heat_flux": right["heat_flux"] / RHO_CP},
        "celsius": {"obukhov_length": right["obukhov_length"] * (1 - KELVIN / kelvin)},
    }
    mistaken = {
        "no_rotation": _solve(clean, bearing, turn=False, tilt=False),
        "no_tilt": _solve(clean, bearing, tilt=False),
        "spikes": _solve(wind[:, ~gap], bearing),
        "gap": _solve(wind[:, gap | good], bearing),
        "unit": _solve(logged[:, good], bearing),
    }
    return Campaign(
        text,
        dict(given),
        sound,
        {name: first_and_last(answers) for name, answers in mistaken.items()}
        | {name: [right | slip] for name, slip in slips.items()},
    )


def _solve(
    wind: FloatArray, bearing: float, turn: bool = True, tilt: bool = True, detrend: bool = False
) -> Iterator[tuple[str, float]]:
    x, y, up, celsius = wind.mean(1)
    yaw, pitch = np.arctan2(y, x), np.arctan2(up, np.hypot(x, y))
    yield "direction", (bearing - np.degrees(yaw) + 180) % 360
    yield "tilt", abs(np.degrees(pitch))
    level = (wind[0] + 1j * wind[1]) * np.exp(-1j * yaw * turn)
    upright = (level.real + 1j * wind[2]) * np.exp(-1j * pitch * tilt)
    series = np.array([upright.real, level.imag, upright.imag, wind[3]])
    yield "mean_speed", series[0].mean()
    window = np.full(3 * RATE, 1 / (3 * RATE))
    for speed in (np.hypot(*series[:2]), abs(level)):
        yield "gust_factor", np.convolve(speed, window, "valid").max() / speed.mean()
    if detrend:
        ramp = np.linspace(-1, 1, series.shape[1])
        series -= np.outer(series @ ramp / (ramp @ ramp), ramp)
    covariance = np.cov(series)
    uw, vw, _, heat = covariance[2] * [1, 1, 1, RHO_CP]
    yield "sigma_u", np.sqrt(covariance[0, 0])
    yield "heat_flux", heat
    for u_star in (np.sqrt(abs(uw)), np.sqrt(np.hypot(uw, vw))):
        yield "friction_velocity", u_star
        yield "obukhov_length", float(site.obukhov_length(u_star, heat, celsius))


ASSIGNMENT = Assignment(
    "fluxes",
    "Means and fluxes",
    {
        "mean_speed": Question("m/s", (0.2, 100)),
        "direction": Question("degrees", (1, 360), rounding=1),
        "tilt": Question("degrees", (0.1, 90), rounding=0.2),
        "sigma_u": Question("m/s", (0.05, 40)),
        "gust_factor": Question("", (0.5, 100)),
        "friction_velocity": Question("m/s", (0.02, 15)),
        "heat_flux": Question("W/m2", (2, 1900)),
        "obukhov_length": Question(
            "m", (5, 4000), lambda a: a["friction_velocity"] ** 3 / a["heat_flux"]
        ),
    },
    {
        "no_rotation": "No rotation. Ux, Uy and Uz lie along the sonic's own axes. Turn them into "
        "the mean wind, and then tilt them, before you take any statistic.",
        "no_tilt": "No second rotation. The sonic leans, so a part of u' shows as w' and passes "
        "for a flux. Tilt the axes until the mean of w is zero.",
        "spikes": "Spikes left in. A few dozen false samples outweigh thousands of true ones in a "
        "variance or a flux. Plot every channel again after cleaning it.",
        "gap": "The gap taken for wind. While the sonic had no power the logger wrote zeros, which "
        "are neither a calm nor a frost. Leave those rows out.",
        "unit": "Wrong unit. One of the header's units is false. Compare the file's means with the "
        "hand-held readings in the field notes.",
        "towards": "Direction reversed. A wind is named for where it comes from.",
        "raw_gust": "Gust from one sample. A gust is the highest running mean over 3 s.",
        "kinematic": "Heat flux in K m/s. Multiply the covariance by ρ cp to get W/m².",
        "celsius": "Celsius for kelvin. Buoyancy needs the absolute temperature.",
    },
    _campaign,
    {
        "mean_speed": "Compare it with the hand-held meter. Are all three components in m/s?",
        "direction": "Bearings run clockwise, but the angle from x to y runs anticlockwise.",
        "tilt": "It is the angle between the mean wind and the sonic's x-y plane, in degrees.",
        "sigma_u": "Plot the cleaned u. Is a spike left, or a part of the gap? Are gusts whole?",
        "gust_factor": "Three seconds are 30 samples. Use the speed, and not one component.",
        "friction_velocity": "Rotate twice, remove the means, and take the root of the covariance.",
        "heat_flux": "Use the rotated w, and clean the temperature as you did the wind.",
        "obukhov_length": "It needs the flux in K m/s, and is negative if heat goes up.",
    },
)
