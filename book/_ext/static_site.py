"""Make the book a static site: explorers are precomputed, and nothing expects a kernel."""

import os
from typing import Any

from sphinx.application import Sphinx

from hamlib.viz._explorer import STATIC_VARIABLE


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Jupyter Book adds Thebe's scripts twice, which throws, even when Thebe is off."""

    def mentions_thebe(asset: Any) -> bool:
        return "thebe" in f"{asset.filename} {asset.attributes.get('body', '')}".lower()

    for kind in ("script_files", "css_files"):
        context[kind][:] = [asset for asset in context[kind] if not mentions_thebe(asset)]


def setup(app: Sphinx) -> dict[str, Any]:
    # The kernels that run the chapters inherit these.
    os.environ.update({STATIC_VARIABLE: "1", "TQDM_DISABLE": "1"})
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True}
