"""What a reader does with a page's explorers and votes."""

import re

from playwright.sync_api import expect

TICKS_FIT = """rows => rows.every(row => {
    const boxes = [...row.children].filter(tick => tick.firstChild).map(tick => {
        const range = document.createRange();
        range.selectNodeContents(tick);
        return range.getBoundingClientRect();
    });
    const lefts = [...boxes.map(box => box.left), innerWidth];
    return lefts[0] >= 0 && boxes.every((box, i) => box.right + 2 <= lefts[i + 1]);
})"""


def picture(explorer):
    """The frame on show, once it is decoded. A frame's name is the hash of its content."""
    return explorer.locator("img").evaluate("i => i.decode().then(() => i.currentSrc)")


def check_sliders(page, specs):
    assert page.locator(".wl-explorer").count() == len(specs) >= 3
    for explorer, spec in zip(page.locator(".wl-explorer").all(), specs, strict=True):
        for control in spec["sliders"]:
            slider = explorer.get_by_role("slider", name=control["label"], exact=True)
            slider.press("Home")
            seen, row = [picture(explorer)], slider.locator("..")
            assert row.locator(".wl-ticks > *").count() == len(control["texts"])
            assert row.locator("button:visible").count() == control["play"]
            height = row.bounding_box()["height"]
            for text in control["texts"][1:]:
                slider.press("ArrowRight")
                expect(slider).to_have_attribute("aria-valuetext", text)
                assert row.bounding_box()["height"] == height, f"{text} moves the figure"
                seen.append(picture(explorer))
            assert len(set(seen)) == len(control["texts"]), control["label"]
        # With every slider at its end, only the last one steps back to the frame before.
        expect(explorer.locator(".wl-readout")).to_have_text(spec["readouts"][-1])
        slider.press("ArrowLeft")
        expect(explorer.locator(".wl-readout")).to_have_text(spec["readouts"][-2])


def check_sliders_on_a_phone(page):
    assert page.locator(".wl-ticks").evaluate_all(TICKS_FIT)
    for explorer in page.locator(".wl-explorer").all():
        for slider in explorer.locator("input").all():
            picture(explorer)
            before, box = explorer.locator("img").screenshot(), slider.bounding_box()
            assert box["height"] >= 24
            assert box["x"] + box["width"] <= 390
            x = box["width"] - 4 if slider.input_value() == "0" else 4
            slider.tap(position={"x": x, "y": box["height"] / 2})
            picture(explorer)
            assert explorer.locator("img").screenshot() != before


def check_play(page):
    """On Ishizaki's page, just loaded: its first slider runs through 0, 2, 4, 6 and 8 s."""
    explorer = page.locator(".wl-explorer").first
    button, time, readout = (explorer.locator(s).first for s in ("button", "input", ".wl-readout"))
    expect(time).to_have_value("0")
    expect(button).to_have_accessible_name("Play: Time")
    button.click()
    expect(button).to_have_accessible_name("Pause: Time")
    expect(readout).to_have_attribute("aria-live", "off")
    expect(time).to_have_value(re.compile("[234]"))
    button.press("Enter")
    expect(readout).to_have_attribute("aria-live", "polite")

    page.emulate_media(reduced_motion="reduce")
    expect(button).to_have_accessible_name("Step: Time")
    time.press("End")
    button.press("Enter")
    page.wait_for_timeout(1000)  # longer than a frame lasts
    assert time.input_value() == "0"


def check_votes(page, notebook):
    """With the keyboard, get the first vote right, the second wrong, and pass on the third."""
    answers = [cell.source for cell in notebook.cells if "answer" in cell.metadata.get("tags", [])]
    assert page.locator(".wl-vote").count() == len(answers) >= 3
    for number, outcome in enumerate(["which is right", "which is not right", None]):
        vote, answer = page.locator(".wl-vote").nth(number), page.locator(".wl-answer").nth(number)
        right = re.search(r"\([a-d]\)", answers[number])[0]
        answer.locator("summary").press("Enter")
        expect(answer.locator("strong").first).to_be_hidden()
        expect(vote.locator("input").first).to_be_focused()
        if outcome:
            option = f"[value='{right}']" if number == 0 else f"input:not([value='{right}'])"
            vote.locator(option).first.press("Space")
        vote.locator("button", has_text="Commit" if outcome else "know").press("Enter")
        expect(vote.locator("input").first).to_be_disabled()
        expect(vote.locator(".wl-right")).to_have_count(0)  # the slider may tell first
        answer.locator("summary").press("Enter")
        expect(answer.locator("strong").first).to_be_visible()
        expect(answer.locator(".wl-outcome")).to_have_text(re.compile(outcome or "^$"))
        expect(vote.locator(".wl-right strong")).to_have_text(right)
