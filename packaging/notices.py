"""Prints the licences of the code of others that is in the binary: notices.py TARGET"""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

STEMS = ("COPYING", "COPYRIGHT", "LICENCE", "LICENSE", "NOTICE", "UNLICENSE")
RULE = "=" * 80


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], text=True)


def linked_crates(target: str) -> set[tuple[str, ...]]:
    """By name and version. `cargo metadata` would count those of the tests too."""
    options = ["--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}"]
    lines = cargo("tree", "--package=flo-cli", *options).splitlines()
    return {tuple(line.split()[:2]) for line in lines}


def licence_texts(directory: Path) -> list[str]:
    """At any depth, since a crate may bring a C library along."""
    paths = (path for path in sorted(directory.rglob("*")) if path.name.upper().startswith(STEMS))
    return [path.read_text("utf-8", "replace").strip() for path in paths if path.is_file()]


def main(target: str) -> None:
    linked = linked_crates(target)
    metadata = json.loads(cargo("metadata", "--format-version=1", f"--filter-platform={target}"))
    crates_by_text = defaultdict(list)
    for crate in metadata["packages"]:
        name, version, licence = crate["name"], crate["version"], crate["license"]
        if crate["source"] and (name, f"v{version}") in linked:
            texts = licence_texts(Path(crate["manifest_path"]).parent)
            for text in texts or [f"Its source is at {crate['repository']}."]:
                crates_by_text[text].append(f"{name} {version} ({licence})")

    print("flo contains code of others, under these terms.")
    for text, crates in crates_by_text.items():
        print("", RULE, *crates, RULE, "", text, sep="\n")
    for path in sorted(Path("crates").glob("*/assets/LICENSES.txt")):
        title = f"What {path.parts[1]} has bundled"
        print("", RULE, title, RULE, "", path.read_text("utf-8"), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
