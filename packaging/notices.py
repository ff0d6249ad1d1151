"""A bundle's licenses folder and CycloneDX list, made from the files that are really in it."""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path

from components import TRIALBRIDGE, Component, owner
from layout import PACKAGING


def write_notices(bundle: Path, entries: Iterable[tuple[str, str | None, str]]) -> None:
    """`entries` are PyInstaller's: the name within the bundle, the source and the kind."""
    # Links and namespace packages have no content of their own.
    files = [(name, Path(source)) for name, source, kind in entries if kind != "SYMLINK" and source and source != "-"]
    components = sorted({owner(name, source) for name, source in files}, key=lambda each: each.name.lower())
    folder = bundle / "licenses"
    for component in components:
        for name, source in component.texts.items():
            copy = folder / component.name / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    lines = [f"{each.name:<30} {each.version:<26} {each.licence or 'see its folder'}\n" for each in components]
    notice = (PACKAGING / "licenses" / "NOTICE.txt").read_text(encoding="utf-8")
    (folder / "NOTICE.txt").write_text(notice + "".join(lines), encoding="utf-8")
    (folder / "components.cdx.json").write_text(json.dumps(_cyclonedx(components), indent=2), encoding="utf-8")


def _cyclonedx(components: list[Component]) -> dict[str, object]:
    return {
        "bomFormat": "CycloneDX",
        "specVersion": "1.6",
        "version": 1,
        "metadata": {"component": _described(TRIALBRIDGE) | {"type": "application"}},
        "components": [_described(each) for each in components if each != TRIALBRIDGE],
    }


def _described(component: Component) -> dict[str, object]:
    licence = component.licence
    described: dict[str, object] = {
        "type": "library",
        "name": component.name,
        "version": component.version,
        "purl": component.purl,
        "licenses": [{"expression": licence} if licence else {"license": {"name": f"See licenses/{component.name}"}}],
    }
    return {key: value for key, value in described.items() if value}
