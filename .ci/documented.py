"""Fails if a public name has no doc comment, as Doxygen does not warn of every kind of name.

usage: documented.py FOLDER_OF_DOXYGEN_XML
"""
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree


def is_documented(node: ElementTree.Element) -> bool:
    return any("".join(part.itertext()).strip() for part in node if part.tag.endswith("description"))


def public_names(folder: Path) -> Iterator[tuple[str, ElementTree.Element]]:
    for path in sorted(folder.glob("*gevchain*.xml")):
        scope = ElementTree.parse(path).find("compounddef")
        name = scope.findtext("compoundname")
        if scope.get("kind") in ("file", "dir") or scope.get("prot") == "private":
            continue
        yield name, scope
        for member in scope.iter("memberdef"):
            is_friend_class = member.findtext("type") in ("class", "struct", "friend class", "friend struct")
            if member.get("prot") == "private" or is_friend_class:
                continue
            yield f"{name}::{member.findtext('name')}", member
            for value in member.iter("enumvalue"):
                yield f"{name}::{member.findtext('name')}::{value.findtext('name')}", value


if __name__ == "__main__":
    names = list(public_names(Path(sys.argv[1])))
    bare = [name for name, node in names if not is_documented(node)]
    for name in bare:
        print(f"error: {name} has no doc comment", file=sys.stderr)
    print(f"docs: {len(names) - len(bare)} names documented, {len(bare)} not")
    sys.exit(0 if names and not bare else 1)
