"""Imports run one way, as docs/architecture.md has them."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
BELOW_ALL = {"errors", "findings", "files", "progress", "extras", "display", "collector"}
PACKAGES = re.findall(
    r"^\| `(\w+)` \|", (ROOT / "docs" / "architecture.md").read_text().partition("## A pack")[0], re.MULTILINE
)


def rank(name):
    """The modules of the Python API come after every package but the two that are built on them."""
    return -1 if name in BELOW_ALL else PACKAGES.index(name) if name in PACKAGES else PACKAGES.index("serve") - 0.5


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, path
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_every_package_is_in_the_table():
    assert {path.parent.name for path in (ROOT / "kb").glob("*/__init__.py")} == set(PACKAGES)


def test_imports_run_one_way():
    wrong = []
    for path in (ROOT / "kb").rglob("*.py"):
        own = path.relative_to(ROOT / "kb").parts[0].removesuffix(".py")
        for module in imported(path):
            top, target, *_ = [*module.split("."), "__init__"]
            if top == "kb" and own != "__main__" and rank(target) > rank(own):
                wrong.append(f"{path.relative_to(ROOT)} imports {module}")
    assert wrong == []
