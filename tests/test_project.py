"""Rules about the repository itself: imports, notebooks and the README."""

import ast
import inspect
import json
import re
import runpy
import subprocess
import sys
from importlib.util import resolve_name

import pytest
import yaml
from sphinx.errors import ExtensionError

import hamlib as hl
from support import ROOT

NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))
HELPERS = {"_checks", "_pairing", "_progress", "_types"}
OPERATORS = {"mutation", "crossover", "pairing", "selection"}
MAY_IMPORT = {
    **{name: set() for name in (*HELPERS, "_numerics")},
    **{name: {"space", "_numerics"} for name in OPERATORS},
    "space": {"_numerics"},
    "exact": {"space"},
    "strings": {"space"},
    "dynamics": {"_numerics"},
    "control": {"space", "_numerics", "dynamics", *OPERATORS},
    "population": {"space", "strings"},
    "landscape": {"space", "strings"},
}
MAY_IMPORT["viz"] = set(MAY_IMPORT)


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    for path in (ROOT / "hamlib").rglob("*.py"):
        layer = path.relative_to(ROOT / "hamlib").parts[0].removesuffix(".py")
        if layer != "__init__":
            used = {name.split(".")[1] for name in imports(path) if name.startswith("hamlib.")}
            assert used <= MAY_IMPORT[layer] | HELPERS | {layer}, path


def test_exact_uses_the_standard_library_only():
    packages = {name.split(".")[0] for name in imports(ROOT / "hamlib/exact.py")}
    assert packages - sys.stdlib_module_names == {"hamlib"}


def test_importing_hamlib_loads_no_plotting():
    code = "import sys, hamlib; print({'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_public_names_are_declared_documented_and_in_the_reference():
    reference = (ROOT / "book/api.md").read_text(encoding="utf-8")
    modules = [getattr(hl, name) for name in hl.__all__ if name.islower()]
    for module in [*modules, hl.space, hl.viz, hl.viz.explorers]:
        assert f"automodule:: {module.__name__}\n" in reference
        own = {
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        }
        assert {name for name in own if not name.startswith("_")} <= set(module.__all__)
        assert all(inspect.getdoc(getattr(module, name)) for name in module.__all__)


def test_the_contents_list_every_page():
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    listed = [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]
    pages = [*NOTEBOOKS, *(ROOT / "book").glob("*.md")]
    assert sorted(listed) == sorted(f"book/{page.stem}" for page in pages)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_store_what_nbval_compares(path):
    """nbval passes a cell with no execution count whatever it prints."""
    cells = [c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1)), (
        "make refresh"
    )
    assert "stderr" not in [output.get("name") for cell in cells for output in cell["outputs"]]
    outputs = [output["data"] for cell in cells for output in cell["outputs"] if "data" in output]
    assert all(list(data) == ["text/plain"] for data in outputs), "make refresh"
    texts = ["".join(data["text/plain"]) for data in outputs]
    assert any(text.startswith("Explorer: ") for text in texts)
    assert not re.search(
        r"nbval[-_]|raises-exception|skip-execution", path.read_text("utf-8"), re.I
    )


def test_a_result_without_a_passing_check_fails_the_build():
    extension = runpy.run_path(str(ROOT / "book/_ext/results_table.py"))
    counterexample = extension["Check"]("corrected", "", "book/corrections", "")
    for checks in ([], [counterexample]):
        with pytest.raises(ExtensionError, match="no check of Lemma 1"):
            extension["row"]("Lemma 1", checks, "exact.distance_moments")


def test_the_speed_table_is_there():
    assert "| Target |" in (ROOT / "book/_data/benchmark.txt").read_text(encoding="utf-8")


def test_the_readmes_example_prints_what_it_says(capsys):
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.rsplit("# ", 1)[1].strip()
