"""A student's site, its instruments' faults, and the file that its logger writes."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windlib import profiles
from windlib._arrays import FloatArray
from windlib._teaching import sonic
from windlib.coherence_models import NAITO

DURATION, RATE = 1800, 10  # of a sonic's record: s, Hz
KAPPA, GRAVITY, RHO_CP, KELVIN = 0.4, 9.81, 1200, 273.15
PER_METRE_A_SECOND = {"knots": 3600 / 1852, "km/h": 3.6}
_KANSAS_SIGMA = 2.18  # σu/u* of the neutral Kansas spectrum


@dataclass(frozen=True)
class Site:
    """What the three campaigns of one student have in common."""

    roughness: float
    gustiness: float
    """σu/u* in neutral air. The more of it, the larger the eddies."""
    decay: float
    """Naito's A."""
    lean: float
    """Naito's B."""

    @classmethod
    def draw(cls, rng: np.random.Generator) -> Self:
        roughness = np.exp(rng.uniform(np.log(0.005), np.log(0.15)))
        return cls(roughness, rng.uniform(2.2, 2.8), rng.uniform(14, 28), rng.uniform(7, 12))

    def winds(
        self, rng: np.random.Generator, z: FloatArray, u_star: float, heat: float, celsius: float
    ) -> FloatArray:
        """Half an hour at one height or two, by Monin-Obukhov similarity. `heat` is in W/m²."""
        length = obukhov_length(u_star, heat, celsius)
        speed = profiles.log_law(z, u_star, self.roughness, obukhov_length=length)
        zeta = float(z.mean() / length)
        shear = 1 + 5 * zeta if zeta > 0 else (1 - 16 * zeta) ** -0.25
        stirred = float(stirring(zeta))
        level = stirred * self.gustiness / _KANSAS_SIGMA
        ratio, passage = abs(np.subtract.outer(z, z)) / z.mean(), z.mean() / speed.mean()
        return sonic.winds(
            rng,
            DURATION,
            RATE,
            z=z,
            speed=speed,
            u_star=u_star,
            apart=self.decay * ratio ** NAITO["u"].p * passage / 2,
            delay=self.lean * ratio[-1] ** NAITO["u"].q * passage / (2 * np.pi),
            celsius=celsius,
            warmth=heat / RHO_CP / (0.8 * u_star**2),
            gains=(level, level, stirred),
            dissipation=shear - zeta,  # production by shear and by buoyancy
        )


def obukhov_length(u_star: ArrayLike, heat: ArrayLike, celsius: ArrayLike) -> FloatArray:
    buoyant = GRAVITY / np.add(celsius, KELVIN) * np.divide(heat, RHO_CP)
    return np.asarray(-np.power(u_star, 3) / (KAPPA * buoyant))


def stirring(zeta: ArrayLike) -> FloatArray:
    """A standard deviation of the wind over its neutral value."""
    return np.asarray((1 - 3 * np.minimum(zeta, 0)) ** (1 / 3))


def either_way(rng: np.random.Generator, low: float, high: float) -> float:
    return float(rng.choice([-1, 1]) * rng.uniform(low, high))


def add_spikes(rng: np.random.Generator, wind: FloatArray) -> NDArray[np.bool_]:
    """Spoil some samples of one sonic, and say which. A blocked path spoils all four channels."""
    places = rng.choice(np.arange(20, wind.shape[1] - 20, 10), rng.integers(25, 50), replace=False)
    places = np.r_[places, places[:5] + 1]
    sizes = np.array([[1.0], [0.6], [0.4], [0.5]]) * rng.choice([-1, 1], (4, 1))
    wind[:, places] += sizes * rng.choice([-1, 1], places.size) * rng.uniform(18, 28, places.size)
    return np.isin(np.arange(wind.shape[1]), places)


def bridged(series: FloatArray, bad: NDArray[np.bool_]) -> FloatArray:
    """Each row, with straight lines across the bad samples."""
    mended, good = series.copy(), np.flatnonzero(~bad)
    for row in mended:
        row[bad] = np.interp(np.flatnonzero(bad), good, row[good])
    return mended


def some_day(rng: np.random.Generator, month: int, hour: int) -> np.datetime64:
    """Within two months of the first of `month`."""
    hours = 24 * int(rng.integers(60)) + hour
    return np.datetime64(f"2024-{month:02}-01", "ms") + np.timedelta64(hours, "h")


def logger_file(
    start: np.datetime64, step: float, units: dict[str, str], values: FloatArray
) -> str:
    """Campbell's TOA5, with a column for each row of `values`, and a line every `step` seconds."""
    count = values.shape[1]
    header = [
        ["TOA5", "SYNTHETIC", "not measured", "0", "0", "windlib assign", "0", "SYNTHETIC"],
        ["TIMESTAMP", *units],
        ["TS", *units.values()],
        ["", *("Smp" if step < 1 else "Std" if "Std" in name else "Avg" for name in units)],
    ]
    times = start + np.arange(count) * np.timedelta64(round(1000 * step), "ms")
    cells = np.empty((count, 1 + len(units)), object)
    cells[:, 0], cells[:, 1:] = np.datetime_as_string(times), values.T
    line = f'"%.{21 if step < 1 else 19}s"' + ",%.2f" * len(units) + "\r\n"
    body: str = (line * count % tuple(cells.ravel())).replace("T", " ").replace("nan", '"NAN"')
    return "".join('"' + '","'.join(row) + '"\r\n' for row in header) + body
