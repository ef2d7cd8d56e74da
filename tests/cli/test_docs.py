"""The manual says what the program does."""
import re
from pathlib import Path

import pytest
from conftest import ROOT, attempt, blocks, solve
from manual import Example, Reader, examples
from PIL import Image

from mdflux.gallery import read_entries

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
pytestmark = pytest.mark.usefixtures("without_a_daemon")


def test_the_options_page_has_the_help_text():
    assert blocks("docs/options.md", "text") == [attempt("-help").stdout]


def test_the_options_page_has_working_yaml():
    Path("page.yaml").write_text(blocks("docs/options.md", "yaml")[0])
    assert solve("-options_file page.yaml")["options"]["riemann_left"] == "1,0.75,1"


@each_page
def test_a_pages_commands_succeed_and_print_what_it_shows(page):
    reader = Reader()
    for example in examples(page):
        reader.follow(example)


@pytest.mark.parametrize(
    "command, shown",
    [
        ("false", ""),
        ("echo mdflux: warning: unstable >&2", ""),
        ("echo l1 1.00e-03", "l1 1.05e-03"),
        ("echo l1 1.00e-03", "l2 1.00e-03"),
        ("echo a; echo b", "b\na"),
        ("true", "mdflux: error: refused"),
        ("true -o picture.png", ""),
    ],
)
def test_a_page_that_is_wrong_is_noticed(command, shown):
    Path("page.md").write_text(f"```sh\n{command}\n```\n\n```text\n{shown}\n```\n")
    (example,) = examples(Path("page.md"))
    with pytest.raises(AssertionError):
        Reader().follow(example)


def test_the_gallery_shows_every_bundled_problem():
    problems = {path.stem for path in ROOT.glob("runs/*.opts") if not path.stem.endswith("_fast")}
    entries = read_entries(ROOT / "docs/gallery.md")
    assert set(entries) == problems
    assert all(entry.solve[:2] == ["-problem", name] for name, entry in entries.items())


def test_the_gallery_is_redrawn_as_small_pictures():
    Reader().follow(Example("sh", "scripts/gallery sod lax -o .\n", "Wrote .../sod.png\nWrote .../lax.png"))
    assert {path.name: Image.open(path).mode for path in Path().glob("*.png")} == {"sod.png": "P", "lax.png": "P"}
    assert Path("sod.png").read_bytes() != Path("lax.png").read_bytes()
    assert sum(path.stat().st_size for path in ROOT.glob("docs/images/*")) < 700_000


def test_the_table_of_methods_has_every_method_and_its_figures():
    page = (ROOT / "docs/methods.md").read_text().replace("†", "")
    names = re.search(r"-ts_mdrk_type (\S+)\|custom", attempt("-help").stdout)[1].split("|")
    for name in names:
        weno, dg = (solve(f"-method_info -ts_mdrk_type {name} -space {space}") for space in ("weno", "dg"))
        figures = [
            weno[key] for key in ("order", "stages", "derivatives", "arrays", "halo_width", "cfl_limit", "cfl")
        ]
        figures += [dg["cfl_limit"], dg["cfl"]]
        for box in ("vortex", "sedov_3d"):
            figures.append(solve(f"-method_info -ts_mdrk_type {name} -problem {box}")["cfl"])
        assert f"| `{name}` | " + " | ".join(f"{figure:.3g}" for figure in figures) + " |" in page


def test_the_files_page_explains_every_key_of_the_summary():
    page = (ROOT / "docs/files.md").read_text()
    assert [key for key in solve("-problem sod -convergence 20,40 -ts_max_steps 3") if f"`{key}" not in page] == []


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link within the project."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    found += [(file, "") for file in re.findall(r'<img src="(.*?)"', prose(page))]
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


@each_page
def test_links_lead_somewhere(page):
    assert [file for file, _ in links(page) if not file.exists()] == []
    assert [(file.name, anchor) for file, anchor in links(page) if anchor and anchor not in anchors(file)] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {file for file, _ in links(PAGES[0])}
    assert set(ROOT.glob("docs/images/*")) <= {file for page in PAGES for file, _ in links(page)}
