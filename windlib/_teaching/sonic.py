"""The wind that synthetic sonic anemometers see, for the assignments and the lab's example."""

import numpy as np

from windlib import spectra, synthesis
from windlib._arrays import FloatArray


def winds(
    rng: np.random.Generator,
    duration: float,
    rate: float,
    *,
    z: FloatArray,
    speed: FloatArray,
    u_star: float,
    apart: FloatArray,
    delay: FloatArray,
    celsius: float,
    warmth: float,
    gains: tuple[float, float, float] = (1, 1, 1),
    dissipation: float = 1,
) -> FloatArray:
    """u, v, w and temperature, of shape (4, sensors, samples), with Kansas spectra and fluxes.

    The root coherence of two sensors is exp(-n `apart`), and each has its `delay`, both in seconds.
    The heat flux is about 0.8 `warmth` u*². `gains` multiply the neutral standard deviations, and
    `dissipation` the neutral ε. Each spectrum moves along the frequency axis to meet both.
    """
    noise = synthesis.multipoint(
        duration,
        rate,
        np.ones_like,
        lambda n: np.exp(-n * apart),
        lambda n: 2 * np.pi * n * (delay - delay[:, np.newaxis]),
        rng=rng,
        shape=4,
    ).series
    a, b, c, d = np.fft.rfft(noise)[..., 1:]
    n = np.fft.rfftfreq(noise.shape[-1], 1 / rate)[1:]
    f = np.outer(z / speed, n)
    sizes = np.array(gains) ** 3 / dissipation
    u, v, w = (
        gain * u_star * np.sqrt(spectra.kansas(f * size, name) / n)
        for name, gain, size in zip("uvw", gains, sizes, strict=True)
    )
    f = f * np.sqrt(sizes[0] * sizes[2])
    together = u_star**2 * 14 * f / (1 + 9.6 * f) ** 2.4 / n / (u * w)
    rising = -together * a + np.sqrt(1 - together**2) * c
    waves = np.array([u * a, v * b, w * rising, warmth * u * (0.6 * d - 0.8 * a)])
    series = np.fft.irfft(np.pad(waves, [(0, 0), (0, 0), (1, 0)]))
    series[0] += speed[:, np.newaxis]
    series[3] += celsius
    return series


def mounted(wind: FloatArray, tilt: float, yaw: float) -> FloatArray:
    """One sensor's `wind` in axes where it rises by `tilt` and blows `yaw` degrees left of x."""
    u, v, w, celsius = wind
    tilted = (u + 1j * w) * np.exp(1j * np.radians(tilt))
    level = (tilted.real + 1j * v) * np.exp(1j * np.radians(yaw))
    return np.array([level.real, level.imag, tilted.imag, celsius])
