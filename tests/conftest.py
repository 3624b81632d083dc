import os
import signal
from pathlib import Path

import pytest

from abstractgrammar.engine.running import has_compiled_engine

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Under CI, with the reference data at hand, a test that needs the data may not skip."""
    report = yield
    is_due = os.environ.get("CI") and SHARED_DATA.parent.is_dir()
    is_reference = "data" in getattr(item, "fixturenames", ())
    if is_due and is_reference and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"a reference test may not skip under CI. {report.longrepr[-1]}"
    return report


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A shell starts a job in the background with Ctrl-C ignored, and some tests press it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _fixed_width(monkeypatch):
    """Drawings fit themselves to the terminal, which must not decide a test."""
    monkeypatch.setenv("COLUMNS", "100")


@pytest.fixture(params=["python", "compiled"])
def engine(request):
    """Each engine in turn."""
    if request.param == "compiled":
        request.getfixturevalue("compiled")
    return request.param


@pytest.fixture(scope="session")
def compiled():
    """For tests that need the kernels. Under CI their absence is a failure."""
    if not has_compiled_engine():
        assert not os.environ.get("CI"), "the kernels did not build"
        pytest.skip("the compiled engine is not installed")
    return "compiled"


@pytest.fixture(scope="session")
def data():
    """The folder of real grammars, which lies beside the checkout and is not part of it."""
    if not SHARED_DATA.is_dir():
        pytest.skip("../shared/data is absent")
    return SHARED_DATA
