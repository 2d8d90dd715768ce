"""The manual's links lead somewhere."""

import re

from harness import SOURCE_DIR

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
