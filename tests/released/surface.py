"""What a release promises, as plain data: its Python names, its shell and its documents."""

import argparse
import contextlib
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def parameters(function):
    """[name, whether it may be given by position, repr of its default or None] for each."""
    return [
        [p.name, p.kind != p.KEYWORD_ONLY, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD) and p.name != "self"
    ]


def members(kind):
    """The public attributes of a class and of its instances."""
    names = set(dir(kind))
    for base in kind.__mro__:
        names |= set(vars(base).get("__annotations__", ()))
        with contextlib.suppress(OSError, TypeError):  # one that is generated or built in
            names |= set(re.findall(r"self\.(\w+)", inspect.getsource(base.__init__)))
    return {name for name in names if not name.startswith("_")}


def same_default(name, old, new):
    """A tolerance may be tightened. None leaves the choice to the model."""
    with contextlib.suppress(TypeError, ValueError):
        if name.lower().endswith("tolerance") and float(new) < float(old):
            return True
    return new in (old, "None")


def find(path):
    """The object at "module:Name" or "module:Name.member"."""
    module, names = path.split(":")
    found = import_module(module)
    for name in names.split("."):
        found = getattr(found, name)
    return found


def shell_flags():
    """For each command, and each of its flags or positional arguments, what it takes."""
    from coaxind.cli import _parser

    def walk(parser, command):
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                for name, subparser in action.choices.items():
                    yield from walk(subparser, f"{command} {name}")
                continue
            for flag in action.option_strings or [action.dest]:
                takes = {"nargs": action.nargs, "required": action.required}
                takes["choices"] = sorted(map(str, action.choices or ()))
                yield f"{command} {flag}", takes | {"default": repr(action.default)}

    return dict(walk(_parser(), "coaxind"))


def properties(obj):
    """The type and the plain value of each property that CoaxInd gave a document object."""
    own = [each.name for each in obj.Proxy.properties]
    return {name: [obj.getTypeIdOfProperty(name), plain(getattr(obj, name))] for name in own}


def plain(value):
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if hasattr(value, "Document"):
        return value.Name
    if hasattr(value, "toMatrix"):
        return list(value.toMatrix().A)
    return list(value) if hasattr(value, "cross") else getattr(value, "Value", value)


def class_of(proxy):
    return f"{type(proxy).__module__}:{type(proxy).__name__}"
