"""Lists what the released Rust API promised and today's does not: rust_api.py RELEASED.json TODAY.json.

Both files are rustdoc's JSON, from one toolchain. An API becomes a set of facts, each of which a
program may rely on, and all released facts must still hold. So a signature may not change at all,
even in a way that most callers would survive.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Node = dict[str, Any]

# Programs on stable Rust cannot name these.
UNSTABLE_TRAITS = {"Freeze", "UnsafeUnpin", "TrivialClone"}


class Api:
    def __init__(self, file: Path) -> None:
        self.crate = json.loads(file.read_text())
        self.index: dict[str, Node] = self.crate["index"]

    def facts(self) -> set[str]:
        root = self.item(self.crate["root"])
        return set(self.of_item(root["name"], root))

    def item(self, key: int) -> Node:
        return self.index[str(key)]

    def spelled(self, node: object) -> str:
        """A type or a bound, free of rustdoc's ids and of the private module that a type lives in."""
        if isinstance(node, list):
            return "[" + ", ".join(map(self.spelled, node)) + "]"
        if not isinstance(node, dict):
            return str(node)
        if "id" in node and "path" in node:
            known = self.crate["paths"].get(str(node["id"]))
            parts = known["path"] if known else node["path"].split("::")
            name: str = "::".join(parts) if known and known["crate_id"] else parts[-1]
            return name + (self.spelled(node["args"]) if node["args"] else "")
        stated = (f"{key} {self.spelled(value)}" for key, value in node.items() if value not in (None, [], False))
        return "(" + ", ".join(stated) + ")"

    def of_item(self, path: str, item: Node) -> Iterator[str]:
        [(kind, inner)] = item["inner"].items()
        yield f"{path} is a {kind}"
        if kind == "module":
            yield from self.of_module(path, inner)
        elif kind == "function":
            yield from self.of_function(path, inner)
        elif kind == "struct_field":
            yield f"{path} has the type {self.spelled(inner)}"
        elif kind in ("constant", "static", "assoc_const", "assoc_type", "type_alias"):
            yield f"{path} has the type {self.spelled(inner['type'])}"
        elif kind in ("struct", "variant"):
            yield from self.of_fields(path, inner["kind"], is_open(item))
        elif kind == "enum":
            yield from self.of_enum(path, inner, is_open(item))
        elif kind == "trait":
            yield from self.of_trait(path, inner)
        elif kind != "macro":
            raise NotImplementedError(f"{path} is a {kind}")
        if kind in ("struct", "enum", "trait", "type_alias"):
            yield f"{path} has the generics {self.spelled(inner['generics'])}"
        if kind in ("struct", "enum", "trait"):
            for key in inner["implementations" if kind == "trait" else "impls"]:
                yield from self.of_impl(path, self.item(key)["inner"]["impl"])

    def of_module(self, path: str, module: Node) -> Iterator[str]:
        for item in map(self.item, module["items"]):
            use = item["inner"].get("use")
            if use is None:
                yield from self.of_item(f"{path}::{item['name']}", item)
            elif str(use["id"]) not in self.index:
                yield f"{path}::{use['name']} is {use['source']}"
            elif use["is_glob"]:
                yield from self.of_module(path, self.item(use["id"])["inner"]["module"])
            else:
                yield from self.of_item(f"{path}::{use['name']}", self.item(use["id"]))

    def of_function(self, path: str, function: Node) -> Iterator[str]:
        signature, header = function["sig"], dict(function["header"])
        if header.pop("is_const"):
            yield f"{path} is const"
        inputs = [["self", kind] if name == "self" else kind for name, kind in signature["inputs"]]
        yield f"{path} takes {self.spelled(inputs)} and returns {self.spelled(signature['output'])}"
        yield f"{path} is {self.spelled(header)} with the generics {self.spelled(function['generics'])}"

    def of_fields(self, path: str, shape: Node | str, may_grow: bool) -> Iterator[str]:
        forms: Node = {shape: []} if isinstance(shape, str) else shape
        [(form, inner)] = forms.items()
        keys = inner["fields"] if isinstance(inner, dict) else inner
        hidden = inner["has_stripped_fields"] if isinstance(inner, dict) else None in keys
        fields = [self.item(key) for key in keys if key is not None]
        for field in fields:
            yield from self.of_item(f"{path}.{field['name']}", field)
        if not (hidden or may_grow):
            yield f"{path} is {form} with exactly the fields {sorted(field['name'] for field in fields)}"

    def of_enum(self, path: str, enum: Node, may_grow: bool) -> Iterator[str]:
        variants = [self.item(key) for key in enum["variants"]]
        castable = all(variant["inner"]["variant"]["kind"] == "plain" for variant in variants)
        number = -1
        for variant in variants:
            name, stated = f"{path}::{variant['name']}", variant["inner"]["variant"]["discriminant"]
            yield from self.of_item(name, variant)
            number = int(stated["value"]) if stated else number + 1
            if castable:
                yield f"{name} casts to {number}"
        if not (enum["has_stripped_variants"] or may_grow):
            yield f"{path} has exactly the variants {sorted(variant['name'] for variant in variants)}"

    def of_trait(self, path: str, trait: Node) -> Iterator[str]:
        required = []
        for item in map(self.item, trait["items"]):
            yield from self.of_item(f"{path}::{item['name']}", item)
            [(kind, inner)] = item["inner"].items()
            if not inner[{"function": "has_body", "assoc_const": "value", "assoc_type": "type"}[kind]]:
                required.append(item["name"])
        yield f"{path} requires exactly {sorted(required)} and {self.spelled(trait['bounds'])}"
        if trait["is_dyn_compatible"]:
            yield f"{path} can be used with dyn"
        if not trait["is_unsafe"]:
            yield f"{path} is safe to implement"

    def of_impl(self, path: str, impl: Node) -> Iterator[str]:
        trait = impl["trait"]
        if impl["blanket_impl"] or impl["is_negative"] or (trait and trait["path"] in UNSTABLE_TRAITS):
            return
        subject = f"{self.spelled(impl['for'])} with the generics {self.spelled(impl['generics'])}"
        if trait:
            yield f"{path} implements {self.spelled(trait)} for {subject}"
        for item in map(self.item, impl["items"]):
            if not trait:
                yield f"{path}::{item['name']} belongs to {subject}"
                yield from self.of_item(f"{path}::{item['name']}", item)
            elif "assoc_type" in item["inner"]:
                yield from self.of_item(f"<{path} as {self.spelled(trait)}>::{item['name']}", item)


def is_open(item: Node) -> bool:
    return "non_exhaustive" in str(item["attrs"])


def main(released: Path, today: Path) -> int:
    promised = Api(released).facts()
    broken = sorted(promised - Api(today).facts())
    for fact in broken:
        print(f"no longer true: {fact}")
    print(f"{today.stem}: {len(promised) - len(broken)} of {len(promised)} released facts hold")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
