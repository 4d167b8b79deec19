"""Write api.md from the docstrings:  python3 run.py exec python docs/api_reference.py"""

import inspect
import re
import textwrap
from functools import cached_property
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).with_name("api.md")
MODULES = {
    "coaxind": "ci",
    "coaxind.plots": "ci.plots",
    "coaxind.circuit": "coaxind.circuit",
    "coaxind.force": "coaxind.force",
    "coaxind.meander": "coaxind.meander",
    "coaxind_wb": "coaxind_wb",
}
HEAD = """# API reference

Units are SI. The examples take `import coaxind as ci` and `import numpy as np` as given, and those
of a method follow on from those of its class.

This page is made from the docstrings. To change it, change them and run
`python3 run.py exec python docs/api_reference.py`.
"""


def public_names():
    """(prefix, name, object) of each class and function, under the first module that offers it."""
    seen = set()
    for module, prefix in MODULES.items():
        for name in sorted(import_module(module).__all__, key=str.lower):
            found = getattr(import_module(module), name)
            if callable(found) and found not in seen:
                seen.add(found)
                yield prefix, name, found


def members(kind):
    """(name, object) of its public methods and properties, in the order of their definition."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("coaxind"):
            found |= {name: each for name, each in vars(base).items() if not name.startswith("_")}
    for name, member in found.items():
        if isinstance(member, property | cached_property):
            yield name, member
        elif inspect.isfunction(member) or isinstance(member, staticmethod | classmethod):
            yield name, getattr(kind, name)


def docstring(thing):
    """Its own, and not one that a dataclass made up."""
    text = inspect.cleandoc(thing.__doc__ or "")
    return "" if text.startswith(f"{getattr(thing, '__name__', '?')}(") else text


def signature(name, thing):
    """With no annotations, since the text gives units and shapes, which say more."""
    if not callable(thing):
        return ""
    if inspect.isclass(thing) and (issubclass(thing, Exception) or not _is_input(thing)):
        return ""
    given = [each for each in inspect.signature(thing).parameters.values() if each.name != "self"]
    text = f"{name}{inspect.Signature([each.replace(annotation=each.empty) for each in given])}"
    return f"```text\n{textwrap.fill(text, 96, subsequent_indent='    ')}\n```"


def _is_input(kind):
    """Users make it themselves, if its example does."""
    return f"{kind.__name__}(" in docstring(kind).partition(">>>")[2]


def markdown(text):
    for paragraph in filter(None, re.split(r"\n\n+|\n(?=>>>)", text)):
        heading, _, body = paragraph.partition("\n")
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif heading in ("Args:", "Attributes:", "Raises:", "Returns:"):
            lead = "Raises " * (heading == "Raises:")
            yield "\n".join(
                _item(lead, each) for each in re.split(r"\n(?=\S)", textwrap.dedent(body))
            )
        elif re.match(r"\w+(, \w+)*( \[[^]]*\])?(, \w+( \[[^]]*\])?)*: ", paragraph) and text.find(
            paragraph
        ):
            yield "\n".join(_item("", each) for each in re.split(r"\n(?=\S)", paragraph))
        else:
            yield paragraph


def _item(lead, text):
    line = re.sub(r"^([\w, ]+?)(?=:| \[)", r"`\1`", " ".join(text.split()))
    return textwrap.fill(f"- {lead}{line}", 100, subsequent_indent="  ", break_on_hyphens=False)


def entry(level, title, name, thing):
    blocks = [f"{'#' * level} {title}", signature(name, thing), *markdown(docstring(thing))]
    return _merged(blocks)


def _merged(blocks):
    """Examples that follow one another share a block."""
    merged = []
    for block in filter(None, blocks):
        if block.startswith("```pycon") and merged[-1].startswith("```pycon"):
            merged[-1] = merged[-1].removesuffix("\n```") + block.removeprefix("```pycon")
        else:
            merged.append(block)
    return "\n\n".join(merged)


def page():
    index, parts = {}, []
    for prefix, name, thing in public_names():
        anchor = f"{prefix}{name}".replace(".", "").lower()
        links = index.setdefault(prefix, [])
        taken = any(f"(#{anchor})" in link for link in links)  # as Scan is by scan
        links.append(f"[{name}](#{anchor}{'-1' * taken})")
        parts.append(entry(2, f"{prefix}.{name}", name, thing))
        for member, found in members(thing) if inspect.isclass(thing) else ():
            if docstring(found):
                parts.append(entry(3, f"{name}.{member}", member, found))
    rows = "".join(f"| `{prefix}` | {', '.join(links)} |\n" for prefix, links in index.items())
    return "\n".join([HEAD, f"| In | Names |\n|---|---|\n{rows}", "\n\n".join(parts), ""])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
