"""Compares two of rustdoc's JSON descriptions of the crate: api.py RELEASED CURRENT.

Each is reduced to facts that a program can rely on, such as a public path with its signature, a
trait that a type implements, or the whole list of an exhaustive enum's variants. Every fact of the
release must still hold. Items may move, if their old paths are re-exported.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any
# Auto traits that stable Rust cannot name.
UNNAMEABLE = {"Freeze", "UnsafeUnpin"}


class Crate:
    """One description."""

    def __init__(self, file: str) -> None:
        self.data = json.loads(Path(file).read_text(encoding="utf-8"))

    def items(self, ids: list[int | None]) -> list[Json]:
        """The public ones among these items."""
        index = self.data["index"]
        return [index[str(id_)] for id_ in ids if str(id_) in index]

    def plain(self, value: Json) -> Json:
        """A signature without ids, the modules of types and the names of arguments."""
        if isinstance(value, list):
            return [self.plain(part) for part in value]
        if not isinstance(value, dict):
            return value
        value = dict(value)
        if "id" in value and "path" in value:
            known = self.data["paths"].get(str(value.pop("id")))
            value["path"] = (known["path"] if known else value["path"].split("::"))[-1]
        if "is_c_variadic" in value:
            value["inputs"] = [[name == "self", type_] for name, type_ in value["inputs"]]
        value.pop("has_body", None)
        return {key: self.plain(part) for key, part in value.items()}

    def facts(self, item: Json, path: str) -> Iterator[str]:
        """All that holds of an item that is reached by `path`, and of what is inside it."""
        ((kind, inner),) = item["inner"].items()
        yield f"{path} is a {kind}"
        if kind == "module":
            for name, member in self.members(item):
                yield from self.facts(member, f"{path}::{name}")
        elif kind in {"struct", "enum", "variant"}:
            yield from self.type_facts(item, inner, path)
        elif kind == "trait":
            members = self.items(inner["items"])
            required = sorted(it["name"] for it in members if is_required(it))
            yield f"{path} requires {required} and {self.plain(inner['bounds'])}"
            if inner["is_dyn_compatible"]:
                yield f"{path} can be a trait object"
            for member in members:
                yield from self.facts(member, f"{path}::{member['name']}")
            for block in self.items(inner["implementations"]):
                yield f"{path} is implemented for {self.plain(block['inner']['impl']['for'])}"
        else:
            has_value = kind in {"constant", "static", "assoc_const"}
            yield f"{path} has the type {self.plain(inner['type'] if has_value else inner)}"

    def members(self, module: Json) -> Iterator[tuple[str, Json]]:
        """The names in a module, with re-exports followed."""
        for item in self.items(module["inner"]["module"]["items"]):
            use = item["inner"].get("use")
            for target in self.items([use["id"]]) if use else [item]:
                if use and use["is_glob"]:
                    yield from self.members(target)
                else:
                    yield (use or item)["name"], target

    def type_facts(self, item: Json, inner: Json, path: str) -> Iterator[str]:
        """The fields or variants of a type, its methods and its traits."""
        shape = inner.get("kind", inner)
        if isinstance(shape, str):
            shape = {}
        shape = shape.get("plain", shape.get("struct", shape))
        ids = shape.get("variants", shape.get("fields", shape.get("tuple", [])))
        parts = self.items(ids)
        is_stripped = len(parts) < len(ids) or any(
            shape.get(f"has_stripped_{what}") for what in ("fields", "variants")
        )
        if not is_stripped and "non_exhaustive" not in str(item["attrs"]):
            yield f"{path} consists of exactly {sorted(part['name'] for part in parts)}"
        yield f"{path} has the parameters {self.plain(inner.get('generics'))}"
        for block in (it["inner"]["impl"] for it in self.items(inner.get("impls", []))):
            trait = self.plain(block["trait"])
            if trait is None:
                parts += self.items(block["items"])
            elif not (block["blanket_impl"] or block["is_negative"] or trait["path"] in UNNAMEABLE):
                yield f"{path} implements {trait}"
        for part in parts:
            yield from self.facts(part, f"{path}::{part['name']}")

    def all_facts(self) -> set[str]:
        """The facts of everything that can be reached from the root."""
        return set(self.facts(self.items([self.data["root"]])[0], "gls"))


def is_required(member: Json) -> bool:
    """Whether whoever implements a trait must give this member."""
    ((kind, inner),) = member["inner"].items()
    return not inner[{"function": "has_body", "assoc_type": "type"}.get(kind, "value")]


def main() -> int:
    """Prints the facts that were lost, and returns the exit status."""
    released, current = (Crate(file).all_facts() for file in sys.argv[1:])
    lost = sorted(released - current)
    for fact in lost:
        print(f"no longer true: {fact}")
    print(f"{len(released) - len(lost)} of {len(released)} facts of the released Rust API hold.")
    return int(bool(lost) or "gls::planner::Planner::solve is a function" not in released)


if __name__ == "__main__":
    sys.exit(main())
