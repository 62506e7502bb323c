"""Answers as students type them are read rightly or refused."""

import pytest

from windlib._teaching import answers


def sheet(assignment, *lines):
    head = f"format: windlib-answers 1\nstudent: AAAA-BBBB\nassignment: {assignment}\n"
    (found,) = answers.read(head + "\n".join(lines))
    return found


@pytest.mark.parametrize(
    ("assignment", "line", "value"),
    [
        ("fluxes", "mean_speed [m/s]: 4,75", 4.75),
        ("fluxes", "Mean speed = 4.75 m s⁻¹  # after rotation", 4.75),
        ("fluxes", "mean_speed [m/s]: 18 km/h", 5),
        ("fluxes", "mean_speed [km/h]: 18", 5),
        ("fluxes", "mean_speed: 3600 knots", 1852),
        ("fluxes", "ｍｅａｎ＿ｓｐｅｅｄ：４．７５　ｍ／ｓ", 4.75),
        ("fluxes", '"mean_speed [m/s]:";"4,75";m/s;;', 4.75),
        ("fluxes", "mean_speed\t4.75 ± 0.2 m/s", 4.75),
        ("fluxes", "mean_speed:,5", 5),
        ("fluxes", "mean_speed: 4,751", 4.751),
        ("fluxes", "1. mean_speed: np.float64(4.75)", 4.75),
        ("fluxes", "direction: 245°", 245),
        ("fluxes", "heat_flux: −44,7 W/m²", -44.7),
        ("fluxes", "heat_flux: – 44.7", -44.7),
        ("fluxes", "heat_flux -44.7", -44.7),
        ("fluxes", "heat_flux: 0.1 K m/s", 120),
        ("fluxes", "obukhov_length: -1 234,5", -1234.5),
        ("spectra", "dissipation: 4,5×10⁻² m²/s³", 0.045),
        ("spectra", "dissipation: 4.5 * 10^-2", 0.045),
        ("spectra", "dissipation: 0,045", 0.045),
        ("spectra", "kolmogorov_length [mm]: 5E-4 m", 0.5),
        ("spectra", "delay: 350 ms", 0.35),
        ("load", "intensity: 18 %", 0.18),
        ("load", "roughness_length: 3 cm", 0.03),
        ("load", "peak_moment: 1,234", 1234),
        ("load", "peak_moment: 123,456", 123.456),
        ("load", "peak_moment: 1,234 MN·m", 1234),
        ("load", "peak_moment: 1,234,500 Nm", 1234.5),
        ("load", "peak_moment: 1.234,5", 1234.5),
        ("load", "peak_moment: 1,234.5 kN m", 1234.5),
    ],
)
def test_values(assignment, line, value):
    assert list(sheet(assignment, line).values.values()) == [pytest.approx(value)]


def test_a_doubtful_mark_is_never_read_silently():
    assert sheet("load", "peak_moment: 1,234").notes == [
        'peak_moment: "1,234" was read as 1234 kN m.'
    ]
    assert sheet("load", "peak_moment: 1.234").values["peak_moment"] == 1.234
    assert sheet("load", "peak_moment: 1.234", "intensity: 0,18").values["peak_moment"] == 1234
    assert "could be 9.5 or 9500" in sheet("load", "peak_moment: 9,500").refused["peak_moment"]


@pytest.mark.parametrize(
    "typed",
    [
        *(f": {value}" for value in ("4.7 or 5.2", "4-5", "4 7", "4.7.1", "4,7,1", "1/2", "½")),
        *(f": {value}" for value in ("nan", "inf", "1e999", "four", "4 K", "4 m/s²", "4 m", "4%")),
        *(": 4 0.1 m/s", ": 10²", ": ,5", " - 4.7", ": 4\nmean_speed: 5", " [mm]: 4"),
        ": __import__('os').getcwd()",
    ],
)
def test_a_refusal_costs_that_answer_alone(typed):
    found = sheet("fluxes", f"mean_speed{typed}", "tilt: 3")
    assert (list(found.refused), found.values) == (["mean_speed"], {"tilt": 3})


def test_blanks_and_misspelt_names():
    found = sheet("fluxes", "mean_speed [m/s]: ", "tilt: ...", "sigma_v: 0.8")
    assert (found.values, found.refused) == ({}, {})
    assert found.notes == ['"sigma_v" is not a question of this assignment.']


@pytest.mark.parametrize("line", ["u*: 0.47", "σ_u = 1,2 m/s", "mean_speed [m/s]:\n7.76"])
def test_a_number_without_its_question_is_reported(line):
    found = sheet("fluxes", line)
    assert not found.values
    assert found.notes == [f'"{line.splitlines()[-1]}" does not start with the name of a question.']


def test_a_refusal_blames_the_label_if_the_number_is_sound():
    assert "labelled [u*]" in str(sheet("fluxes", "friction velocity (u*): 0.47").refused)


def test_pasted_files_newer_files_and_other_files():
    one = "format: windlib-answers {}\nassignment: {}\nmean_speed: 4\n"
    first, second = answers.read(one.format(1, "spectra") + one.format(2, "fluxes"))
    assert (first.assignment, first.values) == ("spectra", {"mean_speed": 4})
    assert "version 2" in second.problem
    assert not second.values
    assert answers.read("Dear professor,\nmean speed: 4\n") == []
