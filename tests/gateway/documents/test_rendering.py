import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from PIL import Image

from ccgd.errors import InputError
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.documents import excel, look
from ccgd.gateway.documents.curves import curve
from ccgd.gateway.documents.html import as_html
from ccgd.gateway.documents.logo import read_logo
from ccgd.gateway.documents.masking import masked
from ccgd.gateway.documents.model import Chart, Column, Document, Moment, Section, Table
from ccgd.gateway.documents.pdf import as_pdf
from ccgd.gateway.documents.terminal import as_text
from ccgd.gateway.documents.words import label
from ccgd.gateway.reasons.record import LosesMember
from ccgd.tables.times import DAY_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase
from tests.support.journals import NOON_US
from tests.support.tools import need

NAME = "<b>=1+1 & {x}"
SPAN = NOON_US, NOON_US + 2 * DAY_US


def table(keys, *rows):
    return Table("hours", label("hours"), [Column(key, label(key)) for key in keys], rows)


def document(*parts):
    return Document("d", label("report"), "Site", "Subject", Verdict.BREACH, *SPAN, parts=parts)


def rendered(form, document, folder):
    if form == "pdf":
        command = [need("pdftotext"), "-raw", "-", "-"]
        return subprocess.check_output(command, input=as_pdf(document, "es")).decode()
    if form == "xlsx":
        excel.write_excel(folder / "d.xlsx", document, "es")
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(folder / "d.xlsx")])
    if form == "html":
        page = as_html(document, "es")
        assert "<b>" not in page
        return page.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
    return as_text(document, "es")


@pytest.mark.parametrize("form", ["pdf", "xlsx", "html", "text"])
def test_every_form_shows_users_text_as_it_is_and_none_of_it_once_masked(form, tmp_path):
    line = curve(NAME, Waveform.of_changes([(0, 1.0)]), SPAN)
    chart = Chart(Phrase("as_is", text=NAME), "MW", *SPAN, [line], [(NOON_US, NAME)])
    rows = table(["name", "verdict"], [NAME, Verdict.NOT_SHOWN])
    told = Phrase("as_is", text=[Phrase("as_is", text=(NAME,))])
    whole = document(Section(NAME, [(label("name"), NAME)], [told], [chart, rows]))
    text = rendered(form, whole, tmp_path)
    assert text.count(NAME) >= 4 and "No demostrado" in text and "INCUMPLE" in text.upper()
    hidden = masked(whole, lambda each: each.replace(NAME, "[…]"))
    assert "1+1" not in rendered(form, hidden, tmp_path)


def test_a_crowded_table_breaks_no_time_and_no_number(tmp_path):
    keys = ["name", "start_us", "end_us", "sent_us", "time_us", *["income_eur"] * 6, "reason"]
    row = ["N" * 100, *[Moment(NOON_US + 123_456)] * 4, *[1234567.891] * 6, "word " * 60]
    words = rendered("pdf", document(table(keys, row)), tmp_path).split()
    counts = [words.count(each) for each in ("31/03/2026", "12:00:00,123", "1.234.567,891")]
    assert counts == [4, 4, 6]


def test_a_name_breaks_after_a_hyphen_and_a_date_does_not():
    assert look.pieces("PV-SUR-2 2026-03-31") == ["PV-", "SUR-2 ", "2026-03-31"]


def test_tables_of_one_name_share_a_sheet_and_overflow_into_another(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "_ROWS_A_SHEET", 2)
    first, second = table(["name"], ["a"], ["b"]), table(["value", "name"], [1, "c"])
    excel.write_excel(tmp_path / "d.xlsx", document(first, second), "en")
    sheets = [s for s in openpyxl.load_workbook(tmp_path / "d.xlsx") if "Hours" in s.title]
    assert [list(sheet.values)[1:] for sheet in sheets] == [[(None, "a"), (None, "b")], [(1, "c")]]


def test_a_page_says_how_many_rows_it_leaves_out():
    rows = replace(table(["name"], ["a"], ["b"], ["c"]), most_on_page=1)
    assert "Further rows in the workbook: 2." in as_text(document(rows), "en")


def test_a_crowded_curve_keeps_its_peak_and_its_gap():
    start_us = np.arange(*SPAN, 4_000_000)
    value = np.ones(len(start_us))
    value[1234], value[20_000:22_000] = 9, np.nan
    line = curve("P", Waveform(start_us, start_us + 4_000_000, value), SPAN)
    assert len(line.values) < 3000
    assert (np.nanmax(line.values), np.isnan(line.values).sum()) == (9, 2)


@pytest.mark.parametrize(("mode", "suffix"), [("CMYK", "jpg"), ("P", "png"), ("LA", "png")])
def test_a_logo_may_be_any_usual_picture(tmp_path, mode, suffix):
    Image.new(mode, (2000, 500)).save(path := tmp_path / f"logo.{suffix}")
    with_logo = replace(document(), logo=read_logo(path))
    assert b"/Width 900" in as_pdf(with_logo, "es")
    assert "data:image/png" in as_html(with_logo, "es")


@pytest.mark.parametrize("content", [None, b"", b"<svg/>", b"\x89PNG\r\n\x1a\n\0\0"])
def test_a_logo_that_cannot_be_read_costs_only_a_warning(tmp_path, capsys, content):
    if content is not None:
        (tmp_path / "logo.png").write_bytes(content)
    assert read_logo(tmp_path / "logo.png") is None
    assert "logo.png: the logo is left out" in capsys.readouterr().err


def test_a_code_with_no_words_is_shown_as_it_is():
    assert Phrase("signal_breaker_trip").say("es") == "breaker_trip"


@pytest.mark.parametrize("form", ["pdf", "xlsx", "html", "text"])
def test_a_reason_is_in_the_documents_language_and_is_masked_in_it(form, tmp_path):
    reason = LosesMember("PV-OTHER")
    given = (reason, str(reason), InputError(reason))
    rows = table(["name"], *([Phrase("arrival_refused", reason=each)] for each in given))
    hidden = masked(document(rows), lambda each: each.replace("PV-OTHER", "[…]"))
    assert rendered(form, hidden, tmp_path).count("El CCGD la rechazó: pierde […].") == 3
