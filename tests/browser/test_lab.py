import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

import hamlib as hl
from support import ROOT


@pytest.fixture
def lab(tmp_path):
    """The address of the landing page's notebook, in a JupyterLab with settings of its own."""
    shutil.copy(ROOT / "book" / "index.ipynb", tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.news_url=",
    ]
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            for _ in range(600):
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}/lab/tree/index.ipynb?token={token}"
        finally:
            server.terminate()


def test_an_explorer_in_jupyterlab(browser, lab):
    page = browser.new_page(viewport={"width": 1280, "height": 1400})
    page.set_default_timeout(90_000)
    page.route(lambda url: not url.startswith(lab.split("/lab/")[0]), lambda route: route.abort())
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    def assert_shows(length, alphabet, n, r):
        chance = hl.mutation.effects(hl.HammingSpace(length, alphabet), n, radius=r).beneficial
        note = page.locator(".jupyter-widgets .hl-note")
        expect(note).to_contain_text(f"beneficial {chance:.3g},", timeout=60_000)

    def press(label, key):
        page.locator(".widget-slider", has_text=label).locator(".noUi-handle").press(key)

    assert_shows(40, 4, 26, 10)
    picture = page.locator(".jupyter-widgets .hl-panels img")
    before = picture.get_attribute("src")
    press("mutation radius", "ArrowRight")
    assert_shows(40, 4, 26, 11)
    assert picture.get_attribute("src") != before
    press("letters", "ArrowLeft")
    assert_shows(40, 3, 26, 11)
    press("length", "ArrowRight")
    assert_shows(41, 3, 27, 11)
    page.close()
