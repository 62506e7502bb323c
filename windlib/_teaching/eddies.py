"""Assignment 2, spectra and coherence: two sonics, of which the upper has spikes and a gap."""

from collections.abc import Iterator

import numpy as np

from windlib import coherence, correlation, preprocessing, spectra
from windlib._arrays import FloatArray
from windlib._teaching import site, sonic
from windlib._teaching.key import Assignment, Campaign, Question, first, first_and_last
from windlib._teaching.site import DURATION, RATE

_VISCOSITY = 1.5e-5
_REACH = 0.1  # of the fits, in nl/U
_DECAYS = np.geomspace(1, 1000, 1400)


def _campaign(place: site.Site, rng: np.random.Generator) -> Campaign:
    low, high = [(5, 8), (6, 10), (8, 12), (7, 11)][rng.integers(4)]
    u_star, heat, celsius = rng.uniform([0.45, 2, 6], [0.75, 15, 16])
    winds = place.winds(rng, np.array([low, high], float), u_star, heat, celsius)
    lower, upper = (
        sonic.mounted(winds[:, i], rng.uniform(-2, 2), site.either_way(rng, 25, 65)).round(2)
        for i in (0, 1)
    )
    spikes = site.add_spikes(rng, upper)
    start = rng.integers(600, 1500)
    end = start + rng.integers(150, 300)
    upper[:, start:end] = np.nan
    upper, gap = upper.round(2), np.isnan(upper[0])
    units = {
        f"{name}_{z}m": "C" if name == "Ts" else "m/s"
        for z in (low, high)
        for name in ("Ux", "Uy", "Uz", "Ts")
    }
    text = site.logger_file(site.some_day(rng, 9, 11), 1 / RATE, units, np.r_[lower, upper])

    mended = site.bridged(upper, spikes | gap)
    pair = np.array([_along(mended), _along(lower)])
    flat = pair.copy()
    flat[0, gap] = pair[0, ~gap].mean()
    usual = abs(pair[0] - pair[0].mean()) < 3.5 * pair[0].std()
    cleanings = [pair, pair[:, ~gap], flat, pair[:, end:], site.bridged(pair, ~usual)]
    apart = high - low
    sound = [answer for cleaned in cleanings for answer in _solve(cleaned, apart, thorough=True)]
    right = first(sound)

    def solved(*both: FloatArray) -> list[dict[str, float]]:
        series = np.array([each[: both[0].size] for each in both])
        return first_and_last(_solve(series, apart, thorough=True))

    slips = {
        "rate": first(_solve(pair, apart, rate=20)),
        "root": first(_solve(pair, apart, power=0.5)),
        "two_sided": {
            "dissipation": right["dissipation"] / 2**1.5,
            "kolmogorov_length": right["kolmogorov_length"] * 2 ** (1.5 / 4),
        },
        "time_scale": {"integral_length": right["integral_length"] / right["mean_speed"]},
        "lead": {"delay": -right["delay"]},
        "radians": {"delay": 2 * np.pi * right["delay"]},
    }
    mistaken = {
        "no_rotation": solved(mended[0], lower[0]),
        "spikes": solved(_along(site.bridged(upper, gap)), pair[1]),
        "gap": solved(np.where(gap, 0, pair[0]), pair[1]),
        "shifted": solved(pair[0, ~gap], pair[1]),
    } | {name: [right | slip] for name, slip in slips.items()}
    return Campaign(text, {"lower": low, "upper": high}, sound, mistaken)


def _along(wind: FloatArray) -> FloatArray:
    mean = wind[:3].mean(1)
    return np.asarray(mean / np.linalg.norm(mean) @ wind[:3])


def _solve(
    pair: FloatArray, apart: float, thorough: bool = False, rate: float = RATE, power: float = 1
) -> Iterator[tuple[str, float]]:
    """From u at the upper and the lower sonic. If `thorough`, by several methods."""
    u, speed, ways = pair[0], pair[0].mean(), None if thorough else 1
    yield "mean_speed", speed
    for series in [u, preprocessing.detrend(u)] if thorough else [u]:
        own = correlation.auto(series, rate, max_lag=300)
        time_scale = float(correlation.integral_scale(own.lag, own.coefficient, limit=300))
        yield "sigma_u", series.std()
        yield "integral_length", speed * time_scale
        yield "sampling_error", series.std() * np.sqrt(2 * time_scale / DURATION)
    for segment in [None, 60][:ways]:
        spectrum = spectra.estimate(u[u.size % 600 :] if segment else u, rate, segment)
        for band in [(0.5, 2), (0.5, 1), (2, 3), (1, 3)][:ways]:
            dissipation = spectra.dissipation(spectrum, speed, band).value
            yield "dissipation", dissipation
            yield "kolmogorov_length", 1000 * (_VISCOSITY**3 / dissipation) ** 0.25
    # Only slow waves are coherent, so means of five samples serve, and are quicker.
    slow = pair[:, : u.size // 5 * 5].reshape(2, -1, 5).mean(-1)
    for segment in [60, 50, 80][:ways]:
        found = coherence.estimate(slow, rate / 5, segment)
        cycles = found.frequency * apart / pair.mean()
        used = cycles <= _REACH
        x, n, phase = cycles[used], found.frequency[used], found.phase[0, 1, used]
        squared = found.squared[0, 1, used]
        curves = np.exp(-np.outer(_DECAYS, x))
        for fitted in [squared**power, found.corrected[0, 1, used]][:ways]:
            yield "decay", _DECAYS[((curves - fitted) ** 2).sum(1).argmin()]
        clear = squared > found.significance
        for weight in [1.0 * clear, squared]:
            yield "decay", -(weight * x) @ np.log(squared) / ((weight * x) @ x)
        for weight in [1.0 * clear, squared, squared / (1 - squared)][:ways]:
            yield "delay", (weight * n) @ phase / ((weight * n) @ n) / (2 * np.pi)


ASSIGNMENT = Assignment(
    "spectra",
    "Spectra and coherence",
    {
        "mean_speed": Question("m/s", (0.2, 100)),
        "sigma_u": Question("m/s", (0.05, 40)),
        "integral_length": Question("m", (2, 1900)),
        "sampling_error": Question(
            "m/s",
            (0.005, 4),
            lambda a: a["sigma_u"] * abs(a["integral_length"] / a["mean_speed"]) ** 0.5,
        ),
        "dissipation": Question("m2/s3", (0.002, 1.9)),
        "kolmogorov_length": Question("mm", (0.02, 15), lambda a: abs(a["dissipation"]) ** -0.25),
        "decay": Question("", (0.5, 400)),
        "delay": Question("s", (0.02, 15)),
    },
    {
        "no_rotation": "No rotation. Ux lies along the sonic's own axis, and not along the wind. "
        "Turn each sonic into its own mean wind.",
        "spikes": "Spikes left in. Their spectrum is flat, so it buries the inertial subrange and "
        "lowers the coherence. Plot the spectrum before and after cleaning.",
        "gap": "The gap filled with zeros, or bridged from a spike at its edge. The jump passes "
        "for a large eddy. Remove the spikes, and then bridge the gap or cut it from both sonics.",
        "shifted": "The gap cut from one sonic only. After it, the two series no longer keep the "
        "same time. Cut the same rows from both, or bridge the gap.",
        "rate": "Wrong sampling rate. The lectures' record has 20 samples a second. Take yours "
        "from its time stamps.",
        "root": "Root for squared coherence. Davenport's formula, as the lecture writes it, is for "
        "the squared coherence. Its root decays half as fast.",
        "two_sided": "Half the spectrum. A one-sided spectrum has a factor 2 for the negative "
        "frequencies, so check that yours integrates to the variance. If it does, did you fit "
        "the logarithms or take the median of a raw periodogram? Both lie well below its mean.",
        "time_scale": "Time for length. The area under the autocorrelation is a time. Taylor's "
        "hypothesis turns it into a length.",
        "lead": "Sign of the phase. scipy.signal.csd(a, b) conjugates a, while the lecture "
        "conjugates b. Check your code on a series and a delayed copy of it.",
        "radians": "Slope for delay. The phase is 2π n times the delay, so divide its slope by 2π.",
    },
    _campaign,
    {
        "mean_speed": "Use the upper sonic, turned into its own mean wind.",
        "sigma_u": "Plot the mended u. Is a spike left, or a jump at the gap? Are the gusts whole?",
        "integral_length": "Remove the mean, scale R to 1 at zero lag, and stop at its first zero.",
        "sampling_error": "The formula takes the integral time, and the duration in seconds.",
        "dissipation": "Take the mean of n^(5/3) S over the band first, and its power 3/2 after.",
        "kolmogorov_length": "Take the fourth root, and give the length in millimetres.",
        "decay": "Fit only up to nl/U = 0.1, with a curve that starts at 1.",
        "delay": "Fit only up to nl/U = 0.1, with the phase in radians and a line through zero.",
    },
)
