"""The package as pip installs it, away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    # pip builds inside the source, so it gets a copy.
    shutil.copytree(Path(__file__).parents[1], folder / "source",
                    ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-deps",
                    "--no-cache-dir", "--target", folder / "site", folder / "source"], check=True)
    return folder / "site"


def run(site, *command):
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    return subprocess.run(command, cwd=site.parent, env=environment, capture_output=True, text=True)


def test_the_installed_command_draws_without_a_display(site, sine_dg):
    assert run(site, site / "bin/mdflux-plot", sine_dg, "-o", "sine.png").returncode == 0
    assert Image.open(site.parent / "sine.png").format == "PNG"


def test_the_installed_paper_command_returns_its_status(site):
    process = run(site, site / "bin/mdflux-paper", "--solver", "./missing")
    assert process.returncode == 2 and process.stderr.startswith("mdflux-paper: error: cannot find the solver")


def test_importing_the_installed_package_loads_no_heavy_library(site):
    code = "import sys, mdflux; print(mdflux.__path__[0], {'h5py', 'matplotlib', 'numpy'} & set(sys.modules))"
    assert run(site, sys.executable, "-c", code).stdout == f"{site / 'mdflux'} set()\n"


def test_the_package_has_the_solvers_version(site, solver):
    version = run(site, solver, "-version").stdout.split()[1]
    assert (site / f"mdflux-{version}.dist-info").is_dir()
