"""Prints docs/python-reference.md, from the signatures and docstrings of `quesat.__all__`."""

import ast
import inspect
import itertools
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import quesat

WIDTH = 120
OPENING = """# Python reference

What does each name in the `quesat` package take, and what does it give back? [Python](python.md) shows them in use.
`make docs` writes this page from the docstrings. The package has type annotations, and `quesat.__version__`."""


def wrapped(text: str, start: str = "") -> str:
    indent = " " * len(start)
    return textwrap.fill(
        " ".join(text.split()), WIDTH, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False
    )


def prose(name: str, docstring: str | None) -> Iterator[str]:
    """Its paragraphs, with a section such as "Args:" as a list."""
    if not docstring:
        raise SystemExit(f"{name} has no docstring")
    for paragraph in inspect.cleandoc(docstring).split("\n\n"):
        heading, _, body = paragraph.partition("\n")
        if heading in ("Args:", "Raises:"):
            start = "Raises " if heading == "Raises:" else ""
            entries = re.findall(r"^    (\w+): (.*(?:\n     .*)*)", body, flags=re.MULTILINE)
            yield "\n".join(wrapped(f"{start}`{entry}`: {text}", "- ") for entry, text in entries)
        else:
            yield wrapped(paragraph)


def definition_of(item: Any) -> Any:
    """Its syntax tree, which has the types as they were written, on any version of Python."""
    return ast.parse(textwrap.dedent(inspect.getsource(item))).body[0]


def call(name: str, arguments: str, result: str = "") -> str:
    lines = textwrap.fill(f"{name}({arguments}){result}", WIDTH, subsequent_indent="    ")
    return f"```text\n{lines}\n```"


def signature(name: str, node: ast.FunctionDef) -> str:
    node.args.args = [argument for argument in node.args.args if argument.arg not in ("self", "cls")]
    for argument in node.args.args + node.args.kwonlyargs:
        argument.annotation = None
    result = "" if node.returns is None or node.name == "__init__" else f" -> {ast.unparse(node.returns)}"
    return call(name, ast.unparse(node.args).replace("'", '"'), result.replace("'", "").replace("Document", "dict"))


def attributes(name: str, initialiser: ast.FunctionDef) -> Iterator[str]:
    """Those that `__init__` sets, each documented by the string that follows it."""
    for statement, following in itertools.pairwise([*initialiser.body, ast.Pass()]):
        if found := re.match(r"self\.([a-z]\w*)(: .*)? = ", ast.unparse(statement)):
            text = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else None
            yield wrapped(f"`{found[1]}`: " + " ".join(prose(f"{name}.{found[1]}", text)), "- ")


def class_section(name: str, kind: type) -> Iterator[str]:
    bodies = {base: definition_of(base).body for base in reversed(kind.__mro__[:-1])}
    functions = {node.name: node for body in bodies.values() for node in body if isinstance(node, ast.FunctionDef)}
    fields = [node for node in bodies[kind] if isinstance(node, ast.AnnAssign)]
    if fields:
        yield call(f"quesat.{name}", ", ".join(re.sub(r":.* = ", "=", ast.unparse(field)) for field in fields))
    elif "__init__" in vars(kind):
        yield signature(f"quesat.{name}", functions["__init__"])
    yield from prose(name, kind.__doc__)

    listed = list(attributes(name, functions["__init__"])) if "__init__" in functions else []
    methods: list[str] = []
    for member, node in functions.items():
        if member.startswith("_"):
            continue
        paragraphs = list(prose(f"{name}.{member}", ast.get_docstring(node)))
        if any(ast.unparse(decorator).endswith("property") for decorator in node.decorator_list):
            listed.append(wrapped(f"`{member}`: {' '.join(paragraphs)}", "- "))
        else:
            methods += [f"### `{name}.{member}`", signature(f"{name}.{member}", node), *paragraphs]
    if listed:
        yield from ("Its attributes are:", "\n".join(listed))
    yield from methods


def section(name: str) -> Iterator[str]:
    item = getattr(quesat, name)
    yield f"## `{name}`"
    if not inspect.isclass(item):
        yield signature(f"quesat.{name}", definition_of(item))
        yield from prose(name, item.__doc__)
    elif issubclass(item, Exception):
        yield from prose(name, item.__doc__ and f"{item.__doc__} It is a `{item.__bases__[0].__name__}`.")
    else:
        yield from class_section(name, item)


def main() -> None:
    names = [name for name in quesat.__all__ if not name.startswith("_")]
    names.sort(key=lambda name: (name[0].isupper(), name.endswith(("Error", "Warning")), name))
    contents = wrapped(", ".join(f"[`{name}`](#{name.lower()})" for name in names) + ".")
    print(OPENING, contents, *(block for name in names for block in section(name)), sep="\n\n")


if __name__ == "__main__":
    main()
