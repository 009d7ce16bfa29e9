"""The pages, in headless Chromium."""

import asyncio
import re
import shutil
import signal
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from playwright.async_api import async_playwright, expect

from ccgd.gateway.core.codes import Code
from ccgd.gateway.qualification import beginning
from ccgd.gateway.site.loading import load_site
from tests.support.console import ODD, PASSWORD, ConsoleRig, write_progress
from tests.support.rig import FAST, LIMIT, SLOW
from tests.support.tools import need, until

PATIENCE_S = 60
expect.set_options(timeout=PATIENCE_S * 1000)


@pytest.mark.timeout(300)
async def test_every_scenario(tmp_path_factory):
    """They mostly wait for the pages' next look, so they share a browser and run side by side."""
    chromium = need("chromium")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium)

        async def on_a_gateway(scenarios):
            async with ConsoleRig(tmp_path_factory.mktemp("browser")) as rig:
                await scenarios(rig, partial(play, browser, rig))

        await together(*map(on_a_gateway, (an_open_console, a_console_with_users, a_bad_day)))


async def together(*works):
    async with asyncio.TaskGroup() as group:
        for work in works:
            group.create_task(work)


async def play(browser, rig, scenario, *plants):
    """In another country, whose language and time must not show. It fails on any script error."""
    async with await browser.new_context(locale="en-US", timezone_id="America/New_York") as context:
        context.set_default_timeout(PATIENCE_S * 1000)
        page, faults = await context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda sent: rig.url in sent.url or faults.append(sent.url))
        await page.goto(rig.url)
        await scenario(rig, page, *plants)
    assert faults == []


async def an_open_console(rig, play):
    breaker = {"offset": 5, "kind": "double_state", "alarm_when": 1, "description": ODD}
    rig.site["signals"] = {"breaker": breaker}
    rig.site["profiles"]["contact"] = {"breaker": {"table": "coil", "address": 0, "type": "bool"}}
    contact, plant = await rig.plant("contact", services=[]), await rig.odd_plant()
    await rig.start()
    await together(
        play(an_activation_is_followed_from_the_overview_to_its_timeline, plant),
        play(own_signals_are_shown_with_their_alarm_and_their_history, contact),
        play(an_empty_site_has_spanish_formats_and_a_thousand_plants_scroll),
    )


async def a_console_with_users(rig, play):
    logger = await rig.plant("logger")
    logger.unit.set_float("holding", 0, 50.0)
    console = rig.site.pop("console")
    await rig.start()
    await rig.activate(logger)
    await rig.stop()
    shutil.rmtree(rig.data)
    rig.site["console"] = console
    plant = await rig.odd_plant(voltage={"provision": "fixed"})
    rig.add_user("Begoña")
    await rig.start()
    await together(
        play(an_operator_logs_in_and_acts, plant),
        play(an_operator_resolves_a_plant_in_doubt, logger),
    )


async def a_bad_day(rig, play):
    await rig.odd_plant()
    plant = await rig.plant()
    await rig.spawn()
    await play(a_lost_plant_comes_first_and_a_lost_gateway_cannot_be_missed, plant)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


async def an_activation_is_followed_from_the_overview_to_its_timeline(rig, page, plant):
    rows, standing = page.locator(".fleet tr:has(td)"), page.locator(".standing")
    await expect(standing).to_contain_text("Ninguna activación")
    await page.get_by_label("Buscar instalación").fill("<B>=")
    await expect(rows).to_have_text([re.compile(f"{re.escape(ODD)}En línea40,50.*−3,25221,0")])

    await rig.activate(plant, SLOW)
    await expect(standing.locator(".countdown")).to_have_text(re.compile(r"^1[345]:\d\d"))
    await page.get_by_role("button", name=re.compile("Predispuestas ?1")).click()
    plant.unit.set_float("input", 0, 0)
    await expect(standing).to_contain_text("Reducida")

    await rows.get_by_role("link").click()
    await expect(page.locator("h1")).to_have_text(ODD)
    await expect(page.locator(".p-trend rect.band")).to_have_count(1)
    await expect(page.locator(".p-trend path.measured")).to_have_attribute("d", re.compile("V"))
    await button(page, "Tramas").click()
    await expect(page.locator(".activity")).to_contain_text("leer input 0-5")
    await button(page, "Órdenes").click()
    await page.locator(".activity tr", has_text="SRAP lenta").get_by_role("link").click()
    steps = page.locator(".timeline strong")
    await expect(steps).to_have_text(["Orden recibida", "Orden enviada", "Orden confirmada"])
    async with page.expect_download() as saving:
        await button(page, "CSV").click()
    assert (await (await saving.value).path()).read_text("utf-8").count(f";{ODD};") == 3

    await button(page, "EN").click()
    await expect(steps).to_have_text(["Order received", "Order sent", "Order confirmed"])
    await page.get_by_role("link", name="Compliance").click()
    await expect(page.locator(".report h2")).to_have_text(ODD)
    await expect(page.locator(".calendar .no_data").first).to_be_visible()
    await expect(page.locator(".calendar .pass")).to_have_count(0)

    await page.get_by_role("link", name="Qualification").click()
    write_progress(rig.data, "one", datetime.now(UTC))
    await expect(page.locator(".prompt")).to_have_text("Phone the operator")
    await expect(page.locator(".checklist .current")).to_be_in_viewport()
    files = ["acta #1.html", "one-steps.csv", "one.pdf", "one_2.pdf"]
    ended = {"state": "finished", "verdict": "fail", "findings": [{"en": "Too slow"}]}
    write_progress(rig.data, "one", datetime.now(UTC), files=files, **ended)
    await expect(page.locator(".picker")).to_contain_text("Breach")
    await expect(page.locator(".findings")).to_have_text("Too slow")
    issues = ["Issue 2↓ PDF", "Issue 1↓ PDF↓ acta #1.html↓ steps.csv"]
    await expect(page.locator(".evidence > div")).to_have_text(issues)
    async with page.expect_download() as saving:
        await page.get_by_role("link", name="acta").click()
    assert (await saving.value).suggested_filename == "acta #1.html"


async def a_lost_plant_comes_first_and_a_lost_gateway_cannot_be_missed(rig, page, plant):
    await expect(page.locator(".links-tile")).to_contain_text("Todas responden")
    await plant.stop()
    assert await rig.main.accepts(plant.base + LIMIT, 10.0)
    first = page.locator(".fleet tr:has(td)").first
    await expect(first).to_contain_text(re.compile(r"PLANT-1.*\? 0,00\(10,00\)"))
    await expect(page.locator(".alarm-summary")).to_contain_text("Sin enlace")
    await expect(button(page, "Reconocer")).to_have_count(0)

    rig.process.send_signal(signal.SIGSTOP)
    async with asyncio.timeout(PATIENCE_S):
        while (health := await page.request.get(f"{rig.url}/healthz")).ok:
            await asyncio.sleep(0.1)
    assert health.status == 503
    await expect(page.locator(".stale .lost")).to_contain_text("La pasarela no responde")
    rig.process.send_signal(signal.SIGCONT)
    await expect(page.locator(".stale")).to_have_count(0)
    await expect(first).to_contain_text("Orden sin confirmar")
    await rig.stop()
    await expect(page.locator(".stale .lost")).to_contain_text("Sin conexión con la pasarela")
    await expect(page).to_have_title(re.compile("SIN CONEXIÓN"))


async def an_operator_logs_in_and_acts(rig, page, plant):
    await page.get_by_label("Usuario").fill("begoña")
    for password in ("not this one", PASSWORD):
        await page.get_by_label("Contraseña").fill(password)
        await button(page, "Entrar").click()
        await expect(page.locator(".failure, .who")).to_contain_text(
            "Begoña" if password == PASSWORD else "incorrectos"
        )
    await page.locator(".fleet").get_by_role("link", name=ODD).click()
    await page.get_by_label("Valor").fill("221,5")
    await button(page, "Introducir consigna").click()
    await expect(page.locator("dialog")).to_contain_text(f"{ODD} recibirá la consigna 221,5 kV")
    await button(page, "Confirmar").click()
    await until(lambda: plant.unit.get_float(4) == 221.5)

    await button(page, "Cambiar…").click()
    await page.locator(".participation select").select_option("disqualified")
    await page.get_by_label("Desde (vacío: ahora)").fill("31/01/2026 10:00")
    await button(page, "Anotar").click()
    await button(page, "Confirmar").click()
    await expect(page.locator(".participation")).to_contain_text("al 30/04/2026 10:00 (Begoña)")
    declared = page.locator(".declarations")
    await button(declared, "Declarar…").click()
    for label, typed in (("Desde", "1/1/2026"), ("Hasta", "1/1/2026"), ("MW que quedan", "12,5")):
        await declared.get_by_label(label).fill(typed)
    await button(declared, "Anotar").click()
    await button(page, "Confirmar").click()
    await expect(declared.locator(".failure")).to_be_visible()
    for label, days in (("Desde", -1), ("Hasta", 2)):
        await declared.get_by_label(label).fill(f"{datetime.now(UTC) + timedelta(days):%d/%m/%Y}")
    await button(declared, "Anotar").click()
    await button(page, "Confirmar").click()
    await expect(declared.locator("li")).to_contain_text("quedan 12,5 MW · Begoña")
    await button(declared, "Anular").click()
    await button(page, "Confirmar").click()
    await expect(declared.locator("li")).to_have_count(0)

    plan = beginning.draft("srap", ODD, "Ana", skip=("backup", "roles"))
    await beginning.begin(load_site(rig.path), plan)
    await button(page, "Iniciar pruebas").click()
    await button(page, "Confirmar").click()
    await expect(page.locator(".test-mode")).to_contain_text("(Begoña)")
    await rig.activate(plant, FAST)
    await expect(page.locator(".standing")).to_contain_text("En pruebas")
    await page.locator("nav").get_by_role("link", name="Alarmas").click()
    alarm = page.locator("tr", has_text="En modo de pruebas")
    await button(alarm, "Reconocer").click()
    await expect(alarm).to_contain_text("✓ Begoña")
    await button(alarm, "Aplazar…").click()
    await page.get_by_label("Motivo").fill(ODD)
    await button(page, "Confirmar").click()
    await expect(alarm).to_have_count(0)
    await page.get_by_role("button", name="Aplazadas").click()
    await expect(alarm).to_contain_text(f"Begoña{ODD}")
    await button(alarm, "Restablecer").click()
    await expect(alarm).to_have_count(0)

    await page.locator("nav").get_by_role("link", name="Habilitación").click()
    call = {"key": "call_ready", "title": {"es": "Llamada"}, "state": "current", "due": True}
    write_progress(rig.data, plan.test, datetime.now(UTC), steps=[call])
    await page.get_by_label("Observaciones").fill("con Marta")
    await button(page, "Registrar la llamada").click()
    await button(page, "Confirmar").click()
    async with asyncio.timeout(PATIENCE_S):
        while (note := (await rig.events("note"))[-1])["topic"] != "qualification_call":
            await asyncio.sleep(0.2)
    assert (note["by"], note["remark"], note["problem"]) == ("Begoña", "con Marta", False)
    await button(page, "Salir").click()
    await expect(page.locator(".login:not(.shut-out)")).to_contain_text("Ha cerrado la sesión")


async def an_operator_resolves_a_plant_in_doubt(rig, page, plant):
    await page.get_by_label("Usuario").fill("Begoña")
    await page.get_by_label("Contraseña").fill(PASSWORD)
    await button(page, "Entrar").click()
    await page.locator(".fleet").get_by_role("link", name=plant.name).click()
    await page.locator(".doubt").get_by_role("button", name="Liberar").click()
    assert plant.unit.get_float(0) == 0
    await button(page, "Confirmar").click()
    await until(lambda: plant.unit.get_float(0) == 50)
    await expect(page.locator(".doubt")).to_have_count(0)
    assert [event["by"] for event in await rig.events("doubt_resolved")] == ["Begoña"]


async def an_empty_site_has_spanish_formats_and_a_thousand_plants_scroll(rig, page):
    await page.route("**/api/plants", lambda route: route.fulfill(json=[]))
    await expect(page.locator(".fleet")).to_contain_text("Aún no hay instalaciones")
    cases = [
        ("number", -1234.5, "−1.234,5"),
        ("moment", "2026-03-29T01:00:00Z", "29/03/2026 03:00:00"),
        ("moment", "2026-10-25T00:30:00Z", "25/10/2026 02:30:00 CEST"),
        ("moment", "2026-10-25T01:30:00Z", "25/10/2026 02:30:00 CET"),
        ("parseMoment", "1/2/2026 9:05", "2026-02-01T09:05:00"),
        ("parseMoment", "25/10/2026 02:30 CET", "2026-10-25T02:30:00+01:00"),
        ("parseMoment", "31/02/2026", None),
        ("typedMoment", "2026-03-29T03:30:00", "29/03/2026 03:30:00"),
        ("typedMoment", "2026-10-25T01:30:00", "25/10/2026 01:30:00"),
        ("parseNumber", "1.234,5", None),
    ]
    script = """async (cases) => {
        const format = await import("/static/core/format.js");
        return cases.map(([name, given]) => format[name](given));
    }"""
    assert await page.evaluate(script, cases) == [wanted for *_, wanted in cases]

    unread = dict.fromkeys(("p", "q", "u")) | {"orders": {}, "activations": []}
    plants = [{"name": f"PV-{n}", "up": n != 500, **unread} for n in range(1000)]
    await page.route("**/api/plants", lambda route: route.fulfill(json=plants))
    names = page.locator(".fleet td.name")
    await expect(names.first).to_have_text("PV-500")
    await page.locator(".fleet .scroll").press("End")
    await expect(names.filter(has_text="PV-999")).to_be_in_viewport()
    assert await names.count() < 100

    await every_alarm_is_shown_whole_and_a_flood_once(rig, page)


async def every_alarm_is_shown_whole_and_a_flood_once(rig, page):
    status = await (await page.request.get(f"{rig.url}/api/status")).json()
    codes = [*Code, *[Code.PLANT_LINK] * 300]
    alike = {"message": "x" * 200, "raised": status["time"], "priority": 2, "acknowledged_by": None}
    alarms = [
        {"alarm": f"{code}:PV-{n}", "code": code, "subject": f"PV-{n}", **alike}
        for n, code in enumerate(codes)
    ]
    flooded = [alarm["alarm"] for alarm in alarms if alarm["code"] == Code.PLANT_LINK]
    status["floods"] = [{"code": Code.PLANT_LINK, "alarms": flooded, "shared": {"zone": ODD}}]
    status["returned_alarms"] = [alarms.pop(1) | {"returned": status["time"]}]
    await page.route("**/api/status", lambda route: route.fulfill(json=status | {"alarms": alarms}))
    await page.set_viewport_size({"width": 1366, "height": 32 * len(Code) + 400})
    await page.locator(".fleet .scroll").press("Home")
    await expect(page.locator(".fleet .condition b").nth(len(Code) - 2)).to_be_visible()
    clipped = """(cells) => cells
        .filter((it) => it.scrollWidth > it.clientWidth
            || (it.matches(".fleet td") && it.offsetHeight > 33))
        .map((it) => it.textContent)"""
    assert await page.locator(".fleet .condition, .alarm-list li").evaluate_all(clipped) == []
    await page.goto(f"{rig.url}/#/alarms")
    rows = page.locator("main.alarms tbody tr")
    await expect(rows).to_have_count(len(Code))
    await expect(rows.filter(has_text="(×301)")).to_contain_text(f"Misma zona: {ODD}")
    await expect(rows.filter(has=page.locator(".returned"))).to_have_count(1)
    assert await page.locator("main td, main .scroll").evaluate_all(clipped) == []


async def own_signals_are_shown_with_their_alarm_and_their_history(rig, page, plant):
    await page.locator(".fleet").get_by_role("link", name=plant.name).click()
    await expect(page.locator(".own-alarms")).to_contain_text(f"{ODD} (breaker = 1)")
    await expect(page.locator(".own-signals strong")).to_have_text("Abierto")
    await button(page, ODD).click()
    await expect(page.locator(".own-signals path.measured")).to_have_attribute("d", re.compile("M"))
    await plant.stop()
    await expect(page.locator(".own-signals .bad")).to_have_text("? Abierto")
