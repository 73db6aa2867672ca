"""What a caller can type: the commands' arguments and options, and the names and signatures of `lab.api`."""

import inspect

import typer

from lab import api
from lab.cli.main import app


def describe_commands():
    """Return each command's parameters. An argument is known by its position, and an option by its name."""
    group = typer.main.get_command(app)
    commands = {"ventlab": group, **group.commands}
    return {name: _command_parameters(command) for name, command in commands.items()}


def _command_parameters(command):
    described, position = {}, 0
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            position += 1
            names, takes_value = [f"argument {position}"], True
        else:
            names, takes_value = [*parameter.opts, *parameter.secondary_opts], not parameter.is_flag
        for name in names:
            described[name] = {
                "required": parameter.required,
                "takes_value": takes_value,
                "repeatable": parameter.multiple or parameter.nargs == -1,
                "default": _plain(parameter.default),
                "env_var": parameter.envvar,
            }
    return described


def _plain(value):
    if value is None or isinstance(value, bool | int | float | str):
        return value
    return str(value)


def describe_api():
    """Return each function's parameters, and each exception's bases."""
    functions, exceptions = {}, {}
    for name in api.__all__:
        exported = getattr(api, name)
        if inspect.isclass(exported) and issubclass(exported, BaseException):
            exceptions[name] = _public_bases(exported)
        elif callable(exported):
            functions[name] = _function_parameters(exported)
    return {"functions": functions, "exceptions": exceptions}


def _public_bases(exception):
    bases = exception.__mro__[1:]
    return [base.__name__ for base in bases if base.__module__ == "builtins" or base.__name__ in api.__all__]


def _function_parameters(function):
    described = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        has_default = parameter.default is not parameter.empty
        collects_the_rest = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        described[parameter.name] = {
            "required": not has_default and not collects_the_rest,
            "kind": parameter.kind.description,
            "position": None if parameter.kind is parameter.KEYWORD_ONLY else position,
            "default": repr(parameter.default) if has_default else None,
        }
    return described


def parameter_changes(promised, current):
    """Return a sentence for each command or function that an old caller could no longer call as before."""
    changes = []
    for name, parameters in promised.items():
        if name not in current:
            changes.append(f"{name} is gone.")
            continue
        for parameter, before in parameters.items():
            now = current[name].get(parameter)
            if now is None:
                changes.append(f"{name}: {parameter} is gone.")
                continue
            for fact in before:
                became_optional = fact == "required" and not now["required"]
                if now[fact] != before[fact] and not became_optional:
                    changes.append(f"{name}: {parameter}: {fact} was {before[fact]}, and is now {now[fact]}.")
        for parameter, now in current[name].items():
            if parameter not in parameters and now["required"]:
                changes.append(f"{name}: {parameter} is new, and required.")
    return changes
