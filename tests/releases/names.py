"""Every name that this code offers to programs: python -m tests.releases.names writes the list of a new release.

Offered are the exports of each package with their arguments and fields, the file formats' classes, the commands'
flags and the addresses.
"""

import inspect
import os
import pkgutil
import re
import tomllib
from importlib import import_module
from pathlib import Path

import django
from django.core.management import get_commands, load_command_class
from django.db.models import Model
from django.urls import URLResolver, get_resolver
from pydantic import BaseModel

from tests.installation import ROOT

FILE_FORMATS = ("routing.plan", "routing.problem")


def offered():
    return {*_exports(), *_flags(), *_addresses(get_resolver().url_patterns)}


def _exports():
    packages = [f"planner.{found.name}" for found in pkgutil.iter_modules([ROOT / "planner"]) if found.ispkg]
    for module in map(import_module, ["routing", *packages, *FILE_FORMATS]):
        classes = [name for name, value in vars(module).items() if _is_format_class(value, module)]
        for name in getattr(module, "__all__", classes):
            yield f"{module.__name__}.{name}"
            yield from (f"{module.__name__}.{name}{part}" for part in _parts(getattr(module, name)))


def _is_format_class(value, module):
    defined_here = inspect.isclass(value) and value.__module__ == module.__name__ in FILE_FORMATS
    return defined_here and issubclass(value, BaseModel)


def _parts(value):
    if inspect.isclass(value) and issubclass(value, Model):
        return [f".{field.name}" for field in value._meta.get_fields()]
    if inspect.isclass(value) and issubclass(value, BaseModel):
        return [f"({one})" for name, field in value.model_fields.items() for one in {name, field.alias or name}]
    if inspect.isfunction(value) or hasattr(value, "__dataclass_fields__") or hasattr(value, "_fields"):
        return [f"({name})" for name in inspect.signature(value).parameters]
    return []


def _flags():
    for name in (name for name, app in get_commands().items() if app == "planner"):
        parser = load_command_class("planner", name).create_parser("damrounds", name)
        yield from (f"{name} {flag}" for action in parser._actions for flag in action.option_strings)


def _addresses(patterns, prefix=""):
    for entry in patterns:
        route = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            yield from _addresses(entry.url_patterns, route)
        elif route:
            yield re.sub("<[^>]*>", "<>", route)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    Path(__file__).with_name(f"{version}.names.txt").write_text("".join(f"{name}\n" for name in sorted(offered())))


if __name__ == "__main__":
    main()
