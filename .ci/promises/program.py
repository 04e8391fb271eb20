"""Prints what a script may rely on in the program, one fact a line: program.py SPADEC.

The facts are each command's arguments, flags, choices and defaults, and the files, columns and keys
that small runs write. program.txt holds what this prints for the released program.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

FEW = "demo/phantoms/few.csv"
SMALL = "--basis-size 8 --max-components 2"
RUNS = [
    "simulate -o sim --resolution 3 --patients 12",
    f"fit sim/points.csv -o points {SMALL} --select cv",
    "predict points sim/points.csv -o points-predicted",
    "inspect points -o points-inspected",
    "demo -o demo",
    f"fit {FEW} -o plain --spacing 12 {SMALL}",
    f"fit {FEW} -o full --spacing 8 {SMALL} --scale-profile --standard-errors",
    f"extract full {FEW} -o extracted.csv --standard-errors",
    f"predict plain {FEW} -o predicted",
    "inspect plain -o inspected",
    f"stability plain {FEW} -o stability",
    "compare plain full -o compared",
    "study -o study --repeats 1 --time-limit 0.002",
]


def run(program: str, arguments: str, folder: Path | None = None) -> str:
    done = subprocess.run([program, *arguments.split()], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"spadec {arguments} failed:\n{done.stderr}")
    return done.stdout


def flags(command: str, text: str) -> Iterator[str]:
    usage = re.findall(r"^Usage: (.*)", text, re.MULTILINE)[0]
    yield f"{command} requires the flags {re.findall(r'--[a-z-]+', usage)}"
    places = re.findall(r"([<\[])(?!OPTIONS)[A-Z]", re.sub(r"--\S+ <\w+>", "", usage))
    for place, bracket in enumerate(places, 1):
        yield f"{command} takes argument {place}"
        if bracket == "[":
            yield f"{command} can do without argument {place}"
    for entry in re.split(r"\n(?= {2}-\w| {6}--\w)", text)[1:]:
        head = re.match(r" +(-\w)?,? ?(--[\w-]+)((?: <\S+>)*)", entry)
        assert head, entry
        flag, entry = f"{command} {head[2]}", " ".join(entry.split())
        yield f"{flag} takes {len(head[3].split())} values"
        if head[1]:
            yield f"{flag} is also {head[1]}"
        # A default in several words, or "detected", describes a rule and may be reworded.
        for default in re.findall(r"\[default: ([^\s\]]+)\]", entry):
            if default != "detected":
                yield f"{flag} defaults to {default}"
        for choices in re.findall(r"\[possible values: ([^\]]+)\]", entry):
            yield from (f"{flag} accepts {choice}" for choice in choices.split(", "))


def keys(value: object, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list) and value:
        yield from keys(value[0], f"{path}[]")


def outputs(program: str, folder: Path) -> Iterator[str]:
    for arguments in RUNS:
        run(program, arguments, folder)
        if arguments.startswith("demo"):
            with (folder / "demo/phantoms/cohort.csv").open() as cohort:
                rows = [f"{row['patient']},{row['Image']},{row['Mask']}" for row in csv.DictReader(cohort)]
            (folder / FEW).write_text("\n".join(["patient,Image,Mask", *rows[:6], ""]))
    for file in sorted(path for path in folder.rglob("*") if path.is_file()):
        name = file.relative_to(folder)
        # How many components the demo finds is a result, and no promise.
        if name.parts[0] == "demo":
            continue
        yield f"{name} is written"
        if file.suffix == ".csv":
            with file.open() as table:
                for place, column in enumerate(next(csv.reader(table)), 1):
                    # New diagnostics may come between the old ones.
                    yield f"{name} has {column}" + ("" if column.startswith("diagnostics_") else f" in column {place}")
        elif file.suffix == ".json":
            yield from (f"{name} has {key}" for key in keys(json.loads(file.read_text()), ""))


def main(program: str) -> None:
    commands = run(program, "-h").split("Commands:\n")[1].split("\n\n")[0]
    for command in re.findall(r"^  (?!help)(\w+)", commands, re.MULTILINE):
        print(*flags(command, run(program, f"{command} -h")), sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        print(*outputs(program, Path(folder)), sep="\n")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()))
