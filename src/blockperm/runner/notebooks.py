"""What a notebook's text shows: its caption, its parameters and the tables that it loads."""

import ast
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

# Outside a plain call of `load`, these suggest that a notebook reads a table in some other way.
_SIGN_OF_READING = re.compile(r"\bload(_row)?\b|\bresults/|\.csv\b|['\"]results['\"]|study_table")


class Notebook:
    """A source notebook, with the values `chosen` for its parameters and the style to draw in.

    Its first cell holds a title and then a caption, and the cell tagged `parameters` assigns the
    defaults. `tables` has the tables, as paths below `data/results`, that calls such as
    `load(study, "comparison")` name. `may_read_more` tells whether it seems to read others too.
    """

    def __init__(self, path: str | Path, chosen: Mapping[str, Any], style: str = "paper") -> None:
        self.path, self.style = str(path), style
        try:
            cells = json.loads(Path(path).read_text(encoding="utf-8"))["cells"]
            title, _, paragraphs = _source(cells[0]).partition("\n\n")
            code_cells = [cell for cell in cells if cell["cell_type"] == "code"]
            sources = [_source(cell) for cell in code_cells]
            parameter_cells = [_source(cell) for cell in code_cells if _holds_parameters(cell)]
        except (ValueError, LookupError, TypeError):
            raise ValueError(f"{path} is not a Jupyter notebook with at least one cell") from None
        self.title = title.strip("# \n")
        self.caption = " ".join(paragraphs.partition("\n\n")[0].split())
        self.code = "\n".join(map(_plain_python, sources))

        declared = "\n".join(map(_plain_python, parameter_cells))
        self.parameter_names = [name for name in _assigned(declared) if name != "output"]
        self.defaults = {
            name: default for name, default in _defaults(declared) if name in self.parameter_names
        }
        self.parameters = dict(self.defaults)
        for name, value in chosen.items():
            self.parameters[name] = self._checked(name, value)

        self.tables, other_code = self._loaded()
        cells_with_magic = [source for source in sources if _plain_python(source) != source]
        other_text = "\n".join([other_code, repr(self.parameters), *cells_with_magic])
        self.may_read_more = bool(_SIGN_OF_READING.search(other_text))

    def _checked(self, name: str, value: Any) -> Any:
        """The value converted to the type of the parameter's default, or a `ValueError`."""
        if name not in self.parameter_names:
            known = ", ".join(self.parameter_names) or "none"
            raise ValueError(f"{self.path} has no parameter {name!r}; it has {known}")
        default = self.defaults.get(name)
        if default is None:
            return value
        try:
            return TypeAdapter(type(default)).validate_python(value)
        except ValidationError:
            raise ValueError(
                f"{self.path}: {name} must be of the same type as its default {default!r}, "
                f"but it is {value!r}"
            ) from None

    def _loaded(self) -> tuple[list[str], str]:
        """The tables that plain calls of `load` name, and the code with those calls masked."""
        tree = ast.parse(self.code)
        assigned = _assigned(self.code)
        # A parameter that the code assigns again may have another value by the time of a call.
        fixed = {name: v for name, v in self.parameters.items() if assigned.count(name) == 1}
        tables = set()
        for node in ast.walk(tree):
            match node:
                case ast.Call(ast.Name("load" | "load_row") as function, arguments, keywords):
                    given = dict(zip(("study", "table"), arguments, strict=False))
                    given |= {keyword.arg or "": keyword.value for keyword in keywords}
                    study = _known_text(given.get("study"), fixed)
                    table = _known_text(given.get("table"), fixed)
                    match given.get("study"):
                        case ast.Name(name) if fixed.get(name, "") is None:
                            function.id = "_"  # An optional study that is left out.
                    if study and table and function.id not in assigned:
                        tables.add(f"{study}/{table}.csv")
                        function.id = "_"
                case ast.alias(asname=None):  # Importing `load` reads nothing.
                    node.name = "_"
        return sorted(tables), ast.unparse(tree)


def _source(cell: Mapping[str, Any]) -> str:
    return "".join(cell["source"])


def _holds_parameters(cell: Mapping[str, Any]) -> bool:
    return "parameters" in cell["metadata"].get("tags", [])


def _known_text(node: ast.expr | None, parameters: Mapping[str, Any]) -> str:
    """The value of a literal or of a parameter, and "" for any other expression."""
    match node:
        case ast.Constant(str(value)):
            return value
        case ast.Name(name) if isinstance(parameters.get(name), str):
            return str(parameters[name])
    return ""


def _plain_python(source: str) -> str:
    """A cell without IPython's lines that start with % or !, or "" if it is still not Python."""
    without_magic = re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", source)
    for code in (source, without_magic):
        with suppress(SyntaxError):
            ast.parse(code)
            return code
    return ""


def _assigned(code: str) -> list[str]:
    """The name of each variable, listed once for each time that the code assigns to it."""
    names = []
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Name(name, ast.Store()) | ast.arg(name) | ast.FunctionDef(name):
                names.append(name)
    return names


def _defaults(code: str) -> Iterator[tuple[str, Any]]:
    """Each parameter's default, if JSON can hold it. Any other stays as the notebook assigns it."""
    for node in ast.parse(code).body:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), value=value):
                with suppress(ValueError, TypeError):
                    default = ast.literal_eval(value) if value else ...
                    if json.loads(json.dumps(default)) == default:
                        yield name, default
