"""The page "Your own wind": its Python here, and the page itself with real Pyodide."""

import io
import json
import shutil

import lite_driver as lite
import pandas as pd
import pyodide_copy
import pytest
from browsing import HTML, check_axe
from playwright.sync_api import expect
from sphinx.errors import SphinxError
from windlite import own, pages, pyodide

from windlib.reading._options import Options

NO_CLOCK = "speed,direction\n" + "4,90\n6,90\n" * 300
MARKUP = "<img src=x onerror=alert(1)>"


def run(tmp_path, files, **settings):
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return own.run([str(tmp_path / name) for name in files], settings, "https://example.org/")


def test_every_argument_that_a_hint_can_name_has_a_field():
    assert set(vars(Options())) - {"services"} <= set(own.SETTINGS)
    assert all(f'name="{name}"' in pages.form() for name in own.SETTINGS)


def test_files_with_one_fault_ask_once_and_the_answer_settles_it(tmp_path):
    files = {"a.csv": NO_CLOCK, "b.csv": NO_CLOCK}
    (fault,) = run(tmp_path, files)["faults"]
    assert len(fault["files"]) == 2
    assert fault["hints"][0]["fields"] == [
        {"setting": "rate", "key": "", "value": "", "placeholder": "hz"}
    ]
    result = run(tmp_path, files, rate="0,5", units="km/h", minutes=" 20 ")
    assert (result["faults"], result["warnings"]) == ([], [])
    speeds = pd.read_csv(io.StringIO(result["table"])).scalar_speed
    assert speeds.tolist() == pytest.approx([5 / 3.6] * 2)


def test_an_unclear_date_offers_both_orders(tmp_path):
    files = {"a.csv": "time,speed (m/s)\n01/02/2020 10:00,3\n01/02/2020 10:10,4\n"}
    (fault,) = run(tmp_path, files)["faults"]
    starts = set()
    for (field,) in (hint["fields"] for hint in fault["hints"]):
        table = run(tmp_path, files, **{field["setting"]: field["value"]})["table"]
        starts.add(pd.read_csv(io.StringIO(table)).start[0][:10])
    assert starts == {"2020-01-02", "2020-02-01"}


def test_garbled_names_ask_for_the_encoding(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(
        "時刻,風速,風向\n2020-01-01 10:00,3,90\n2020-01-01 10:10,5,90\n".encode("euc_jp")
    )
    (fault,) = own.run([str(path)], {}, "")["faults"]
    assert fault["hints"][-1]["fields"][0]["setting"] == "encoding"
    assert own.run([str(path)], {"encoding": "euc_jp"}, "")["rows"] == 1


def test_advice_names_a_field_and_no_flag(tmp_path):
    result = run(tmp_path, {"a.csv": "u,v\n" + "4,1\n6,-1\n" * 900}, rate="1")
    assert "fill in “Units”" in result["warnings"][0]
    assert "fill in “Bearing of the u axis”" in result["report"]
    assert "pass --" not in json.dumps(result)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rate": "fast"}, "Rows per second: 'fast' is no number"),
        ({"heights": "1,000"}, "Heights in metres: '1,000' must give numbers"),
        ({"columns": "--help"}, "Columns: '--help' must be KEY=VALUE"),
        ({"rate": "-1"}, "rate must be a positive number"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, settings, message):
    assert message in run(tmp_path, {"a.csv": NO_CLOCK}, **settings)["error"]


def test_a_folder_that_is_no_pyodide_is_refused(tmp_path):
    with pytest.raises(SphinxError, match=r"pyodide\.mjs is missing"):
        pyodide.files(tmp_path)
    for name in pyodide.RUNTIME:
        lite.put(tmp_path / "pyodide" / name, 'version = "0.1"')
    with pytest.raises(SphinxError, match=r"Name .*pyodide instead"):
        pyodide.files(tmp_path)
    with pytest.raises(SphinxError, match="another version"):
        pyodide.files(tmp_path / "pyodide")


@pytest.mark.slow
def test_a_damaged_copy_of_pyodide_is_refused(tmp_path):
    for path in pyodide.files(pyodide_copy.folder()):
        shutil.copy(path, tmp_path)
    next(tmp_path.glob("numpy*")).write_bytes(b"cut short")
    with pytest.raises(SphinxError, match=r"numpy.* wrong checksum"):
        pyodide.files(tmp_path)


def downloaded_table(page):
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the table").click()
    return pd.read_csv(download.value.path())


@pytest.mark.slow
@pytest.mark.browser
def test_the_page_in_a_classroom_without_a_network(browser, sites, tmp_path):
    (python := tmp_path / "html/lite/python").mkdir(parents=True)
    pyodide.provide(python, pyodide_copy.folder())
    with lite.Overlay(HTML.parent, tmp_path) as server, browser.new_page() as page:
        status, report = page.locator("#wl-own [role=status]"), page.frame_locator("iframe")
        page.goto(f"{server.address}html/book/own.html")
        with (tmp_path / "large.dat").open("wb") as large:
            large.truncate((pages.LIMIT + 1) * 10**6)
        page.set_input_files("[type=file]", tmp_path / "large.dat")
        expect(status).to_contain_text(f"takes {pages.LIMIT} MB")
        assert not any("/lite/" in path for path in server.requests)

        page.get_by_role("button", name="A sonic").click()
        expect(status).to_contain_text("a table of 2 rows", timeout=lite.LONG)
        assert downloaded_table(page).vector_speed[0] == pytest.approx(1.479, abs=5e-4)
        expect(report.locator("img").first).to_be_visible()
        chapter = report.get_by_role("link", name="Read the chapter").first.get_attribute("href")
        assert page.request.get(chapter).ok
        with page.expect_download():
            report.get_by_role("link", name="periods.csv").click()
        server.requests.clear()

        page.evaluate(
            """texts => {
                const dataTransfer = new DataTransfer();
                for (const [name, text] of texts) dataTransfer.items.add(new File([text], name));
                document.querySelector(".wl-drop").dispatchEvent(
                    new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
            }""",
            [[f"{MARKUP}.csv", NO_CLOCK]] * 2,
        )
        expect(status).to_contain_text("2 files not read", timeout=lite.LONG)
        faults = page.locator(".wl-faults")
        expect(faults).to_contain_text(MARKUP)
        check_axe(page)
        faults.get_by_label("Rows per second").fill("0.5")
        faults.get_by_role("button", name="Use this").first.click()
        expect(status).to_contain_text("a table of 2 rows", timeout=lite.LONG)
        table = downloaded_table(page)
        assert table.scalar_speed.tolist() == [5, 5]
        assert table.height.isna().all()  # the example's height is not carried over
        expect(faults).to_contain_text("m/s is assumed")
        expect(page.locator("img[src=x]")).to_have_count(0)
        expect(report.locator("img[src=x]")).to_have_count(0)

        page.get_by_role("button", name="A month on a mast").click()
        expect(status).to_contain_text("Results for a month", timeout=lite.LONG)
        assert set(downloaded_table(page).height) >= {40, 60, 80}
        assert server.requests == []  # so no data left, since no other host can be reached


@pytest.mark.slow
@pytest.mark.browser
def test_a_failed_download_is_explained(browser, sites, tmp_path):
    with lite.site(tmp_path) as (server, _), browser.new_page() as page:
        status, example = page.locator("#wl-own [role=status]"), page.locator("[value=mast]")
        page.goto(f"{server.address}html/book/own.html")
        lite.put(tmp_path / next(pyodide_copy.folder().glob("six*")).name, "another file")
        example.click()
        expect(status).to_contain_text("wrong checksum", timeout=lite.LONG)
        page.route("**/pyodide-lock.json", lambda route: route.abort())
        example.click()
        expect(status).to_contain_text("does not answer")
