"""Headless Chromium, driven as an operator would drive the dashboard."""

from collections.abc import Callable
from typing import Any

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from service.harness import until


class Browser:
    def __init__(self) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = "/usr/bin/chromium"
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        for flag in (
            "--headless=new",
            "--no-sandbox",  # Chromium refuses to run as root with it
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--no-proxy-server",
            # No name resolves, so a request for anything but the daemon is an error in the console.
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ):
            options.add_argument(flag)
        self.driver = webdriver.Chrome(options, webdriver.ChromeService("/usr/bin/chromedriver"))
        self.resize(1440, 900)

    def resize(self, width: int, height: int) -> None:
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def open(self, url: str) -> None:
        self.driver.get("about:blank")
        self.errors()
        self.driver.get(url)

    def errors(self) -> list[str]:
        """What has gone wrong in the console since the last call."""
        log = self.driver.get_log("browser")
        return [entry["message"] for entry in log if entry["level"] == "SEVERE"]

    def run(self, script: str, *arguments: object) -> Any:
        return self.driver.execute_script(script, *arguments)

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return list(self.run(script, selector))

    def wait_for(self, selector: str, text: str = "") -> None:
        until(lambda: any(text in t for t in self.texts(selector)), f"'{text}' in {selector}")

    def use(self, selector: str, action: Callable[[WebElement], object]) -> None:
        """Acts on an element once it is there, and again if a live update replaces it meanwhile."""

        def attempt() -> bool:
            try:
                action(self.driver.find_element(By.CSS_SELECTOR, selector))
            except StaleElementReferenceException:
                return False
            return True

        self.wait_for(selector)
        until(attempt, selector)

    def click(self, selector: str) -> None:
        self.use(selector, lambda element: element.click())

    def press(self, action: str, value: str = "") -> None:
        self.click(f'[data-action="{action}"]' + (f'[data-value="{value}"]' if value else ""))

    def fill(self, values: dict[str, object]) -> None:
        for name, value in values.items():
            field = self.driver.find_element(By.NAME, name)
            field.clear()
            field.send_keys(str(value))

    def wait_for_tiles(self) -> None:
        self.wait_for(".leaflet-tile-loaded")
        until(lambda: not self.texts(".leaflet-tile:not(.leaflet-tile-loaded)"), "the map's tiles")
