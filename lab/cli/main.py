"""The `ventlab` command, and its exit status: 0 done, 1 the answer is no, 2 bad input."""

import codecs
import gc
import io
import json
import os
import sys
from typing import Annotated

import typer

from analysis.core.errors import InputError, RefusedError
from lab.cli import certificates, comparison, files, production, rating, record, review, rigs, runs, serving, tanks

_PLAIN = {
    "−": "-", "–": "-", "±": "+/-", "×": "x", "·": "*", "²": "2", "³": "3", "°": "deg", "µ": "u",
    "√": "sqrt", "ζ": "zeta",
}  # fmt: skip

app = typer.Typer(
    help="The data system of a tank-vent test lab: from a rig's files to rated curves, plates and tank sizing.",
    epilog="Start with: ventlab demo. Exit status: 0 done, 1 the answer is no, 2 bad input.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in (serving, files, rating, runs, review, certificates, record, rigs, comparison, production, tanks):
    app.add_typer(module.commands)


def _print_version(wanted: bool) -> None:
    if wanted:
        from lab.version import VERSION

        print(f"ventlab {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Hold the options that come before a command."""


class _WithoutPandas:
    """pyarrow and sqlite-utils load pandas if they can find it, which would double the time of most commands."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name, name=name)


def _travel_light() -> None:
    if not {"demo", "dashboard"} & set(sys.argv[1:2]):
        sys.meta_path.insert(0, _WithoutPandas)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix here is worth starting threads for
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # shares freed memory with numpy
        gc.disable()  # a command is over before its garbage matters


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """Stand in for characters that a console lacks, so that no sign or power is lost."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(own, "?") for own in error.object[error.start : error.end]), error.end


def main() -> None:
    _travel_light()
    codecs.register_error("ventlab", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows console or pipe may lack some characters
            stream.reconfigure(errors="ventlab")
    run(sys.argv[1:])


def run(arguments: list[str]) -> None:
    """Run one command, and exit with its status."""
    try:
        app(arguments, prog_name="ventlab")
    except RefusedError as refusal:
        if "--json" in arguments:
            print(json.dumps({"refused": str(refusal)}))
        _leave(str(refusal), 1)
    except InputError as error:
        _leave(str(error), 2)
    except OSError as error:
        place = os.fsdecode(error.filename) if error.filename else "A file"
        _leave(f"{place}: {error.strerror or error}. Check the path, its permissions and the free space.", 2)


def _leave(message: str, status: int) -> None:
    from lab.documents.blocks import printable

    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    sys.exit(status)
