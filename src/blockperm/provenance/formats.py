"""The place of the record in each kind of file. The record itself is JSON, in ASCII.

| file | place |
| --- | --- |
| PDF | the key `/Blockperm` of the document information |
| PNG | a text chunk with the keyword `Blockperm` |
| SVG | an element `blockperm:record` in `metadata` |
| LaTeX | the last lines, which are comments |
"""

import html
import json
import re
from collections.abc import Iterator, Mapping
from io import BytesIO
from pathlib import Path
from typing import Any
from zlib import crc32

_PDF_KEY = "/Blockperm"
_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PNG_CHUNK_START = b"tEXtBlockperm\0"  # The chunk's type, and then its keyword.
_SVG_ELEMENT = re.compile(r"<blockperm:record\b[^>]*>([^<]*)")
_COMMENT = "% blockperm: "
_COMMENT_LINES = re.compile(rf"(?:^[ \t]*{_COMMENT}.*\n?)+", re.MULTILINE)
_COMMENT_WIDTH = 86  # TeX refuses a very long line, even if it is a comment.


def with_record(content: bytes, suffix: str, record: Mapping[str, Any]) -> bytes:
    """A file's content with this record. In a PDF, PNG or LaTeX file it replaces an earlier one."""
    add = {".pdf": _add_to_pdf, ".png": _add_to_png, ".svg": _add_to_svg, ".tex": _add_to_latex}
    return add[suffix](content, json.dumps(record, separators=(",", ":")))


def without_record(latex: str) -> str:
    """The text of a LaTeX file as it was before it got its record."""
    return _COMMENT_LINES.sub("", latex)


def records_in(path: str | Path) -> list[Any]:
    """Each record in a file, unchecked. The content tells the kind of file, whatever its name.

    A PDF without a record of its own gives those of the PDFs that it includes.
    """
    content = Path(path).read_bytes()
    if content.startswith(b"%PDF"):
        texts = _read_pdf(content)
    elif content.startswith(_PNG_SIGNATURE):
        chunks = filter(_is_our_chunk, _png_chunks(content))
        texts = [chunk[4 + len(_PNG_CHUNK_START) : -4].decode("latin-1") for chunk in chunks]
    else:
        text = content.decode("latin-1")
        texts = [html.unescape(element) for element in _SVG_ELEMENT.findall(text)]
        comments = "".join(_COMMENT_LINES.findall(text))
        # No record holds a plain space, and only a record's start looks like this.
        joined = "".join(comments.replace(_COMMENT, "").split())
        texts += filter(None, re.split(r'(?<![:,\[])(?=\{"format":)', joined))
    return [json.loads(text) for text in dict.fromkeys(texts)]


def _add_to_pdf(content: bytes, text: str) -> bytes:
    from pypdf import PdfWriter  # The jobs that write only LaTeX are spared this import.

    writer, output = PdfWriter(clone_from=BytesIO(content), keep_initial_header=True), BytesIO()
    writer.add_metadata({_PDF_KEY: text})
    writer.write(output)
    return output.getvalue()


def _read_pdf(content: bytes) -> list[str]:
    from pypdf import PdfReader

    try:
        reader = PdfReader(BytesIO(content))
        if reader.metadata and _PDF_KEY in reader.metadata:
            return [str(reader.metadata[_PDF_KEY])]
        seen = dict[int, Any]()
        return [text for page in reader.pages for text in _included_records(page, seen)]
    except Exception as error:  # On a damaged file, pypdf raises errors of many types.
        raise ValueError(f"the PDF cannot be read: {error}") from None


def _included_records(drawing: Any, seen: dict[int, Any]) -> Iterator[str]:
    """The records of the PDFs that a page includes, directly or inside others.

    pdfTeX and LuaTeX keep an included PDF's information as `/PTEX.InfoDict` of its form object.
    """
    if id(drawing) in seen:
        return
    seen[id(drawing)] = drawing  # Forms may be shared, or include each other.
    information = _entry(drawing, "/PTEX.InfoDict")
    if _PDF_KEY in information:
        yield str(information[_PDF_KEY])
        return
    forms = _entry(_entry(drawing, "/Resources"), "/XObject")
    for name in forms:
        yield from _included_records(_entry(forms, name), seen)


def _entry(dictionary: Any, key: str) -> Any:
    """A dictionary inside one of a PDF, or an empty one. Unlike `get`, [] follows a reference."""
    return dictionary[key] if key in dictionary and isinstance(dictionary[key], dict) else {}


def _png_chunks(content: bytes) -> Iterator[bytes]:
    """Each whole chunk: four bytes each of length and type, the data, and four of checksum."""
    start = len(_PNG_SIGNATURE)
    while start < len(content):
        end = start + 12 + int.from_bytes(content[start : start + 4])
        yield content[start:end]
        start = end


def _is_our_chunk(chunk: bytes) -> bool:
    return chunk[4:].startswith(_PNG_CHUNK_START)


def _add_to_png(content: bytes, text: str) -> bytes:
    """Pillow could add the chunk too, but only by compressing the whole picture again."""
    header, *others = (chunk for chunk in _png_chunks(content) if not _is_our_chunk(chunk))
    body = _PNG_CHUNK_START + text.encode()
    ours = (len(body) - 4).to_bytes(4) + body + crc32(body).to_bytes(4)
    return b"".join([_PNG_SIGNATURE, header, ours, *others])


def _add_to_svg(content: bytes, text: str) -> bytes:
    element = (
        '<metadata><blockperm:record xmlns:blockperm="urn:blockperm">'
        f"{html.escape(text, quote=False)}</blockperm:record></metadata>"
    )
    return re.sub(rb"<svg\b[^>]*>", lambda root: root[0] + element.encode(), content, count=1)


def _add_to_latex(content: bytes, text: str) -> bytes:
    text = text.replace(" ", r"\u0020")  # An editor may strip a space from the end of a line.
    starts = range(0, len(text), _COMMENT_WIDTH)
    lines = (f"{_COMMENT}{text[start : start + _COMMENT_WIDTH]}\n" for start in starts)
    return (without_record(content.decode()) + "".join(lines)).encode()
