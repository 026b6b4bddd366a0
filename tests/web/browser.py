"""The real server and a real browser, with the page's controls as methods."""

import contextlib
import os
import pathlib
import subprocess

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

PROGRAM = os.environ.get("PROGRAM_UNDER_TEST", "build/retimer")
SCREENSHOTS = pathlib.Path(os.environ.get("SCREENSHOTS", "build/screenshots"))
PATIENCE_SECONDS = 120


@contextlib.contextmanager
def server(*options):
    """Yields the URL of a server of its own."""
    command = [PROGRAM, "serve", "--port", "0", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().split()[-1]
        finally:
            process.terminate()


class Page:
    def __init__(self, downloads):
        options = webdriver.ChromeOptions()
        for flag in (
            "--headless=new",
            "--no-sandbox",  # Chromium's sandbox does not start as root
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--hide-scrollbars",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # offline
        ):
            options.add_argument(flag)
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
        self.script = self.driver.execute_script
        self.resize(1440, 900)

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def screenshot(self, name, width):
        """Of the whole page, once the plots have followed the new width."""
        self.resize(width, 900)
        self.until(lambda: self.script(PLOTS_FIT))
        self.resize(width, self.script("return document.documentElement.scrollHeight"))
        SCREENSHOTS.mkdir(parents=True, exist_ok=True)
        self.driver.save_screenshot(str(SCREENSHOTS / f"{name}.png"))

    def until(self, condition):
        WebDriverWait(self.driver, PATIENCE_SECONDS, 0.05).until(lambda _: condition())

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.find(selector).get_attribute("textContent")

    def await_answer(self):
        self.until(lambda: self.find("#answer").get_attribute("aria-busy") == "false")

    def open(self, url):
        self.driver.get(url)
        self.await_answer()

    def pick(self, example):
        Select(self.find("#example")).select_by_value(example)
        self.await_answer()

    def solve(self, text):
        Select(self.find("#route")).select_by_value("retime")
        self.script(PASTE, self.find("#request"), text)
        self.find("#solve").click()
        self.await_answer()

    def drop(self, content):
        self.script(DROP, list(content))
        self.await_answer()

    def cards(self):
        return self.script(
            "return [...document.querySelectorAll('#answer > :not([hidden])')].map(e => e.id)"
        )

    def facts(self, card):
        return dict(self.script(FACTS, self.find(f"#{card}-facts")))

    def chart(self, name, expression):
        return self.script(f"const chart = Chart.getChart('{name}-plot'); return {expression}")

    def lines(self, name):
        """A plot's lines as (label, values), without the gaps."""
        values = "d.data.map(p => p.y).filter(Number.isFinite)"
        return self.chart(name, f"chart.data.datasets.map(d => [d.label, {values}])")

    def complaints(self):
        """What the console got since last asked, but for the API's own refusals."""
        messages = [entry["message"] for entry in self.driver.get_log("browser")]
        return [m for m in messages if not ("/v1/" in m and "Failed to load resource" in m)]


PASTE = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
DROP = """
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(arguments[0])], 'request.json'));
    document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));"""
FACTS = "return [...arguments[0].children].map(f => [...f.children].map(e => e.textContent))"
PLOTS_FIT = """
    return [...document.querySelectorAll('.card:not([hidden]) canvas')].every(
        canvas => Math.abs(canvas.clientWidth - canvas.parentNode.clientWidth) <= 1)"""
