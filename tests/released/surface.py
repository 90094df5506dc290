"""Everything that users can name, a line each, as the installed Bracewise has it."""

import dataclasses
import inspect
from typing import Literal, get_args, get_origin, get_type_hints

import duckdb
import typer.main
from pydantic import BaseModel

import bracewise
from bracewise.flows.cli import app
from bracewise.flows.study import Study


def python_names():
    for name in bracewise.__all__:
        yield f"python {name}"
        value = getattr(bracewise, name)
        if inspect.isfunction(value):
            yield from _arguments(name, value)
        elif inspect.isclass(value) and not issubclass(value, Exception):
            fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            for member in {*dir(value), *fields}:
                if not member.startswith("_"):
                    yield f"python {name}.{member}"
                    if inspect.isfunction(method := getattr(value, member, None)):
                        yield from _arguments(f"{name}.{member}", method)


def _arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name != "self":
            yield f"python {name}({argument.name})"
            if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                yield f"python {name}({argument.name}) at {place}"
            if argument.default is not argument.empty:
                yield f"python {name}({argument.name}) optional"


def _words(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [word for part in get_args(annotation) for word in _words(part)]


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"cli {name}"
        hints = get_type_hints(inspect.unwrap(command.callback))
        positional = [each for each in command.params if each.param_type_name == "argument"]
        yield from (f"cli {name} argument {place}" for place in range(len(positional)))
        for option in (each for each in command.params if each not in positional):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"cli {name} {flag}"
                yield from (f"cli {name} {flag} {word}" for word in _words(hints.get(option.name)))


def study_keys(annotation=Study, path=""):
    """Each key, and each word that a key chooses from. Tables are listed by kind."""
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields
        if path == "table":
            path += f"[{fields['kind'].default}]"
        for name, field in fields.items():
            key = f"{path}.{field.alias or name}".lstrip(".")
            yield f"study {key}"
            yield from study_keys(field.annotation, key)
    elif get_origin(annotation) is Literal:
        yield from (f"study {path} = {word}" for word in get_args(annotation))
    else:
        for part in get_args(annotation):
            yield from study_keys(part, path)


def view_columns(db):
    query = (
        "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal"
    )
    with duckdb.connect(db, read_only=True) as connection:
        return {f"view {view}.{column} {kind}" for view, column, kind in connection.sql(query).fetchall()}


def surface(db):
    """`db` is a database that this Bracewise made."""
    systems = (f"system {name}" for name in bracewise.systems().system)
    return {*python_names(), *commands(), *study_keys(), *systems, *view_columns(db)}
