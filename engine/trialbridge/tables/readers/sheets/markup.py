"""XML and ZIP as workbooks use them."""

from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from trialbridge.progress import Progress

_PIECE = 1 << 18


class LocalNames(dict[str, str]):
    """Each tag without its prefix, which a writer is free to choose. Quicker than a function, on every cell."""

    def __missing__(self, tag: str) -> str:
        return self.setdefault(tag, tag.rpartition(":")[2])


class Package:
    """The members of a workbook's archive, whose names count whatever their letter case and slashes."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._members = {each.filename.lower().replace("\\", "/"): each for each in archive.infolist()}

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def read(self, name: str) -> bytes:
        return self.archive.read(self._members[name]) if name in self else b""

    def tree(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(name) or b"<absent/>")

    def pieces(self, name: str, progress: Progress) -> Iterator[bytes]:
        member = self._members[name]
        with self.archive.open(member) as stream:
            while piece := stream.read(_PIECE):
                progress(stream.tell() / member.file_size, "")
                yield piece

    def linked(self, workbook: str, link: str) -> str:
        """The member to which the workbook's main part links under this identifier."""
        targets = {each.get("Id"): each.get("Target", "") for each in self.tree(f"xl/_rels/{workbook}.rels")}
        target = targets[link].lower().lstrip("/")
        return target if target.startswith("xl/") else f"xl/{target}"
