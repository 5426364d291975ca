import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from matchcheck.cli.app import main
from matchcheck.model.notices import NOTICES

# Whichever test first needs the kernel would otherwise print that it is being compiled.
NOTICES.disabled = True

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=100)
settings.load_profile("seeded")


def _real_data(name):
    folder = ROOT.parent / "shared" / "data" / name
    if not folder.is_dir():
        pytest.skip(f"the real data set {name} is not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def hias_folder():
    return _real_data("hias-fy17")


@pytest.fixture(scope="session")
def wpi_folder():
    return _real_data("wpi-2017")


@pytest.fixture(scope="session")
def motivating():
    return ROOT / "examples" / "motivating.yaml"


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""

    def call(*arguments):
        capsys.readouterr()
        code = 0
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code or 0
        return Finished(code, *capsys.readouterr())

    return call


@pytest.fixture
def python():
    """Runs Python in a new process."""

    def call(*arguments, **options):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
        return Finished(done.returncode, done.stdout, done.stderr)

    return call
