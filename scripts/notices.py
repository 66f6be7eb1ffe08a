"""Prints python/licences/CRATES.txt: the notices of the crates that are linked into the wheel."""

import json
import re
import subprocess
from pathlib import Path


def cargo(arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments.split(), "--locked"], text=True)


# Each processor that has inari, and the platforms that wheels are built for.
targets = "--target aarch64-unknown-linux-gnu --target aarch64-apple-darwin"
tree = cargo(f"tree -p stockproof-python -e normal,no-proc-macro --prefix none {targets}")
linked = {tuple(line.split()[:2]) for line in tree.splitlines() if line}
packages = json.loads(cargo("metadata --format-version 1"))["packages"]

apache, texts = set(), {}
for crate in packages:
    name, licence = crate["name"], crate["license"]
    if (name, f"v{crate['version']}") not in linked or not crate["source"] or "LGPL" in licence:
        continue
    if "Apache-2.0" in licence and "AND" not in licence:
        apache.add(name)
        continue
    files = sorted(Path(crate["manifest_path"]).parent.iterdir())
    notices = [f for f in files if re.match("(?i)licen[cs]e(?!.apache)|copyright", f.name)]
    body = "\n".join(notice.read_text().strip() + "\n" for notice in notices)
    texts[f"{name} ({licence})"] = body or f"By {', '.join(crate['authors'])}.\n"

print("These crates are taken under the Apache licence 2.0, whose text is in LICENSE-APACHE:\n")
print("\n".join(f"  {name}" for name in sorted(apache)))
for title, body in sorted(texts.items()):
    print(f"\n{'=' * 80}\n{title}\n{'=' * 80}\n\n{body}", end="")
