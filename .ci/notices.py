"""Prints the licence notices of everything that is linked into some packages.

python3 .ci/notices.py TRIPLE PACKAGE...
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

NOTICE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
RUNTIMES = {
    "linux": "zig's compiler runtime (MIT) and LLVM's libunwind (Apache-2.0 WITH LLVM-exception)",
    "windows": "the MinGW-w64 runtime (ZPL-2.1 and public domain) and libgcc (GPL-3.0 WITH GCC-exception-3.1)",
}
MINGW_NOTICE = Path("/usr/share/doc/mingw-w64-common/copyright")
# A crate must offer these alone, so that closed-source hosts can link it.
PERMISSIVE = re.compile(r"MIT(-0)?|Apache-2\.0|0BSD|BSD-[23]-Clause|Zlib|CC0-1\.0|Unicode-3\.0|bzip2-1\.0\.6|ISC")


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates(triple: str, packages: list[str]) -> list[dict[str, Any]]:
    chosen = [f"--package={package}" for package in packages]
    tree = cargo("tree", "--target", triple, "--edges", "normal,no-proc-macro", "--prefix", "none", *chosen)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates = json.loads(cargo("metadata", "--format-version=1", "--filter-platform", triple))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]


def is_permissive(licence: str) -> bool:
    choices = (re.split(r" OR |/", part.strip("()")) for part in licence.split(" AND "))
    return all(any(PERMISSIVE.fullmatch(name.strip()) for name in choice) for choice in choices)


def notices_of(crate: dict[str, Any]) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    files = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".rs")
    return [path.read_text(errors="replace").strip() for path in files if NOTICE.match(path.name)]


def main(triple: str, *packages: str) -> None:
    system = triple.split("-")[2]
    print("Besides spadec, these files hold Rust's standard library (MIT OR Apache-2.0, copyright The Rust")
    print(f"Project Contributors), parts of {RUNTIMES[system]},")
    print("and the crates below, unchanged. The source of each is published under its name and version.")
    print("Parts of faer are under MPL-2.0 and BSD licences.\n")
    holders = defaultdict(list)
    for crate in linked_crates(triple, list(packages)):
        name, licence = f"{crate['name']} {crate['version']}", crate["license"] or "no stated licence"
        if not is_permissive(licence):
            sys.exit(f"{name} has {licence}")
        print(", ".join(filter(None, [f"{name}: {licence}", *crate["authors"], crate["repository"]])))
        for text in notices_of(crate):
            holders[text].append(name)
    if system == "windows":
        holders[MINGW_NOTICE.read_text()].append("MinGW-w64")
    for text, names in holders.items():
        print(f"\n{'=' * 100}\n{', '.join(names)}\n\n{text}")


if __name__ == "__main__":
    main(*sys.argv[1:])
