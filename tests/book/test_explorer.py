import numpy as np
import pytest

from windlib.book import Slider, _display, _explorer, explore

SLIDERS = {"a": Slider("A", [1, 2, 3], start=2, unit="m"), "b": Slider("B", [10, 20], 10, "°")}
TEXTS = {"caption": "Caption.", "source": "theory", "alt": 'A "line".'}


def draw(fig, a, b):
    ax = fig.subplots()
    ax.plot([a, b])
    ax.set(xlim=(0, 1), ylim=(0, 20))
    return f"{a} < {b}"


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(
        _display, "display", lambda data, **options: outputs.append((data, options))
    )
    monkeypatch.setattr(_explorer, "display", outputs.append)
    monkeypatch.delenv(_explorer.MODE, raising=False)
    return outputs


def test_widgets_redraw_and_keep_text_as_text(shown):
    explore(draw, SLIDERS, **TEXTS)
    first, _, view = shown[0].children
    assert (first.description, first.value) == ("A", "2 m")
    picture, readout = view.value.split("<p>")
    assert readout == "2 &lt; 10</p>"
    assert 'alt="A &quot;line&quot;."' in picture
    first.index = 2
    assert view.value.endswith("3 &lt; 10</p>")
    assert not view.value.startswith(picture)


def test_only_the_widgets_have_the_fine_positions_and_draw_none_ahead(shown, monkeypatch):
    drawn = []
    sliders = {**SLIDERS, "a": Slider("A", [1, 2, 3], 2, "m", fine=np.arange(2, 7) / 2)}
    explore(lambda fig, a, b: drawn.append(a) or draw(fig, a, b), sliders, **TEXTS)
    first, _, view = shown[0].children
    assert set(drawn) == {2}
    first.index += 1
    assert view.value.endswith("2.5 &lt; 10</p>")
    monkeypatch.setenv(_explorer.MODE, "check")
    explore(draw, sliders, **TEXTS)
    assert shown[2][0][_display.MIME]["sliders"][0]["texts"] == ["1 m", "2 m", "3 m"]


def test_a_drawing_that_knows_only_the_grid_fails_the_check(shown, monkeypatch):
    monkeypatch.setenv(_explorer.MODE, "check")
    slider = Slider("A", [1, 2], 2, "m", fine=[1, 1.5, 2])
    with pytest.raises(KeyError, match=r"1\.5"):
        explore(lambda fig, a: draw(fig, {1: 5, 2: 7}[a], 10), {"a": slider}, **TEXTS)


def test_play_takes_one_step_however_many_ticks_a_redraw_took(shown):
    explore(draw, {**SLIDERS, "a": Slider("A", [1, 2, 3], 2, "m", play=True)}, **TEXTS)
    play, slider = shown[0].children[0].children
    assert not play.playing
    seen = []
    for state in [(True, 5), (True, 12), (False, 14), (False, 0)]:  # two ticks, pause, stop
        play.playing, play.value = state
        seen.append(slider.value)
    assert seen == ["3 m", "1 m", "1 m", "2 m"]


def test_a_failing_widget_takes_its_old_picture_down(shown):
    explore(lambda fig, a, b: draw(fig, a, b + 0 / (a - 3)), SLIDERS, **TEXTS)
    first, _, view = shown[0].children
    with pytest.raises(ZeroDivisionError):
        first.index = 2
    assert "ZeroDivisionError" in view.value
    assert "<img" not in view.value


def test_frames_cover_the_grid_with_the_last_slider_fastest(shown, monkeypatch):
    monkeypatch.setenv(_explorer.MODE, "frames")
    explore(draw, SLIDERS, **TEXTS)
    data, options = shown[0]
    assert data[_display.MIME]["readouts"] == [f"{a} < {b}" for a in (1, 2, 3) for b in (10, 20)]
    assert len(set(options["metadata"]["frames"])) == 6


def test_axes_that_jump_are_an_error(shown, monkeypatch):
    monkeypatch.setenv(_explorer.MODE, "check")
    with pytest.raises(ValueError, match="axes jump"):
        explore(lambda fig, a, b: str(fig.subplots().plot([a, b])), SLIDERS, **TEXTS)


def test_a_longer_label_does_not_move_the_axes():
    def titled(fig, a, b):
        readout = draw(fig, a, b)
        fig.axes[0].set_title("title\n" * a)
        return readout

    frames = _explorer._Frames(titled, SLIDERS, height=3)
    places = []
    for index in (0, 2):
        fig, _ = frames.at([index, 0])
        fig.draw_without_rendering()
        places.append(fig.axes[0].get_position().bounds)
    assert places[0] == places[1]


def test_a_frame_keeps_nothing_of_the_one_before():
    def crowded(fig, a, b):
        readout = draw(fig, a, b)
        fig.suptitle(readout)
        fig.legend([readout], loc="outside lower center")
        fig.colorbar(fig.axes[0].scatter([0.5], [a], c=[a], vmin=0, vmax=3))
        return readout

    used, fresh = (_explorer._Frames(crowded, SLIDERS, height=3) for _ in range(2))
    other = _explorer.encode(used.at([0, 1])[0], "png")
    pictures = [_explorer.encode(frames.at([2, 0])[0], "png") for frames in (used, fresh)]
    assert other != pictures[0] == pictures[1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Slider("A", [1, 2], start=3, unit=""), "start"),
        (lambda: Slider("A", [1, 1], start=1, unit=""), "values"),
        (lambda: Slider("A", [1, 2], start=1, unit="", fine=[1, 1.5]), "fine"),
        (lambda: Slider("A", [1, 2], start=1, unit="", fine=[2, 1.5, 1]), "fine"),
        (lambda: explore(lambda fig, a, b: None, SLIDERS, **TEXTS), "draw must return"),
        (lambda: explore(draw, SLIDERS, **{**TEXTS, "source": "real"}), "source"),
        (lambda: explore(draw, SLIDERS, **{**TEXTS, "alt": ""}), "alt"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
