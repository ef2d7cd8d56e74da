"""The C++ keeps to the picture in docs/architecture.md."""
import re

from conftest import ROOT, blocks

FOLDERS = [line[14:].split()[0] for line in blocks("docs/architecture.md", "text")[0].splitlines()]
FILES = {path: path.relative_to(top).parts[0] for top in (ROOT / "src", ROOT / "include/mdflux")
         for path in top.glob("*/**/*.?pp")}
PHYSICS = ("water|gas|bed|bathymetry|shores?|floods?|friction|manning|dry|wet|lakes?|rivers?|terrain|"
           "plasma|magnetic|tracers?")


def test_the_picture_has_every_folder():
    assert sorted(FOLDERS) == sorted(set(FILES.values()))


def test_a_folder_includes_only_those_below_it():
    upward = [(path.name, other) for path, folder in FILES.items()
              for other in re.findall(r'#include "(?:mdflux/(?!\w+\.hpp))?(?!mdflux)(\w+)/', path.read_text())
              if FOLDERS.index(other) < FOLDERS.index(folder)]
    assert upward == []


def test_the_core_names_no_physics():
    found = {(path.name, word.lower()) for path, folder in FILES.items() if folder != "physics"
             for word in re.findall(r"[A-Z]?[a-z]+", path.read_text()) if re.fullmatch(PHYSICS, word.lower())}
    found.discard(("hash.hpp", "flood"))  # An author's name.
    # An equation's stiff source has this released name, which only the adapter and the check of members spell.
    assert found == {("nonconservative.hpp", "friction"), ("members.hpp", "friction")}
