"""Whether the console gets someone's attention. One Chromium and one gateway serve every step."""

import asyncio
import re

from playwright.async_api import async_playwright, expect

from tests.support.console import ODD, PASSWORD, ConsoleRig
from tests.support.rig import FAST, PREDISPOSITION
from tests.support.tools import need

expect.set_options(timeout=60_000)

# Listens to what reaches the speakers, and keeps the notifications. `hide` is a background tab at
# its worst, which Playwright never lets a page be: no frames, and timers that do not fire.
SENSES = """
const [every, connect] = [setInterval.bind(window), AudioNode.prototype.connect];
window.heard = { firstS: null, lastS: 0, nowS: 0 };
AudioNode.prototype.connect = function (target) {
  if (!window.ear) {
    window.ear = new AnalyserNode(this.context, { fftSize: 32768 });
    const samples = new Float32Array(ear.fftSize);
    every(() => {
      ear.getFloatTimeDomainData(samples);
      heard.nowS = ear.context.currentTime;
      if (samples.some((each) => each > 0.1)) heard.firstS ??= heard.nowS;
      if (samples.some((each) => each > 0.1)) heard.lastS = heard.nowS;
    }, 100);
  }
  connect.call(this, ear);
  return connect.call(this, target);
};
window.notified = [];
window.Notification = class extends Notification {
  constructor(title, options) { super(title, options); notified.push(title); }
};
let [isHidden, owed] = [false, []];
Object.defineProperty(document, "hidden", { get: () => isHidden });
for (const name of ["setTimeout", "setInterval", "requestAnimationFrame"]) {
  const real = window[name].bind(window);
  window[name] = (work, ms) => real(() => (isHidden ? owed.push(work) : work()), ms);
}
window.hide = (hidden) => {
  isHidden = hidden;
  if (!hidden) owed.splice(0).forEach((work) => work());
  document.dispatchEvent(new Event("visibilitychange"));
};
"""
REPEATS = "heard.firstS !== null && heard.lastS - heard.firstS > 2"
IS_QUIET = "heard.nowS - heard.lastS > 1.5"


class Tab:
    """Playwright's own calls count as a click, which would allow the sound. These do not."""

    @classmethod
    async def open(cls, browser, rig, user):
        tab, context = cls(), await browser.new_context(permissions=["notifications"])
        await context.add_init_script(SENSES)
        await context.request.post(
            f"{rig.url}/api/session", data={"name": user, "password": PASSWORD}
        )
        tab.page, tab.faults = await context.new_page(), []
        tab.page.on("pageerror", tab.faults.append)
        tab.session = await context.new_cdp_session(tab.page)
        await tab.page.goto(rig.url)
        return tab

    async def value(self, expression):
        asked = {"expression": expression, "returnByValue": True}
        return (await self.session.send("Runtime.evaluate", asked))["result"].get("value")

    async def until(self, expression):
        async with asyncio.timeout(60):
            while await self.value(f"Boolean({expression})") is not True:
                await asyncio.sleep(0.1)

    async def forget(self):
        await self.value("heard.firstS = null; notified.length = 0")


async def test_a_night_with_a_refused_activation_and_a_crash(tmp_path):
    options = {
        "executable_path": need("chromium"),
        "args": ["--autoplay-policy=document-user-activation-required"],
    }
    async with ConsoleRig(tmp_path) as rig, async_playwright() as playwright:
        plant = await rig.odd_plant(telephone="967 55 01 02 (sala)")
        rig.add_user("Begoña")
        rig.add_user("Sala", "display")
        browser, _ = await asyncio.gather(playwright.chromium.launch(**options), rig.spawn())
        desk, wall = [await Tab.open(browser, rig, user) for user in ("Begoña", "Sala")]
        assert not await rig.main.accepts(plant.base + FAST, True)

        await a_blocked_sound_is_shown_and_then_repeats_until_acknowledged(desk)
        await a_background_tab_tells_of_an_activation(rig, plant, desk)
        await the_wall_is_loud_through_a_kill_and_comes_back_alone(rig, desk, wall)
        assert desk.faults == wall.faults == []


async def a_blocked_sound_is_shown_and_then_repeats_until_acknowledged(desk):
    await desk.until("document.querySelector('.blocked') && document.querySelector('.acknowledge')")
    assert await desk.value("heard.firstS") is None
    await desk.page.mouse.click(1, 1)
    await desk.until(REPEATS)
    await expect(desk.page.locator(".blocked")).to_have_count(0)

    strip = desk.page.locator(".alarm-strip")
    await expect(strip).to_contain_text(f"Activación rechazada · {ODD}")
    await expect(strip.locator("a[href='tel:967550102']")).to_have_text("967 55 01 02 (sala)")
    await desk.page.keyboard.press("a")
    await desk.page.keyboard.press("Enter")
    await expect(strip.filter(has_text="Activación rechazada")).to_have_count(0)


async def a_background_tab_tells_of_an_activation(rig, plant, desk):
    await rig.ask("acknowledge", by="Begoña", alarms=list(await rig.alarms()))
    await desk.until(f"document.title === 'Test' && {IS_QUIET}")
    await desk.value("hide(true)")
    await desk.forget()
    plant.unit.set_float("input", 0, 0)
    assert await rig.main.order(plant.base + PREDISPOSITION, True)
    assert await rig.main.order(plant.base + FAST, True)
    await desk.until("notified.length && heard.firstS !== null")
    assert re.fullmatch(rf"\(1\) Activación.* · {re.escape(ODD)} · Test", await desk.page.title())
    assert [ODD in title for title in await desk.value("notified")] == [True]


async def the_wall_is_loud_through_a_kill_and_comes_back_alone(rig, desk, wall):
    await wall.page.mouse.click(1, 1)
    await expect(wall.page.locator(".wall .standing")).to_contain_text(ODD)
    await expect(wall.page.locator(".acknowledge, nav a")).to_have_count(0)
    await wall.page.keyboard.press("s")
    await wall.until(IS_QUIET)
    await wall.forget()

    await rig.stop()
    lost = wall.page.locator(".lost")
    await expect(lost).to_contain_text("Sin conexión con la pasarela")
    assert await lost.bounding_box() == {"x": 0, "y": 0, **wall.page.viewport_size}
    await wall.until("heard.firstS !== null")
    await desk.until("document.title.startsWith('SIN CONEXIÓN') && notified.length === 2")

    await rig.spawn()
    await expect(lost).to_have_count(0)
    await expect(wall.page.locator(".wall .standing")).to_contain_text(ODD)
    await desk.until("document.title.startsWith('SIN SUPERVISIÓN')")
    await desk.value("hide(false)")
    await expect(desk.page.locator(".login.shut-out .why")).to_contain_text("reiniciado")
