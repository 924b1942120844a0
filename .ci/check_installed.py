"""Uses the installed `lora` as its user would. Run it outside the clone, with the Python that has the wheel."""

import re
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from pathlib import Path

from lora_web.folders import bundled

LORA = str(Path(sys.executable).with_name("lora"))
browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())


def get(address: str) -> str:
    with browser.open(address, timeout=30) as response:
        return response.read().decode()


def submit(page: str, action: str, **fields: str) -> str:
    """Posts a form of the page, and returns the address that it leads to."""
    token = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', get(page))[0]
    form = urllib.parse.urlencode({"csrfmiddlewaretoken": token, **fields}).encode()
    with browser.open(page + action, form, timeout=30) as response:
        return response.url


def check_serve(home: str) -> None:
    for asset in re.findall(r'"/(static/[^"]+)"', get(home)):
        assert get(home + asset), asset
    front = get(home + "help/")
    assert "/help/images/" in front and "/help/glossary/" in front, front
    for part in set(re.findall(r'"/(help/[^"#]+)', front)):
        with browser.open(home + part, timeout=30) as response:
            assert response.read(), part
    run = submit(submit(home, "examples/small/"), "solve/", analysis="lora")
    deadline = time.monotonic() + 300
    while 'hx-trigger="every' in (page := get(run)) and time.monotonic() < deadline:
        time.sleep(1)
    assert "Proven optimal" in page, page


def main() -> None:
    assert bundled("examples").is_relative_to(Path(sys.prefix).resolve()), "this is the clone, not the wheel"
    subprocess.run([LORA, "solve", str(bundled("examples") / "small.json"), "--analysis", "lora"], check=True)
    command = [LORA, "serve", "--port", "0", "--data", "data", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            check_serve(server.stdout.readline().split()[-1])
        finally:
            server.terminate()
    assert server.returncode == 0, server.returncode
    print("lora solve and lora serve work from the wheel.")


if __name__ == "__main__":
    main()
