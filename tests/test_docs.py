"""The manual's code blocks run, and its links lead somewhere.

A block runs unless it is marked `text`, as those are that install, build or need a cluster. A `toml` block that begins
with a file's name in a comment is saved under that name for the blocks after it.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest

from support import EXAMPLES, PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_of(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), flags=re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name)
def test_the_code_blocks_run(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copy(EXAMPLES / "catalogue" / "sky.tle", tmp_path / "starlink.tle")
    options = {
        "cwd": tmp_path,
        "capture_output": True,
        "text": True,
        "env": os.environ | {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"},
    }
    script = ""
    for language, code in blocks_of(page):
        assert language in ("toml", "python", "sh", "text")
        if language == "toml":
            (tmp_path / re.match(r"# (\S+\.toml)\n", code)[1]).write_text(code)
        elif language == "python":
            script += code
        elif language == "sh" and not code.startswith("make "):
            done = subprocess.run(["sh", "-e", "-c", code], check=False, **options)
            assert done.returncode == 0, code + done.stderr
    done = subprocess.run([sys.executable, "-c", script], check=False, **options)
    assert done.returncode == 0, done.stderr


def test_the_links_of_the_readme_lead_somewhere():
    targets = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text())
    assert [target for target in targets if not (ROOT / target).exists()] == []


def test_the_site_builds_with_every_page_link_and_anchor(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "lightpath" in (tmp_path / "search" / "search_index.json").read_text()


def test_each_example_file_has_a_name_of_its_own():
    names = [code.split()[1] for page in PAGES for language, code in blocks_of(page) if language == "toml"]
    assert len(names) == len(set(names)) > 0
