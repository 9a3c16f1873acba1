"""Debian's headless Chromium, with no way to the network, and a report as a user sees it."""

import json
import os
from contextlib import contextmanager

import pytest

CHROMIUM, DRIVER = "/usr/bin/chromium", "/usr/bin/chromedriver"
FLAGS = (
    "--headless=new",
    "--no-sandbox",  # which cannot start as root, as in a container
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
    "--window-size=1400,1000",
)

LAYOUT_FAULTS = r"""
const faults = [], root = document.documentElement;
if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");
for (const selector of ["main, aside", "#frame, #legend li, #detail"]) {
  const boxes = [...document.querySelectorAll(selector)].map(e => [e, e.getBoundingClientRect()]);
  boxes.forEach(([first, a], i) => boxes.slice(0, i).forEach(([second, b]) => {
    const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
    const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
    if (across > 1 && down > 1) faults.push(`${first.id} overlaps ${second.id}`);
  }));
}
for (const part of document.querySelectorAll("main, aside")) {
  const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT), range = new Range();
  while (texts.nextNode()) for (const word of texts.currentNode.data.matchAll(/\S+/g)) {
    range.setStart(texts.currentNode, word.index);
    range.setEnd(texts.currentNode, word.index + word[0].length);
    const lines = new Set([...range.getClientRects()].map(box => box.top));
    if (lines.size > 1 && !word[0].includes("/")) faults.push(`broken: ${word[0]}`);
  }
}
return faults;
"""


def start():
    """With both paths given, Selenium does not run its manager, which would download."""
    if missing := [path for path in (CHROMIUM, DRIVER) if not os.path.exists(path)]:
        stop = pytest.fail if os.environ.get("MPIDSP_REQUIRE_BROWSER") == "1" else pytest.skip
        stop(f"there is no {missing[0]}: install Debian's chromium and chromium-driver")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))


class Page:
    def __init__(self, driver, path):
        self.driver, self.url, self.run = driver, path.as_uri(), driver.execute_script
        driver.get(self.url)
        self.wait(lambda: self.run("return document.body.dataset.ready"))

    def wait(self, condition):
        from selenium.webdriver.support.wait import WebDriverWait

        WebDriverWait(self.driver, 30, 0.05).until(lambda _: condition())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.run(script, selector)

    def table(self, name):
        script = "return [...arguments[0].rows].map(r => [...r.cells].map(c => c.textContent))"
        return self.run(script, self.find(f"#{name} tbody"))

    def search(self, name, words):
        from selenium.webdriver import Keys

        box = self.find(f"#{name} [type=search]")
        box.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, words)

    def choose(self, name, words):
        self.search(name, words)
        self.find(f"#{name} tbody button").click()

    @contextmanager
    def sized(self, width, height):
        """Chromium's window cannot be as narrow as a phone, but its viewport can."""
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        try:
            yield
        finally:
            self.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def layout_faults(self):
        """Sideways scrolling, panels that overlap, and words on two lines but paths."""
        return self.run(LAYOUT_FAULTS)

    def view(self):
        return self.run("return page.map.view")

    def layer(self, name, column="x"):
        script = "return [...page.map.layer(arguments[0]).data[arguments[1]]].filter(v => v === v)"
        return self.run(script, name, column)

    def place(self, site):
        script = "const i = page.data.names.indexOf(arguments[0]), {x, y} = page.data;"
        return self.run(script + "return [x[i], y[i]]", site)

    def pointer(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.driver, duration=0)

    def click_map(self, x, y):
        view = self.view()
        offset = round((x - view["x"]) / view["unit"]), round((view["y"] - y) / view["unit"])
        self.pointer().move_to_element_with_offset(self.find("#map"), *offset).click().perform()

    def scroll_map(self, pixels):
        from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

        origin = ScrollOrigin.from_element(self.find("#map"))
        self.pointer().scroll_from_origin(origin, 0, pixels).perform()

    def faults(self):
        """Since the last call: the console's errors and warnings, and any request."""
        events = (json.loads(e["message"])["message"] for e in self.driver.get_log("performance"))
        sent = (e["params"] for e in events if e["method"] == "Network.requestWillBeSent")
        urls = [each["request"]["url"] for each in sent if each["documentURL"] == self.url]
        logged = [e["message"] for e in self.driver.get_log("browser") if e["level"] != "INFO"]
        return logged + [url for url in urls if url != self.url and not url.startswith("data:")]
