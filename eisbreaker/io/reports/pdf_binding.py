"""Joining PDFs into one, of which only one at a time is in memory.

pypdf reads them and writes each object. Its own writer would keep every page until the end.
"""

from typing import Any, BinaryIO

from pypdf import PdfReader
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

_CATALOG, _PAGES, _OUTLINE, _INFO = 1, 2, 3, 4


def _link(number: int) -> IndirectObject:
    return IndirectObject(number, 0, None)


def _dictionary(**entries: Any) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


class Binding:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._last = stream, _INFO
        self._offsets: dict[int, int] = {}
        self._pages: list[int] = []
        # Each section's title and first page.
        self._bookmarks: list[tuple[str, int]] = []
        stream.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")

    @property
    def page_count(self) -> int:
        return len(self._pages)

    def add(self, part: BinaryIO) -> None:
        reader, before = PdfReader(part), self.page_count
        if not before:
            self._write(_INFO, DictionaryObject(reader.metadata or {}))
        self._pages += [self._new_number() for _ in reader.pages]
        for item in reader.outline:
            if not isinstance(item, list):
                place = before + (reader.get_destination_page_number(item) or 0)
                self._bookmarks.append((str(item.title), self._pages[place]))
        numbers: dict[int, int] = {}
        for number, page in zip(self._pages[before:], reader.pages, strict=True):
            kept = {k: v for k, v in page.items() if k in ("/MediaBox", "/Resources", "/Contents")}
            copy = self._renumbered(DictionaryObject(kept), numbers)
            copy.update(_dictionary(Type=NameObject("/Page"), Parent=_link(_PAGES)))
            self._write(number, copy)
        reader.close()

    def close(self) -> None:
        kids, count = ArrayObject(map(_link, self._pages)), NumberObject(self.page_count)
        self._write(_PAGES, _dictionary(Type=NameObject("/Pages"), Kids=kids, Count=count))
        self._write_bookmarks()
        links = {"Pages": _link(_PAGES), "Outlines": _link(_OUTLINE)}
        self._write(_CATALOG, _dictionary(Type=NameObject("/Catalog"), **links))
        stream, start = self._stream, self._stream.tell()
        stream.write(b"xref\n0 %d\n0000000000 65535 f \n" % (self._last + 1))
        stream.writelines(b"%010d 00000 n \n" % at for _, at in sorted(self._offsets.items()))
        stream.write(b"trailer\n")
        size = NumberObject(self._last + 1)
        _dictionary(Size=size, Root=_link(_CATALOG), Info=_link(_INFO)).write_to_stream(stream)
        stream.write(b"\nstartxref\n%d\n%%%%EOF\n" % start)

    def _write_bookmarks(self) -> None:
        numbers = [self._new_number() for _ in self._bookmarks]
        for number, (title, page) in zip(numbers, self._bookmarks, strict=True):
            beside = {"Prev": number - 1, "Next": number + 1}
            links = {key: _link(k) for key, k in beside.items() if numbers[0] <= k <= numbers[-1]}
            target = ArrayObject([_link(page), NameObject("/Fit")])
            own = {"Title": TextStringObject(title), "Dest": target, "Parent": _link(_OUTLINE)}
            self._write(number, _dictionary(**own, **links))
        ends = {"First": _link(numbers[0]), "Last": _link(numbers[-1])} if numbers else {}
        self._write(_OUTLINE, _dictionary(Count=NumberObject(len(numbers)), **ends))

    def _renumbered(self, value: Any, numbers: dict[int, int]) -> Any:
        """Writes out all that the value refers to. `numbers` has what is written already."""
        if isinstance(value, IndirectObject) and value.pdf is not None:
            if value.idnum not in numbers:
                numbers[value.idnum] = self._new_number()
                self._write(numbers[value.idnum], self._renumbered(value.get_object(), numbers))
            return _link(numbers[value.idnum])
        if isinstance(value, dict):
            for key, each in list(value.items()):
                value[key] = self._renumbered(each, numbers)
        elif isinstance(value, list):
            value[:] = [self._renumbered(each, numbers) for each in value]
        return value

    def _new_number(self) -> int:
        self._last += 1
        return self._last

    def _write(self, number: int, value: PdfObject) -> None:
        self._offsets[number] = self._stream.tell()
        self._stream.write(b"%d 0 obj\n" % number)
        value.write_to_stream(self._stream)
        self._stream.write(b"\nendobj\n")
