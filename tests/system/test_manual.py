"""The manual's links lead somewhere, and its lessons work as they are printed."""

import os
import re
import sys

import numpy as np
import pytest

from harness import BUILD_DIR, SOURCE_DIR, assert_close

README = SOURCE_DIR / "README.md"
PAGES = sorted(SOURCE_DIR.glob("docs/**/*.md"))


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors(page):
    """As GitHub makes them from the headings."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


def links(page):
    for target in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_links_resolve():
    found = [(page, *link) for page in [README, *PAGES] for link in links(page)]
    assert len(found) > 100
    assert not [f"{page.name}: {path.name}#{anchor}" for page, path, anchor in found
                if not path.exists() or (anchor and anchor not in anchors(path))]


def test_the_readme_lists_every_page():
    assert not set(PAGES) - {path for path, _ in links(README)}


def test_every_image_is_shown():
    shown = {path for page in [README, *PAGES] for path, _ in links(page)}
    assert not set(SOURCE_DIR.glob("docs/images/*")) - shown


def test_the_gallery_has_every_device():
    shown = {path for path, _ in links(SOURCE_DIR / "docs/gallery.md")}
    assert not {path for folder in ("devices", "media")
                for path in SOURCE_DIR.glob(f"cases/{folder}/*.yaml")} - shown


def numbers(text):
    return re.findall(r"-?\d+\.?\d*", text)


@pytest.mark.slow
@pytest.mark.parametrize("page", [SOURCE_DIR / "docs/tutorial.md",
                                  *sorted(SOURCE_DIR.glob("docs/guides/*.md"))],
                         ids=lambda page: page.stem)
def test_a_lesson_can_be_followed(shtc, page):
    """A `text` block is what the block before it prints, to 0.3% and a unit of the last digit."""
    (shtc.cwd / "cases").symlink_to(SOURCE_DIR / "cases")
    paths = {"PATH": f"{BUILD_DIR}:{os.environ['PATH']}", "PYTHONPATH": str(BUILD_DIR / "python")}
    blocks = re.findall(r"(.*?)^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    printed = None
    for before, language, block in blocks:
        if language == "yaml" and (name := re.search(r"Save this as `(.*?)`", before)):
            (shtc.cwd / name[1]).write_text(block, encoding="utf-8")
        elif language == "sh" and "local.sh build" not in block:
            block = re.sub(r"^shtc compare .*", r"\g<0> || [ $? = 1 ]", block, flags=re.M)
            printed = shtc.command("-ec", block, program="bash", env=paths, timeout=900).stdout
        elif language == "python":
            printed = shtc.command("-c", block, program=sys.executable, env=paths,
                                   timeout=900).stdout
        elif language == "text":
            told = np.array(numbers(block), dtype=float)
            slack = [10.0**-len(number.partition(".")[2]) for number in numbers(block)]
            found = np.array(numbers(printed), dtype=float)
            assert_close((found - told) / (slack + 0.003 * abs(told)), 0, 1)
    assert printed is not None
