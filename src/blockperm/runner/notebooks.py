"""What a notebook declares: its caption, its parameters and the tables that it loads."""

import ast
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError


class Notebook:
    """A source notebook with a choice of parameters.

    Its first cell holds a title and then a caption. The cell tagged `parameters` assigns literal
    defaults. Calls such as `load(study, "comparison")` name the tables that it depends on.
    """

    def __init__(self, path: str | Path, chosen: Mapping[str, Any]) -> None:
        self.path = str(path)
        cells = json.loads(Path(path).read_text(encoding="utf-8"))["cells"]
        title, caption, *_ = [*"".join(cells[0]["source"]).split("\n\n"), ""]
        self.title, self.caption = title.strip("# \n"), " ".join(caption.split())
        code_cells = [cell for cell in cells if cell["cell_type"] == "code"]
        self.code = "\n".join(map(_python, code_cells))
        tagged = [cell for cell in code_cells if "parameters" in cell["metadata"].get("tags", [])]
        self.parameters = _defaults("\n".join(map(_python, tagged)))
        self.parameters.pop("output", None)
        for name, value in chosen.items():
            self.parameters[name] = self._checked(name, value)

    def _checked(self, name: str, value: Any) -> Any:
        if name not in self.parameters:
            known = ", ".join(self.parameters) or "none"
            raise ValueError(f"{self.path} has no parameter {name!r}; it has {known}")
        default = self.parameters[name]
        try:
            return value if default is None else TypeAdapter(type(default)).validate_python(value)
        except ValidationError:
            raise ValueError(
                f"{self.path}: {name} must be like {default!r}, not {value!r}"
            ) from None

    @property
    def tables(self) -> list[str]:
        """The loaded tables, as paths below `data/results`."""
        tables = set()
        for node in ast.walk(ast.parse(self.code)):
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("load", "load_row"):
                study, table = (
                    self.parameters.get(ast.unparse(argument)) or ast.unparse(argument).strip("'")
                    for argument in node.args[:2]
                )
                tables.add(f"{study}/{table}.csv")
        return sorted(tables)


def _python(cell: Mapping[str, Any]) -> str:
    lines = "".join(cell["source"]).splitlines()
    return "\n".join(line for line in lines if not line.startswith(("%", "!")))


def _defaults(code: str) -> dict[str, Any]:
    assignments = (node for node in ast.parse(code).body if isinstance(node, ast.Assign))
    return {ast.unparse(node.targets[0]): ast.literal_eval(node.value) for node in assignments}
