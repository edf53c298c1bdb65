"""The pages, in Chromium. Any error or warning in the browser fails the test."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from console_rig import HOSTILE, PATIENCE_S, eventually, serving, token_of, tone
from outside import missing

# Counts the tones that are playing, through the browser's own audio classes.
EAR = """
window.tones = 0;
for (const [method, change] of [["start", 1], ["stop", -1]]) {
  const real = AudioBufferSourceNode.prototype[method];
  AudioBufferSourceNode.prototype[method] = function () {
    if (this.buffer.getChannelData(0).some((sample) => sample > 0.1)) window.tones += change;
    window.speaker = this.context;
    real.call(this);
  };
}
"""
expect.set_options(timeout=1000 * PATIENCE_S)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    path = path or missing("Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def rig(tmp_path):
    with serving(tmp_path) as rig:
        yield rig


@pytest.fixture
def page(browser, rig):
    with browser.new_context(viewport={"width": 1200, "height": 700}, reduced_motion="reduce") as context:
        page, faults = context.new_page(), []
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.on("request", lambda sent: sent.url.startswith((rig.url, "data:", "blob:")) or faults.append(sent.url))
        page.add_init_script(EAR)
        page.goto(f"{rig.url}#token={token_of('supervisor')}")
        expect(page.get_by_role("heading", name="Test town")).to_be_visible()
        page.keyboard.press("1")
        yield page
        assert faults == []


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def expect_sound(page, sounding):
    eventually(lambda: page.evaluate("tones > 0 && speaker.state === 'running'") == sounding)


def click(page, rig, name):
    with page.expect_response(lambda response: response.request.method != "GET"):
        button(page, name).click()
    rig.advance("4s")


def test_an_emergency_is_seen_and_heard_until_it_is_acknowledged(page, rig):
    assert "token" not in page.url
    page.get_by_role("link", name="Records").click()
    rig.type("car-1", "emergency")
    alarms = page.get_by_role("region", name="Alarms")
    expect(alarms.get_by_role("alert")).to_contain_text(re.compile("EMERGENCY.*car-1.*Patrols"))
    expect(page).to_have_title(re.compile(r"^\(1\) EMERGENCY"))
    expect_sound(page, True)
    page.reload()
    expect(alarms).to_contain_text("car-1")
    page.keyboard.press("Shift")
    page.get_by_role("link", name="Dispatch").click()
    expect_sound(page, True)
    click(page, rig, "Acknowledge car-1")
    expect(alarms).to_contain_text("Acknowledged by supervisor")
    expect_sound(page, False)
    click(page, rig, "Clear car-1")
    expect(alarms).to_be_empty()


def test_a_regroup_and_a_channel_failure(page, rig):
    page.get_by_label("Search units").fill("dog van")
    units = page.get_by_role("region", name="Units").locator("tbody tr")
    expect(units).to_have_count(1)
    button(page, "dog-van").click()
    page.get_by_role("region", name="dog-van").get_by_label("Group").select_option(label="Traffic")
    click(page, rig, "Regroup")
    expect(units).to_contain_text(re.compile("Traffic.*regrouped"))
    assert rig.get("/stations/dog-van/radio")["selected"] == 102

    fault = rig.do("POST", "/faults", {"kind": "jam", "channel": 1}, then="5s")
    expect(page.locator(".channel strong")).to_have_text(["Failed", "Control", "Free"])
    expect(page.get_by_role("alert")).to_contain_text(re.compile("FAILURE.*Channel 1.*interference"))
    expect_sound(page, True)
    click(page, rig, "Acknowledge Channel 1")
    expect_sound(page, False)
    page.get_by_role("link", name="Equipment").click()
    row = page.get_by_role("row", name="Channel 1")
    expect(row).to_contain_text("FAILED")
    rig.do("DELETE", f"/faults/{fault['id']}", then="10s")
    expect(row).to_contain_text("Working")


def test_a_distress_is_acknowledged_and_its_words_are_given(page, rig):
    rig.type("aurora", "distress sinking", then="10s")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("DISTRESS.*aurora.*sinking.*180° 15.0 NM"))
    expect_sound(page, True)
    click(page, rig, "Acknowledge aurora")
    expect(page.get_by_role("region", name="Words to speak")).to_contain_text(re.compile("232000001.*RECEIVED"))
    expect_sound(page, False)
    assert rig.get("/events", station="aurora", event="distress_acknowledged")
    casualty, coast = (page.locator(f".plot .{kind} .dot").bounding_box() for kind in ("casualty", "coast"))
    assert casualty["y"] > coast["y"] + 50 and casualty["x"] == pytest.approx(coast["x"], abs=1)


def test_a_name_that_looks_like_markup_stays_text(page, rig):
    rig.type(HOSTILE, f"text dispatch {HOSTILE}", then="4s")
    rig.type(HOSTILE, "emergency")
    button(page, HOSTILE).click()
    for place in (".alarms", ".channels", ".units", ".selection", ".messages", ".activity"):
        expect(page.locator(place)).to_contain_text(HOSTILE)
    page.get_by_role("link", name="Records").click()
    expect(page.locator(".report")).to_contain_text(HOSTILE)
    page.get_by_role("link", name="Play").click()
    page.get_by_label("Station to open").fill(HOSTILE)
    button(page, "Open").click()
    expect(page.locator(".radio h3")).to_have_text(HOSTILE)
    assert page.locator("body script, img[src=x]").count() == 0


class Typist:
    """Has no mouse."""

    def __init__(self, page, rig):
        self.page, self.rig, self.press = page, rig, page.keyboard.press

    def reach(self, target):
        """By Tab alone, in whichever direction it lies."""
        element = target.first.element_handle()
        which_way = "to => to === document.activeElement ? '' : to.compareDocumentPosition(document.activeElement) & 4"
        for _ in range(60):
            if (way := element.evaluate(which_way)) == "":
                return
            self.press("Shift+Tab" if way else "Tab")
        pytest.fail(f"Tab does not lead to {target}")

    def push(self, name):
        self.reach(button(self.page, name))
        self.press("Enter")

    def act(self, name, confirm=False):
        with self.page.expect_response(lambda response: response.request.method != "GET") as answer:
            self.push(name)
            if confirm:
                self.press("Enter")
        assert answer.value.ok, name
        self.rig.advance("6s")

    def fill(self, field, text):
        self.reach(self.page.locator(f"[name={field}]"))
        self.page.keyboard.type(text)


def test_every_action_works_from_the_keyboard(page, rig):
    sent, typist = [], Typist(page, rig)
    page.on("request", lambda request: sent.append(f"{request.method} /{request.url.removeprefix(rig.url)}"))
    press, push, act, fill = typist.press, typist.push, typist.act, typist.fill

    rig.type("car-2", "emergency")
    expect(button(page, "Acknowledge car-2")).to_be_visible()
    press("F2")
    expect(button(page, "Acknowledge car-2")).to_be_focused()
    act("Acknowledge car-2")
    act("Clear car-2")

    press("/")
    page.keyboard.type("1001\n")
    act("Ask status")
    fill("text", "Hi")
    act("Send")
    fill("group", "Dogs")
    act("Regroup")
    fill("level", "3")
    act("Set priority")
    act("Lock out", confirm=True)
    act("Restore")
    act("Call")
    act("End call")
    unit = rig.get("/units/1001")
    assert (unit["regroup"], unit["priority"], rig.get("/messages")[0]["text"]) == (103, 3, "Hi")

    act("New group")
    for name in ("Set priority", "Patch", "End patch", "Call", "End call"):
        act(name)
    act("Dissolve", confirm=True)

    rig.type("aurora", "distress", then="10s")
    act("Acknowledge aurora")
    act("Relay", confirm=True)
    act("Impose silence")
    act("End silence", confirm=True)
    fill("text", "Gale")
    act("Broadcast")

    press("3")
    act("Make control", confirm=True)
    act("Take out", confirm=True)
    act("Put in service")

    press("5")
    act("Pause")
    act("Inject")
    act("Acknowledge Channel 1")
    act("Mend jam on channel 1")
    fill("station", "engine\n")
    act("Push to talk")
    expect(page.locator(".display")).to_contain_text("Talk now")
    act("Release")
    with page.expect_file_chooser() as chooser:
        push("Say a sound file…")
    with page.expect_response("**/speech"):
        chooser.value.set_files({"name": "tone.wav", "mimeType": "audio/wav", "buffer": tone()})
    rig.advance("6s")

    press("4")
    with page.expect_download() as download:
        push("Download CSV")
    assert download.value.path().read_text().startswith("table,name,count")
    push("Calls")
    push("Play")
    expect(page.locator("audio")).to_have_js_property("duration", 1.44)
    push("Log")
    expect(page.get_by_role("region", name="Log")).to_contain_text("supervisor regrouped car-1 to Dogs")

    paths = page.request.get(f"{rig.url}openapi.json").json()["paths"]
    for route in (f"{method.upper()} {path}" for path in paths for method in paths[path] if method != "get"):
        assert any(re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", route), each) for each in sent), route


def test_the_tour_shows_what_it_says(page, rig):
    page.get_by_role("link", name="Play").click()
    rig.do("PUT", "/simulation/speed", {"speed": 5})
    expect(page.locator(".masthead")).to_contain_text("5×")
    for label, place, shown in (
        ("Make a call", ".radios", "Talk now.*Listening"),
        ("Fill every channel", ".queue", "1 waiting"),
        ("Press an emergency button", ".channel.emergency", "P1"),
        ("Jam the control channel", ".channels", "Failed.*Control"),
        ("Put everything back", ".channels", "Free.*Control.*Free"),
    ):
        button(page, f"{label} →").click()
        expect(page.locator(place)).to_contain_text(re.compile(shown))
    assert rig.get("/events", event="call_preempted") and rig.get("/emergencies") == []


def test_signing_in_and_losing_the_server(browser, tmp_path):
    with browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        with serving(tmp_path) as rig:
            page.goto(rig.url)
            page.get_by_label("Token").fill("wrong")
            page.keyboard.press("Enter")
            expect(page.get_by_role("alert")).to_contain_text("not known")
            page.get_by_label("Token").fill(token_of("viewer"))
            page.keyboard.press("Enter")
            rig.type("car-1", "emergency")
            expect(page.locator(".alarms button")).to_have_text(["Open unit"])
        expect(page.locator(".bar.lost")).to_contain_text("NO CONNECTION")
