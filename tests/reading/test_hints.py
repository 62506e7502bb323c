"""Following any hint gives the right values, pasted into Python or onto the command line."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from winds import Wind, table, zipped

import windlib
from windlib import cli


def plain(w, **more):
    return {"time": w.time, "speed": w.speed, "dir": w.direction} | more


def with_word(w, word):
    return table(plain(w)) + f"{w.time[-1] + w.time.freq},{word},200\n"


def set_back(w):
    return w.time.where(np.arange(len(w.time)) < 15, w.time - 6 * w.time.freq)


# Each makes a file that cannot be read as it is.
FAULTS = {
    "a cup of another name": lambda w: table(
        {"time": w.time, "Anemo, roof (kt)": w.knots, "Gust (kt)": 40, "dir": w.direction}
    ),
    "a cup and a vane of other names": lambda w: table(
        {"time": w.time, "Windstärke [kt]": w.knots, "Dir Dach": w.direction}
    ),
    "a name that a shell would expand": lambda w: table(
        {"time": w.time, "$wind, `roof`": w.speed, "dir": w.direction}
    ),
    "one speed in two units": lambda w: table(plain(w, speed_kt=w.knots)),
    "tens of degrees": lambda w: table(plain(w, dir=w.direction // 10)),
    "radians": lambda w: table(plain(w, dir=np.radians(w.direction))),
    "a unit in the title": lambda w: "Speeds in knots\n" + table(plain(w, speed=w.knots)),
    "a unit in the title, and radians": lambda w: (
        "In knots\n" + table(plain(w, speed=w.knots, dir=np.radians(w.direction)))
    ),
    "a word for a gap": lambda w: with_word(w, "no data"),
    "a code for a gap": lambda w: (
        table(plain(w)) + "".join(f"{w.time[-1] + i * w.time.freq},-1,200\n" for i in range(1, 9))
    ),
    "a clock of another name": lambda w: table(
        {"date": w.time.date, "HM": w.time.strftime("%H%M"), "speed": w.speed, "dir": w.direction}
    ),
    "a stamp of another name": lambda w: table(
        {"t0": w.time.strftime("%Y%j_%H%M"), "speed": w.speed, "dir": w.direction}
    ),
    "a stamp in digits": lambda w: table(plain(w, time=w.time.strftime("%y%m%d%H%M"))),
    "days as MATLAB counts them": lambda w: table(
        plain(w, time=w.time.to_julian_date() - 1721058.5)
    ),
    "Julian dates": lambda w: table(plain(w, time=w.time.to_julian_date())),
    "days of the year": lambda w: table(plain(w, time=73 + np.arange(len(w.u)) / 144)),
    "a clock of six digits": lambda w: table(plain(w, time=w.time.strftime("%H%M%S"))),
    "times as C writes them": lambda w: table(plain(w, time=w.time.strftime("%a %b %d %X %Y"))),
    "a unit spelt out in the title": lambda w: (
        "Wind in kilometres per hour\n" + table(plain(w, speed=3.6 * w.speed))
    ),
    "a speed called U": lambda w: table({"time": w.time, "U": w.speed, "dir": w.direction}),
    "stamps of half hours": lambda w: table(plain(w, time=w.time.floor("30min"))),
    "a clock set back": lambda w: table(plain(w, time=set_back(w))),
    "a row sent twice": lambda w: (
        table(plain(w)) + f"{w.time[3]},{w.speed[3] + 1e-9},{w.direction[3]}\n"
    ),
    "two files in an archive": lambda w: zipped(
        {"a b.csv": table(plain(w)), "c.csv": table(plain(w))}
    ),
    "sensors that take turns": lambda w: (
        pd.concat(pd.DataFrame(plain(w, id=i)) for i in "xy")
        .sort_values(["time", "id"])
        .to_csv(index=False)
    ),
}


def advice(message):
    """The hints in a message, each cut where its explanation starts."""
    assert ". To settle it, pass " in message, message
    hints = message.strip().partition(". To settle it, pass ")[2].split("; or ")
    return [re.split(r" (?:if|to|or else) ", hint)[0] for hint in hints]


def follow_in_python(path, options, depth=0):
    try:
        yield windlib.read(path, **options)
    except ValueError as error:
        assert depth < 2, error
        for hint in advice(str(error)):
            yield from follow_in_python(path, options | eval(f"dict({hint})"), depth + 1)
    else:
        assert depth


def follow_in_a_shell(command, capsys, depth=0):
    status, (out, error) = cli.main(command), capsys.readouterr()
    if status == 0:
        yield json.loads(out)
    for hint in advice(error) if status else []:
        assert depth < 2, error
        yield from follow_in_a_shell([*command, *shlex.split(hint)], capsys, depth + 1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("fault", FAULTS)
def test_every_hint_gives_the_right_values_and_all_rows(tmp_path, capsys, fault, seed):
    wind = Wind(seed, rows=24 + 12 * seed)
    content = FAULTS[fault](wind)
    (path := tmp_path / "a").write_bytes(content.encode() if isinstance(content, str) else content)
    records = list(follow_in_python(path, {}))
    summaries = list(follow_in_a_shell(["summary", str(path), "--json"], capsys))
    assert len(records) == len(summaries) > 0
    for record, summary in zip(records, summaries, strict=True):
        data = record.sensor().data[record.sensor().valid]
        np.testing.assert_allclose(data[["u", "v"]].T, [wind.u, wind.v], atol=1e-6)
        assert summary["n_samples"] == len(wind.u)
        assert summary["scalar_speed"] == pytest.approx(wind.speed.mean())
        assert (record.sampling_rate, summary["sampling_rate"]) == pytest.approx([1 / 600] * 2)


@pytest.mark.parametrize("seed", range(10))
def test_the_rate_that_is_offered_for_rounded_stamps_is_the_true_one(tmp_path, seed):
    rng = np.random.default_rng(seed)
    rate, rows = rng.choice([16, 20, 25]), rng.integers(60, 200)
    seconds = 1000 + (np.arange(rows) - rng.integers(20, 50)) / rate
    (tmp_path / "a").write_text(
        table({"time": [f"{s:.5g}" for s in seconds], "speed": rng.random(rows)})
    )
    (record,) = follow_in_python(tmp_path / "a", {})
    assert (record.sampling_rate, len(record.data)) == (rate, rows)


@pytest.mark.parametrize("names", ["時刻,風の速さ", "time,speed [米毎時]"])
def test_an_encoding_is_asked_for_only_if_it_was_guessed(read, names):
    text = f"{names}\n2020-01-01 10:00,3\n2020-01-01 10:10,5\n"
    with pytest.raises(ValueError, match="encoding=NAME"):
        read(text.encode("euc_jp"))
    with pytest.raises(ValueError) as error:
        read(text.encode())
    assert "encoding=" not in str(error.value)


W = Wind(rows=144)


@pytest.mark.parametrize(
    ("columns", "harm"),
    [
        (plain(W, time="2031-03-14"), "repeated"),
        (plain(W, time=W.time[np.random.default_rng(0).integers(0, 144, 144)]), "repeated"),
        (plain(W, speed=[f"{s}?" for s in W.knots]), "fill_values"),
        (plain(W, dir=np.resize(["poniente", "levante"], 144)), "fill_values"),
        (plain(W, speed=W.speed * 1000), 'units="|"m/s"|\'cm/s|fill_values'),
        ({"time": W.time, "wind gust": W.speed, "u_star": 1, "wind chill": 3}, '": "'),
        ({"time": W.time, "u_rot": W.speed, "v_rot": 0}, '": "'),
    ],
    ids=["one date", "many repeats", "marked values", "words", "mm/s", "no mean", "rotated"],
)
def test_advice_that_would_do_harm_is_not_given(read, columns, harm):
    with pytest.raises(ValueError) as error:
        read(table(columns))
    assert not re.search(harm, str(error.value).partition("To settle it")[2])
