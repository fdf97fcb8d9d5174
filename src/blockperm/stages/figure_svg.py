"""Convert a figure's PDF to SVG, with its text as outlines and without dates or random ids."""

import base64
import re
from pathlib import Path
from typing import Annotated, Any

import typst

from blockperm.provenance.formats import records_in, with_record
from blockperm.storage.files import write_file

_PAGE = b"#set page(width: auto, height: auto, margin: 0pt)\n#image(sys.inputs.pdf)"


def run(
    pdf: Annotated[Path, "the figure"],
    output: Annotated[Path, "the SVG to write"],
) -> None:
    inputs = {"pdf": pdf.resolve().name}
    folder: Any = pdf.resolve().parent  # Typst's type hints want the text and folder of one type.
    page = typst.compile(
        _PAGE, root=folder, format="svg", sys_inputs=inputs, ignore_system_fonts=True
    )
    # Typst embeds the drawing in the page as an encoded image, which editors cannot take apart.
    embedded = re.search(rb"data:image/svg\+xml;base64,([^\"]+)", page)
    if embedded is None:
        raise ValueError(f"this version of Typst did not convert {pdf} to SVG")
    drawing = base64.b64decode(embedded[1])
    # A PDF's size is in points. Without a unit, an SVG's would be in the smaller pixels.
    drawing = re.sub(rb' (width|height)="([\d.]+)"', rb' \1="\2pt"', drawing, count=2)
    for record in records_in(pdf):
        name = Path(record["file"]).with_suffix(".svg").as_posix()
        drawing = with_record(drawing, ".svg", record | {"file": name})
    write_file(output, drawing)
