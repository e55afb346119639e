import os

from hypothesis import settings

# Whether a progress bar appears depends on timing, and nbval would compare it.
os.environ["TQDM_DISABLE"] = "1"
# Test processes share the cores, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
for variable in ("MPLBACKEND", "HAMLIB_STATIC"):
    os.environ.pop(variable, None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collectstart(collector):
    """Notebooks store only text, and every verdict and caption is there as well as in the HTML."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
