"""Opens reports in headless Chromium, as a reader does."""

import json
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --disable-dev-shm-usage --hide-scrollbars""".split()


class Browser:
    def __init__(self) -> None:
        if not (shutil.which("chromium") and shutil.which("chromedriver")):
            pytest.skip("This system has no Chromium with its driver, so no page is opened.")
        self.scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.downloads = Path(self.scratch.name) / "downloads"
        self.page = ""
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or "chromium"
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
        options.add_experimental_option(
            "prefs", {"download.default_directory": str(self.downloads)}
        )
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        service = Service(shutil.which("chromedriver") or "chromedriver")
        self.driver = webdriver.Chrome(service=service, options=options)

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *error: object) -> None:
        self.driver.quit()
        self.scratch.cleanup()

    def open(self, file, fragment="", width=1280, scale=1):
        self.driver.get("about:blank")
        self.page = Path(file).resolve().as_uri()
        self.complaints()
        size = {"width": width, "height": 900, "deviceScaleFactor": scale, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.get(f"{self.page}#{fragment}")
        self.settle()

    def until(self, condition):
        return WebDriverWait(self.driver, 120, 0.05).until(lambda _: condition())

    def settle(self):
        """Waits until all is drawn."""
        self.until(lambda: not self.all("[aria-busy]"))
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")

    def complaints(self):
        """Since the last call: what the console printed, and each request beyond the page."""
        events = [json.loads(e["message"])["message"] for e in self.driver.get_log("performance")]
        urls = [e["params"]["request"]["url"] for e in events if "request" in e["params"]]
        printed = [entry["message"] for entry in self.driver.get_log("browser")]
        # With no graphics card, Chromium remarks on how it draws.
        remarks = ("fallback to software WebGL", "GL Driver Message (OpenGL, Performance")
        return [line for line in printed if not any(words in line for words in remarks)] + [
            url for url in urls if not url.startswith((self.page, "data:", "blob:"))
        ]

    def one(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def choose(self, menu, value):
        Select(self.one(menu)).select_by_value(value)
        self.settle()

    def pictures(self, selector):
        return [
            self.driver.execute_script("return arguments[0].toDataURL()", canvas)
            for canvas in self.all(selector)
        ]

    def chart(self, card, expression):
        """Evaluates JavaScript in which `chart` is the Chart.js plot of a card."""
        script = f"const chart = Chart.getChart(arguments[0]); return {expression}"
        return self.driver.execute_script(script, self.one(f"{card} canvas"))

    def save(self, card, kind):
        """Clicks a plot's PNG or CSV button, and returns the file's bytes."""
        shutil.rmtree(self.downloads, ignore_errors=True)
        self.downloads.mkdir()
        button = self.one(f"{card} button[title='Save as {kind}']")
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", button)
        button.click()
        saved = self.until(
            lambda: [f for f in self.downloads.glob(f"*.{kind.lower()}") if f.stat().st_size]
        )
        return saved[0].read_bytes()

    def overflows(self):
        script = "const page = document.documentElement; return page.scrollWidth > page.clientWidth"
        return self.driver.execute_script(script)

    def screenshot(self, file):
        """Of the whole page."""
        width, height, scale = self.driver.execute_script(
            "return [innerWidth, Math.ceil(document.body.offsetHeight), devicePixelRatio]"
        )
        size = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.settle()
        self.driver.save_screenshot(str(file))
