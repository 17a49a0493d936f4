"""Real Chromium, with a window for each person. Set SCREENSHOTS to a folder to keep pictures of each page."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from quantification.protocols.shapes import shapes_of
from registry.core.inputforms.entered import as_text
from tests.support.server import PATIENCE_SECONDS

# The headless shell is the same engine without the browser's own interface, and takes half the work.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
]
WIDTHS = {"desktop": 1280, "phone": 390}
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
WCAG_22_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}


@contextmanager
def chromium():
    found = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE_SECONDS * 250)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=QUIET)
        yield browser
        browser.close()


class Window:
    def __init__(self, browser, server, *, phone=False, language="en-US", zone="UTC"):
        self.server, self.faults = server, []
        viewport = {"width": WIDTHS["phone" if phone else "desktop"], "height": 800}
        context = browser.new_context(base_url=server.url, viewport=viewport, locale=language, timezone_id=zone)
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_SECONDS * 250)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))

    def sign_in(self, role):
        email, password = self.server.login(role)
        self.page.goto("/accounts/login/")
        self.fill({"Email": email, "Password": password})
        self.press("Sign In")
        self.sees("Waiting for you")
        return self

    def follow(self, text):
        self.page.get_by_role("main").get_by_role("link", name=text).first.click()
        self.page.wait_for_load_state()

    def press(self, text):
        self.page.get_by_role("main").get_by_role("button", name=text).first.click()
        self.page.wait_for_load_state()

    def take_up(self, title, about):
        """Open a row of the home page's "waiting for you" list."""
        self.page.goto("/")
        self.page.get_by_role("listitem").filter(has_text=about).get_by_role("link", name=title).click()

    def fill(self, values):
        for label, value in values.items():
            field = self.page.get_by_role("main").get_by_label(label).first
            if isinstance(value, bool):
                field.set_checked(value)
            elif isinstance(value, Path):
                field.set_input_files(value)
            else:
                self._enter(field, value)

    def _enter(self, field, text):
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)

    def fill_inputs(self, model, data, scope):
        """Type a case's facts or inputs into the generated form."""
        self._fill_shapes(shapes_of(model), data, scope)

    def _fill_shapes(self, shapes, data, prefix):
        # Conditions first, so that the fields which they reveal are there.
        for shape in sorted(shapes, key=lambda shape: bool(shape.ask.when)):
            if (value := data.get(shape.name)) not in (None, [], {}):
                self._fill_shape(shape, value, f"{prefix}.{shape.name}")

    def _fill_shape(self, shape, value, name):
        if shape.kind == "group":
            self._fill_shapes(shape.children, value, name)
        elif shape.kind == "rows":
            for index, row in enumerate(value):
                self._fill_shapes(shape.children, row, self._row(name, index))
        elif shape.kind == "entries":
            for key, entry in value.items():
                marker = self.page.locator(f'[name^="{name}."][name$="._key"][value="{key}"]')
                self._fill_shapes(shape.children, entry, marker.get_attribute("name").removesuffix("._key"))
        elif shape.kind == "pairs":
            for index, (key, number) in enumerate(value.items()):
                if shape.choices:
                    row = f"{name}.{[as_text(choice) for choice in shape.choices].index(key)}"
                else:
                    row = self._row(name, index)
                    self._enter(self._named(f"{row}.key"), key)
                self._enter(self._named(f"{row}.value"), as_text(number))
        elif shape.kind == "values":
            texts = [as_text(item) for item in value]
            self._enter(self._named(name), texts if shape.children[0].choices else "\n".join(texts))
        else:
            self._enter(self._named(name), as_text(value))

    def _named(self, name):
        return self.page.locator(f'[name="{name}"]')

    def _row(self, name, index):
        if index >= int(self._named(name).get_attribute("data-rows")):
            self._named(name).locator("> [data-add-row]").click()
        return f"{name}.{index}"

    def violations(self):
        """What axe-core holds against the page, and whether it scrolls sideways."""
        found = [
            f"{violation['id']} ({violation['impact']}): {node['html'][:200]}"
            for violation in Axe().run(self.page, options=WCAG_22_AA).response["violations"]
            for node in violation["nodes"][:3]
        ]
        too_wide = self.page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")
        return found + (["The page is wider than the screen."] if too_wide else [])

    def audit(self):
        found = self.violations()
        assert not found, "\n".join([self.page.url, *found])

    def sees(self, text, picture=None):
        expect(self.page.get_by_role("main")).to_contain_text(text)
        assert not self.faults, (self.page.url, self.faults)
        if picture:
            self.keep_pictures(picture)

    def keep_pictures(self, name):
        if not (folder := os.environ.get("SCREENSHOTS")):
            return
        size = self.page.viewport_size
        for screen, width in WIDTHS.items():
            self.page.set_viewport_size({"width": width, "height": 800})
            self.page.evaluate(TWO_FRAMES)
            self.page.screenshot(path=Path(folder) / f"{name}.{screen}.png", full_page=True)
        self.page.set_viewport_size(size)
