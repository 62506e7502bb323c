"""Write the lab's synthetic record, data/lab/synthetic_masts.csv.gz. SOURCE.md has the truth."""

from pathlib import Path

import numpy as np
import pandas as pd

from windlib import profiles
from windlib._teaching import sonic

TARGET = Path(__file__).resolve().parent.parent / "data/lab/synthetic_masts.csv.gz"
RATE, DURATION, U_STAR, ROUGHNESS, SOURCE = 4, 1800, 0.5, 0.05, 250
# Height, and metres east and north.
SENSORS = {
    "5m": (5, 0, 0),
    "10m": (10, 0, 0),
    "20m": (20, 0, 0),
    "10m_2": (10, 14, 0),
    "10m_3": (10, 28, 4),
    "10m_4": (10, 2, 8),
    "10m_5": (10, 16, 10),
    "10m_6": (10, -12, 3),
}


def winds(rng: np.random.Generator) -> np.ndarray:
    """u, v, w and temperature, of shape (4, sensors, samples), with Kansas spectra and fluxes."""
    z, east, north = np.array(list(SENSORS.values()), float).T
    place = (east + 1j * north) * np.exp(-1j * np.radians(270 - SOURCE))
    speed = profiles.log_law(z, U_STAR, ROUGHNESS)
    # Time apart, as coherence sees it, and the delay of each sensor. Higher ones lead.
    scaled = np.stack([place.real, 8 * place.imag, 100 * np.log(z)], axis=-1) / speed[1]
    apart = np.linalg.norm(scaled - scaled[:, np.newaxis], axis=-1)
    delay = (place.real - 10 * np.log(z)) / speed[1]
    return sonic.winds(
        rng,
        DURATION,
        RATE,
        z=z,
        speed=speed,
        u_star=U_STAR,
        apart=apart,
        delay=delay,
        celsius=18,
        warmth=0.15,
    )


def logged(rng: np.random.Generator) -> pd.DataFrame:
    u, v, w, celsius = winds(rng)
    tilted = (u[0] + 1j * w[0]) * np.exp(1j * np.radians(3))
    u[0], w[0] = tilted.real, tilted.imag
    level = (u + 1j * v) * np.exp(1j * np.radians(270 - SOURCE))
    level[0, rng.choice(np.arange(2400, 2880), 12, replace=False)] += 25
    level[0, 4000:4003] = np.nan
    columns: dict[str, np.ndarray] = {}
    for i, name in enumerate(SENSORS):
        columns |= {f"u_{name} (m/s)": level[i].real, f"v_{name} (m/s)": level[i].imag}
        columns |= {f"w_{name} (m/s)": w[i], f"Ts_{name} (degC)": celsius[i]}
    time = pd.date_range("2024-05-14 10:00", periods=u.shape[1], freq="250ms", name="time")
    table = pd.DataFrame(columns, time).assign(diag_5m=0)
    table.loc[time[2400:2880], "diag_5m"] = 8
    return table.drop(time[6720:6800])


if __name__ == "__main__":
    packing = {"method": "gzip", "mtime": 0}
    table = logged(np.random.default_rng(0))
    table.to_csv(TARGET, float_format="%.2f", lineterminator="\n", compression=packing)
