import base64
import gzip
import json
import re

import numpy as np
import pytest

import hamlib as hl
from hamlib import viz

SPACE = hl.HammingSpace(8, 4)
HOSTILE = "</script><img src=x onerror='alert(1)'> $\\bad$"


def frames(html):
    packed = re.search(r"data-frames='([^']*)'", html)[1]
    data = json.loads(gzip.decompress(base64.b64decode(packed)))
    return ["".join(data["pool"][i] for i in frame) for frame in data["frames"]]


def controls(widget):
    return {child.description.split()[-1]: child for child in widget.children[1:-1]}


@pytest.mark.parametrize("name", viz.explorers.__all__)
@pytest.mark.parametrize(
    "space", [hl.HammingSpace(1, 2), hl.HammingSpace(5, 2), hl.HammingSpace(3, 22)]
)
def test_ready_made_explorers_work_in_any_space(name, space):
    explorer = getattr(viz.explorers, name)(space)
    assert len(set(frames(explorer.to_html()))) > 1
    assert "Not possible" not in explorer.widget().children[-1].value


def test_a_kernel_computes_on_demand_and_can_change_the_space(monkeypatch):
    calls = []

    @viz.explorer("Counted", SPACE, n=viz.Slider("distance", 4))
    def view(space, n):
        calls.append((space.length, space.alphabet, n))
        return viz.law_bars(hl.mutation.pmf(space, n, 1), n)

    bundle = view._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "text/plain"}
    assert set(calls) == {(8, 4, 4)}
    sliders = controls(view.widget())
    calls.clear()
    sliders["l"].value, sliders["α"].value, sliders["n"].value = 2, 20, 2
    assert calls == [(2, 4, 1), (2, 20, 1), (2, 20, 2)]
    monkeypatch.setenv("HAMLIB_STATIC", "1")
    assert len(frames(view._repr_mimebundle_()["text/html"])) == 9


def test_an_impossible_combination_says_why_and_recovers():
    widget = viz.explorers.crossover_law(SPACE).widget()
    sliders, canvas = controls(widget), widget.children[-1]
    sliders["n"].value, sliders["k"].value = 1, 1
    assert "h must be at most n + k = 2" in canvas.value
    assert "<img" not in canvas.value
    sliders["h"].value = 2
    assert "<img" in canvas.value


def test_text_stays_text():
    @viz.explorer(HOSTILE, SPACE, v=viz.Slider(HOSTILE, HOSTILE, [HOSTILE, "refuse"]))
    def view(space, v):
        if v == "refuse":
            raise ValueError(HOSTILE)
        plot = viz.Plot([viz.Line([0, 1], [0, 1], v)], v, v, title=v, note=v)
        return [plot, viz.Strings({v: v}, {}, v)]

    page = view.to_html()
    outputs = [viz.figure(*view.pictures(), caption=HOSTILE), viz.table([HOSTILE], [[HOSTILE]])]
    widget = view.widget()
    shown = [page, *frames(page), widget.children[0].value, widget.children[-1].value]
    for html in shown + [output._repr_html_() for output in outputs]:
        assert "<img src=x" not in html
        assert "&lt;img src=x" in html


def test_explorers_refuse_mistakes():
    with pytest.raises(ValueError, match="n must start at one of"):
        viz.explorer("", SPACE, n=viz.Slider("distance", 9))(print)
    with pytest.raises(TypeError, match="must return a Plot"):
        viz.explorer("", SPACE)(lambda space: None).to_html()
    many = {name: viz.Slider("distance", 0) for name in "abcde"}
    with pytest.raises(ValueError, match="size limit"):
        viz.explorer("", SPACE, **many)(print).to_html()


@pytest.mark.parametrize(
    "failing",
    [
        lambda: viz.check("c", "h", []),
        lambda: viz.check("c", "h", [([], [])]),
        lambda: viz.check("c", "h", [(1, 1), (10**30, 10**30 + 1)]),
        lambda: viz.check("c", "h", [([1, 1], [1])], rtol=0.1),
        lambda: viz.check("c", "h", [(1e-200, 2e-200)], rtol=0.1),
        lambda: viz.check("c", "h", [(np.nan, np.nan)], atol=1),
        lambda: viz.check_estimates("c", "h", [1, 2], [0.1, 0.1], [1, 2.5]),
        lambda: viz.check_estimates("c", "h", [1], [np.inf], [1]),
        lambda: viz.check_all("c", "h", []),
        lambda: viz.check_all("c", "h", [True, False]),
        lambda: viz.refute("c", "h", paper=1, actual=1),
    ],
)
def test_checks_can_fail(failing):
    with pytest.raises(AssertionError):
        failing()
