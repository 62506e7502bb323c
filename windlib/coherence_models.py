"""Published formulas for the coherence and phase of wind at two points.

Each name says whether it returns squared or root coherence. All take a frequency [Hz], a separation
[m] and the mean wind speed [m/s], and broadcast them.
"""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from windlib._arrays import FloatArray, floats, non_negative, positive, setting

__all__ = [
    "NAITO",
    "NaitoConstants",
    "davenport_squared",
    "iec_root",
    "naito_phase",
    "naito_squared",
]


@dataclass(frozen=True)
class NaitoConstants:
    """The constants of Naito's eqs. 9 and 12 for one variable."""

    A: float
    p: float
    B: float
    q: float

    def __post_init__(self) -> None:
        for name in ("A", "p", "q"):
            setting(name, getattr(self, name))


NAITO = MappingProxyType(
    {
        "u": NaitoConstants(A=24.0, p=1.26, B=7.5, q=1.40),
        "v": NaitoConstants(A=12.5, p=1.26, B=11.4, q=1.40),
        "w": NaitoConstants(A=8.8, p=1.26, B=3.0, q=1.40),
        "T": NaitoConstants(A=15.0, p=1.26, B=8.4, q=1.90),
    }
)
"""Naito (1978), eqs. 16 to 19. For the sea, near neutral, below 15 m, l/z from 0.15 to 1."""


def davenport_squared(
    frequency: ArrayLike, separation: ArrayLike, speed: ArrayLike, decay: ArrayLike
) -> FloatArray:
    r"""Davenport's squared coherence, :math:`\exp(-k n l/U)`, with `decay` as k (Naito's eq. 6).

    A constant that was published for the root coherence must be doubled.

    Returns
    -------
    numpy.ndarray
        Squared coherence, from 0 to 1.

    References
    ----------
    Davenport (1961), as Naito (1978) writes it in eq. 6.

    Examples
    --------
    >>> round(float(davenport_squared(0.1, separation=5, speed=10, decay=20)), 4)
    0.3679
    """
    return np.exp(-non_negative("decay", decay) * np.abs(_cycles(frequency, separation, speed)))


def naito_squared(
    frequency: ArrayLike,
    separation: ArrayLike,
    speed: ArrayLike,
    height: ArrayLike,
    constants: NaitoConstants = NAITO["u"],
) -> FloatArray:
    r"""Naito's squared vertical coherence, :math:`\exp[-A (l/z)^p\, n z/U]`.

    `height` is that of the point midway between the sensors [m].

    Returns
    -------
    numpy.ndarray
        Squared coherence, from 0 to 1.

    References
    ----------
    Naito (1978), eq. 9, with the constants of eqs. 16 to 19.

    Examples
    --------
    >>> round(float(naito_squared(0.1, separation=10, speed=24, height=10)), 4)
    0.3679
    """
    reduced = _naito(frequency, separation, speed, height, _checked(constants).p)
    return np.exp(-constants.A * np.abs(reduced))


def naito_phase(
    frequency: ArrayLike,
    separation: ArrayLike,
    speed: ArrayLike,
    height: ArrayLike,
    constants: NaitoConstants = NAITO["u"],
) -> FloatArray:
    r"""Naito's phase [rad], :math:`B (l/z)^q\, n z/U`. The upper sensor leads.

    `separation` is the first sensor's height minus the second's, and gives the phase its sign.

    Returns
    -------
    numpy.ndarray
        [rad], not wrapped; positive if the first sensor is the upper one.

    References
    ----------
    Naito (1978), eq. 12, with the constants of eqs. 16 to 19.

    Examples
    --------
    >>> naito_phase(0.1, separation=[10, -10], speed=10, height=10).round(6).tolist()
    [0.75, -0.75]
    """
    return _checked(constants).B * _naito(frequency, separation, speed, height, constants.q)


def iec_root(
    frequency: ArrayLike, separation: ArrayLike, speed: ArrayLike, length: ArrayLike = 340.2
) -> FloatArray:
    r"""Root coherence of the along-wind component after IEC 61400-1.

    .. math:: \exp\left[-12 \sqrt{(n l/U)^2 + (0.12\, l/L_c)^2}\right]

    `length` is :math:`L_c` [m]: 8.1 times 0.7 times the hub height, up to the default at 60 m.

    Returns
    -------
    numpy.ndarray
        Root coherence, from 0 to 1. Square it to compare it with an estimate or with Naito's.

    References
    ----------
    IEC (2019), as pyconturb implements it.

    Examples
    --------
    >>> round(float(iec_root(0.1, separation=10, speed=10)), 3)
    0.301
    """
    # The separation comes out of the root, which spares a root for every pair and frequency.
    cycles = non_negative("frequency", frequency) / positive("speed", speed)
    per_metre = -12 * np.hypot(cycles, 0.12 / positive("length", length))
    exponent = np.asarray(per_metre * np.abs(floats("separation", separation)))
    return np.asarray(np.exp(exponent, out=exponent))[()]


def _checked(constants: object) -> NaitoConstants:
    if not isinstance(constants, NaitoConstants):
        raise ValueError(f"constants must be like NAITO['v'], got {constants!r}")
    return constants


def _cycles(frequency: ArrayLike, separation: ArrayLike, speed: ArrayLike) -> FloatArray:
    travel = floats("separation", separation) / positive("speed", speed)
    return non_negative("frequency", frequency) * travel


def _naito(
    frequency: ArrayLike, separation: ArrayLike, speed: ArrayLike, height: ArrayLike, power: float
) -> FloatArray:
    ratio = floats("separation", separation) / positive("height", height)
    if (np.abs(ratio) > 2).any():
        raise ValueError("separation exceeds twice the midpoint height: a sensor is underground")
    return np.sign(ratio) * np.abs(ratio) ** power * _cycles(frequency, height, speed)
