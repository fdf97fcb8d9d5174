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
    """A source notebook with a choice of parameters.

    Its first cell holds a title and then a caption, and the cell tagged `parameters` assigns the
    defaults. `tables` has the tables, as paths below `data/results`, that calls such as
    `load(study, "comparison")` name. `may_read_more` tells whether it seems to read others too.
    """

    def __init__(self, path: str | Path, chosen: Mapping[str, Any]) -> None:
        self.path = str(path)
        try:
            cells = json.loads(Path(path).read_text(encoding="utf-8"))["cells"]
            title, caption, *_ = [*"".join(cells[0]["source"]).split("\n\n"), ""]
            sources = [
                ("".join(cell["source"]), "parameters" in cell["metadata"].get("tags", []))
                for cell in cells
                if cell["cell_type"] == "code"
            ]
        except (ValueError, LookupError, TypeError):
            raise ValueError(f"{path} is not a Jupyter notebook with at least one cell") from None
        self.title, self.caption = title.strip("# \n"), " ".join(caption.split())
        self.code = "\n".join(_python(source) for source, _ in sources)
        declared = "\n".join(_python(source) for source, tagged in sources if tagged)
        self._names = [name for name in _assigned(declared) if name != "output"]
        self.parameters = {name: v for name, v in _defaults(declared) if name in self._names}
        for name, value in chosen.items():
            self.parameters[name] = self._checked(name, value)
        self.tables, rest = self._loaded()
        magic = (source for source, _ in sources if _python(source) != source)
        others = "\n".join([rest, repr(self.parameters), *magic])
        self.may_read_more = bool(_SIGN_OF_READING.search(others))

    def _checked(self, name: str, value: Any) -> Any:
        if name not in self._names:
            known = ", ".join(self._names) or "none"
            raise ValueError(f"{self.path} has no parameter {name!r}; it has {known}")
        default = self.parameters.get(name)
        try:
            return value if default is None else TypeAdapter(type(default)).validate_python(value)
        except ValidationError:
            raise ValueError(
                f"{self.path}: {name} must be like {default!r}, not {value!r}"
            ) from None

    def _loaded(self) -> tuple[list[str], str]:
        """The tables that plain calls of `load` name, and the code without those calls' names."""
        tree, tables, assigned = ast.parse(self.code), set(), _assigned(self.code)
        fixed = {name: v for name, v in self.parameters.items() if assigned.count(name) == 1}
        for node in ast.walk(tree):
            match node:
                case ast.Call(ast.Name("load" | "load_row") as function, arguments, keywords):
                    given = dict(zip(("study", "table"), arguments, strict=False))
                    given |= {keyword.arg or "": keyword.value for keyword in keywords}
                    study, table = (_text(given.get(key), fixed) for key in ("study", "table"))
                    if study and table and function.id not in assigned:
                        tables.add(f"{study}/{table}.csv")
                        function.id = "_"
                case ast.alias(asname=None):
                    node.name = "_"
        return sorted(tables), ast.unparse(tree)


def _text(node: ast.expr | None, parameters: Mapping[str, Any]) -> str:
    """The value of a literal or of a parameter, and nothing for any other expression."""
    match node:
        case ast.Constant(str(value)):
            return value
        case ast.Name(name) if isinstance(parameters.get(name), str):
            return str(parameters[name])
    return ""


def _python(source: str) -> str:
    """As much of a cell as is plain Python. The kernel judges the rest."""
    for code in (source, re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", source)):
        with suppress(SyntaxError):
            ast.parse(code)
            return code
    return ""


def _assigned(code: str) -> list[str]:
    """Each variable, as many times as the code binds it."""
    names = []
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Name(name, ast.Store()) | ast.arg(name) | ast.FunctionDef(name):
                names.append(name)
    return names


def _defaults(code: str) -> Iterator[tuple[str, Any]]:
    """The defaults that JSON keeps as they are. The notebook sets any other by itself."""
    for node in ast.parse(code).body:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), value=value):
                with suppress(ValueError, TypeError):
                    default = ast.literal_eval(value or "...")
                    if json.loads(json.dumps(default)) == default:
                        yield name, default
