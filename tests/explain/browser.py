"""Just enough of a WebDriver client to click through a local page in headless Chromium."""

import json
import os
import re
import shutil
import subprocess
import urllib.request
from pathlib import Path
from typing import Any

CHROMIUM = shutil.which(os.environ.get("HOT8_CHROMIUM", "chromium"))
DRIVER = shutil.which("chromedriver")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1500,900",
         "--remote-debugging-pipe"]  # By a port, the driver would have to resolve localhost, which a chroot may not.


class Browser:
    def __init__(self, profile: Path) -> None:
        assert DRIVER is not None
        self.driver = subprocess.Popen([DRIVER, "--port=0"], stdout=subprocess.PIPE, text=True)
        assert self.driver.stdout is not None
        try:
            ports = (re.search(r"successfully on port (\d+)", line) for line in self.driver.stdout)
            self.url = f"http://127.0.0.1:{next(port for port in ports if port)[1]}/session"
            # Chromium's sandbox does not start for root.
            flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
            options = {"goog:chromeOptions": {"binary": CHROMIUM, "args": flags}}
            self.url += "/" + self.send("", {"capabilities": {"alwaysMatch": options}})["sessionId"]
        except BaseException:
            self.stop_driver()
            raise

    def stop_driver(self) -> None:
        self.driver.terminate()
        self.driver.wait()

    def close(self) -> None:
        try:
            self.send("", None, "DELETE")
        finally:
            self.stop_driver()

    def send(self, path: str, body: Any, method: str = "POST") -> Any:
        request = urllib.request.Request(self.url + path, json.dumps(body).encode() if method == "POST" else None,
                                         {"Content-Type": "application/json"}, method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=300) as response:
            return json.load(response)["value"]

    def open(self, page: Path) -> None:
        self.send("/url", {"url": page.as_uri()})

    def find(self, selector: str) -> dict[str, str]:
        element: dict[str, str] = self.send("/element", {"using": "css selector", "value": selector})
        return element

    def click(self, selector: str) -> None:
        self.send(f"/element/{next(iter(self.find(selector).values()))}/click", {})

    def point_at(self, selector: str) -> None:
        move = {"type": "pointerMove", "origin": self.find(selector), "x": 0, "y": 0}
        self.send("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": [move]}]})

    def press(self, key: str) -> None:
        strokes = [{"type": "keyDown", "value": key}, {"type": "keyUp", "value": key}]
        self.send("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": strokes}]})

    def evaluate(self, expression: str, *arguments: Any) -> Any:
        return self.send("/execute/sync", {"script": f"return {expression}", "args": arguments})

    def texts(self, selector: str) -> list[str]:
        return list(self.evaluate("[...document.querySelectorAll(arguments[0])].map(n => n.textContent)", selector))

    def errors(self) -> list[str]:
        """Exceptions and refused requests since the last call."""
        return [entry["message"] for entry in self.send("/se/log", {"type": "browser"}) if entry["level"] == "SEVERE"]
