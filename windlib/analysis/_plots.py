"""The report's figures of the site itself. Each returns its caption, or raises why it cannot."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from windlib import spectra
from windlib._arrays import FloatArray
from windlib._style import COLORS
from windlib.analysis._findings import CENTRES, EAST, NEUTRAL, Findings
from windlib.analysis._statistics import STEADY

AIR = {
    "unstable": (COLORS.red, "^"),
    "near neutral": (COLORS.green, "o"),
    "stable": (COLORS.blue, "v"),
    "stability not known": (COLORS.grey, "s"),
}


class Lacking(Exception):
    """The records do not hold what a figure needs."""


def column(table: pd.DataFrame, name: str) -> "pd.Series[float]":
    return table.reindex(columns=[name])[name].astype(float)


def dots(ax: Axes, x: "pd.Series[float]", y: "pd.Series[float]", zeta: "pd.Series[float]") -> int:
    """The user's periods, by stability. Returns how many there are."""
    known = np.isfinite(x) & np.isfinite(y)
    classes = [zeta < -NEUTRAL, zeta.abs() <= NEUTRAL, zeta > NEUTRAL, zeta.isna()]
    size = 5 if known.sum() < 200 else 2.5
    for (label, (color, marker)), chosen in zip(AIR.items(), classes, strict=True):
        if (shown := known & chosen).any():
            label = "your periods" if zeta[known].isna().all() else label
            ax.plot(x[shown], y[shown], marker, color=color, ms=size, mew=0, alpha=0.7, label=label)
    return int(known.sum())


def quartiles(curves: list[FloatArray]) -> pd.DataFrame:
    """By bin, where a third of the periods reach it."""
    table = pd.DataFrame(curves, columns=CENTRES)
    return table.loc[:, 3 * table.count() >= len(table)].quantile([0.25, 0.5, 0.75]).T


def plain_logs(ax: Axes, which: str = "xy") -> None:
    """Logarithmic axes with few, plain labels."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        axis = getattr(ax, f"{name}axis")
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
        ax.minorticks_off()


def daily_cycle(fig: Figure, own: pd.DataFrame, _: Findings) -> str:
    dated = own[[isinstance(start, pd.Timestamp) for start in own.start]]
    if len(dated):
        own, x = dated, pd.Series([t.hour + t.minute / 60 for t in dated.start], dated.index)
    else:
        x = pd.Series(np.arange(1.0, len(own) + 1), own.index)
    labels = {
        "scalar_speed": "speed (m/s)",
        "friction_velocity": "u* (m/s)",
        "heat_flux": "heat flux (K m/s)",
        "tke": "kinetic energy (m²/s²)",
        "intensity": "intensity",
        "temperature": "temperature (K)",
    }
    names = [name for name in labels if column(own, name).count()][:4]
    fig.set_figheight(0.5 + 2 * ((len(names) + 1) // 2))
    for number, name in enumerate(names):
        ax = fig.add_subplot((len(names) + 1) // 2, min(2, len(names)), number + 1)
        ax.plot(
            x, own[name], "o", color=COLORS.blue, ms=4 if len(own) < 200 else 2, mew=0, alpha=0.6
        )
        ax.set(ylabel=labels[name], xlabel="hour" if len(dated) else "period, in order")
        if len(dated) and np.ptp(x) >= 3:  # a shorter record would be one speck in a day
            hourly = own[name].groupby(x // 1).median().reindex(np.arange(24.0))
            ax.plot(hourly.index + 0.25, hourly, color=COLORS.black)
            ax.set(xlim=(-0.5, 24), xticks=range(0, 25, 6))
        else:
            ax.xaxis.set_major_locator(MaxNLocator(4, integer=not len(dated), min_n_ticks=1))
    if len(dated):
        median = ", and each hour's median" * bool(np.ptp(x) >= 3)
        return f"Each period at the hour of its start, by the logger's clock{median}."
    return (
        "The files give no time of day, so the periods stand in their order. If the time is in the "
        "files' names, pass --name-format."
    )


def wind_rose(fig: Figure, own: pd.DataFrame, findings: Findings) -> str:
    rows = own[column(own, "direction").notna()]
    if rows.empty:
        raise Lacking("There is no direction.")
    north = bool((rows["axes"] == "compass").any())
    rows = rows[(rows["axes"] == "compass") == north]
    edges = MaxNLocator(4).tick_values(0, rows.scalar_speed.max() * 1.001)
    sectors = np.arange(17) * 22.5
    counts = np.histogram2d((rows.direction + 11.25) % 360, rows.scalar_speed, [sectors, edges])[0]
    ax = fig.add_subplot(projection="polar")
    assert isinstance(ax, PolarAxes)
    ax.set(theta_zero_location="N", theta_direction=-1)
    share = 100 * counts / len(rows)
    shades = ["#C6DBEF", "#6BAED6", "#2171B5", "#08306B", COLORS.black]
    for i, shade in zip(range(len(edges) - 1), shades, strict=False):
        label, below = f"{edges[i]:g} to {edges[i + 1]:g}", share[:, :i].sum(axis=1)
        ax.bar(np.radians(sectors[:-1]), share[:, i], 0.36, below, color=shade, label=label)
    ax.set_thetagrids(range(0, 360, 90), list("NESW") if north else ["v", "u", "−v", "−u"])
    ax.yaxis.set_major_locator(MaxNLocator(3))
    ax.yaxis.set_major_formatter("{x:g} %")
    ax.set_rlabel_position(
        22.5 * np.convolve(np.tile(share.sum(1), 2), [1, 1, 1])[2:18].argmin() + 22.5
    )
    fig.legend(loc="outside right center", title="speed (m/s)")
    text = "The share of periods by where the wind comes from."
    if not north:
        return f"{text} These are the instrument's axes; for north, pass --north-offset."
    if any(note.text.startswith(EAST) for note in findings.notes):
        return f"{text} It assumes that u points east and v north; if not, pass --north-offset."
    return text


def _lacking(table: pd.DataFrame, what: str) -> Lacking:
    height = ", and the height (--heights)" * bool(table.height.isna().all())
    return Lacking(f"This needs {what}{height}.")


def kansas(fig: Figure, table: pd.DataFrame, findings: Findings) -> str:
    if not findings.kansas:
        raise _lacking(table, "samples of all three components")
    axes = fig.subplots(1, 3, sharex=True, sharey=True)
    for ax, name in zip(axes, "uvw", strict=True):
        ax.plot(CENTRES, spectra.kansas(CENTRES, name), color=COLORS.black, label="Kansas")
        for air, (color, marker) in AIR.items():
            if curves := findings.kansas.get((name, air)):
                middle, label = quartiles(curves)[0.5], f"{air} ({len(curves)})"
                ax.plot(middle.index, middle, marker, color=color, ms=4, mew=0, label=label)
        plain_logs(ax)
        ax.set(title=name, xlabel="nz/U", xlim=(3e-4, 100), ylim=(1e-3, 20), xticks=[1e-3, 0.1, 10])
    axes[0].set_ylabel("nS/u*²")
    fig.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, columnspacing=0.6
    )
    return (
        "Median spectra, with the number of periods, and the neutral curves of the Kansas "
        f"experiment. Near neutral is |z/L| up to {NEUTRAL}. Unstable air adds energy at the left. "
        "A rise at the far right is noise or aliasing."
    )


def similarity(fig: Figure, table: pd.DataFrame, _: Findings) -> str:
    zeta, ratio = table.z_over_L, table.sigma_w / table.friction_velocity
    if not (known := np.isfinite(zeta) & np.isfinite(ratio)).any():
        raise _lacking(table, "samples of all three components and of the temperature")
    tests = [column(table, f"nonstationarity_{flux}") for flux in ("momentum", "heat")]
    steady = (tests[0] <= STEADY) & (tests[1] <= STEADY)
    ax = fig.subplots()
    line = np.sinh(np.linspace(-6, 5.3, 200)) / 20
    ax.plot(line, 1.25 * np.cbrt(1 - 3 * line.clip(max=0)), color=COLORS.black, label="similarity")
    size = 5 if known.sum() < 200 else 2.5
    for chosen, label, face in [(~steady, "not steady", "none"), (steady, "steady", COLORS.blue)]:
        ax.plot(zeta[chosen], ratio[chosen], "o", ms=size, color=COLORS.blue, mfc=face, label=label)
    ax.set_xscale("symlog", linthresh=0.1, linscale=0.5)
    ax.set(xlim=(-10, 5), ylim=(0, 5), xlabel="z/L", ylabel="σw/u*")
    ax.set_xticks([-10, -1, -0.1, 0, 0.1, 1], ["−10", "−1", "−0.1", "0", "0.1", "1"])
    ax.legend(loc="upper right")
    outside = int((known & ~(zeta.between(-10, 5) & (ratio <= 5))).sum())
    return (
        "Monin–Obukhov similarity puts every flat site on one curve. The usual one is 1.25 (1 − 3 "
        "z/L)^(1/3) in unstable air, and about 1.25 in stable air."
    ) + f" Outside the frame: {outside}." * bool(outside)
