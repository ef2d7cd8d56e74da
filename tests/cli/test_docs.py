"""The manual says what the program does."""
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, attempt, blocks, solve


def test_the_options_page_has_the_help_text():
    assert blocks("docs/options.md", "text") == [attempt("-help").stdout]


def test_the_options_page_has_working_yaml():
    Path("page.yaml").write_text(blocks("docs/options.md", "yaml")[0])
    assert solve("-options_file page.yaml")["options"]["riemann_left"] == "1,0.75,1"


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/methods.md"])
def test_the_commands_that_a_page_shows_succeed(page):
    os.symlink(ROOT / "scripts", "scripts")
    os.symlink(BUILD, "build")
    # This test is itself part of scripts/test. The paper's finest run is too slow under a sanitizer.
    left_out = "test|paper" if "ASAN_OPTIONS" in os.environ else "test"
    script = re.sub(rf"^scripts/({left_out}).*$", "", "".join(blocks(page, "sh")), flags=re.MULTILINE)
    assert "mdflux" in script
    result = subprocess.run(["bash", "-ec", script], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    for picture in re.findall(r"-o (\S+)", script):
        assert Path(picture).exists()


def test_the_table_of_methods_has_every_method_and_its_figures():
    page = (ROOT / "docs/methods.md").read_text().replace("†", "")
    names = re.search(r"-ts_mdrk_type (\S+)\|custom", attempt("-help").stdout)[1].split("|")
    for name in names:
        weno, dg = (solve(f"-method_info -ts_mdrk_type {name} -space {space}") for space in ("weno", "dg"))
        figures = [
            weno[key] for key in ("order", "stages", "derivatives", "arrays", "halo_width", "cfl_limit", "cfl")
        ]
        figures += [dg["cfl_limit"], dg["cfl"]]
        assert f"| `{name}` | " + " | ".join(f"{figure:.3g}" for figure in figures) + " |" in page


def test_the_files_page_explains_every_key_of_the_summary():
    page = (ROOT / "docs/files.md").read_text()
    assert [key for key in solve("-problem sod -convergence 20,40 -ts_max_steps 3") if f"`{key}" not in page] == []


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
