"""What a job's code depends on, which Snakemake cannot see: our modules, data and libraries."""

import ast
import platform
import re
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

import grimp

PACKAGE = Path(__file__).parent.parent
# The data files that a module reads, or the modules of a layer. No other file counts.
DATA = {
    "blockperm.article": ["article/**/*.typ"],
    "blockperm.config.published": ["config/published.yaml"],
    "blockperm.report": [f"report/templates/*.{suffix}" for suffix in ("html", "css", "js")],
    "blockperm.runner.contour_costs": ["runner/contour_costs.txt"],
}
# Libraries that a module uses without importing them.
_UNSEEN = [
    ("blockperm.stages.figure", "ipykernel"),
    ("blockperm.stages.figure", "pandas"),
    ("blockperm.stages.report", "mpld3"),
]
# Asking the environment which library holds a module is slow. Most have the module's name, and
# these are the exceptions among ours.
_LIBRARY_OF = {"flint": "python-flint", "PIL": "pillow", "yaml": "pyyaml"}
_libraries_by_module = cache(metadata.packages_distributions)
_RELEASE = "blockperm.__version__"


@cache
def _graph() -> grimp.ImportGraph:
    graph = grimp.build_graph("blockperm", include_external_packages=True, cache_dir=None)
    for module, library in _UNSEEN:
        graph.add_import(importer=module, imported=library)
    # The top module offers the whole library. One that takes only the version runs none of that.
    for module in graph.find_modules_that_directly_import("blockperm"):
        imports = graph.get_import_details(importer=module, imported="blockperm")
        if all(found["line_contents"] == "from blockperm import __version__" for found in imports):
            graph.remove_import(importer=module, imported="blockperm")
            graph.add_import(importer=module, imported=_RELEASE)
    return graph


@cache
def imported_by(code: str) -> set[str]:
    """The modules that `code` imports: ours by their full names, others by their first part."""
    names, known = [], _graph().modules
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            for alias in node.names:  # The name is a module, or else something inside one.
                inner = f"{node.module}.{alias.name}"
                names.append(inner if inner in known else node.module)
    return {name if name in known else name.partition(".")[0] for name in names}


def imports_own_module(code: str) -> bool:
    """Whether `code` imports a module that is not ours, Python's or a library's."""
    return not all(map(_libraries_of, _foreign(imported_by(code))))


def files_and_libraries(code: str) -> tuple[list[Path], list[str]]:
    """Our files and the libraries that `code` uses, directly or through our modules."""
    modules = set(imported_by(code))
    for module in modules & _graph().modules:
        modules |= _graph().find_upstream_modules(module)
    files = {file for module in filter(_is_ours, modules) for file in _files(module)}
    libraries = {library for module in _foreign(modules) for library in _libraries_of(module)}
    return sorted(files), sorted(libraries)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "blockperm"


def _foreign(modules: set[str]) -> set[str]:
    return {module for module in modules if not _is_ours(module)} - sys.stdlib_module_names


@cache
def _files(module: str) -> list[Path]:
    """The source of one of our modules, and its data."""
    path = PACKAGE if module == _RELEASE else PACKAGE.parent.joinpath(*module.split("."))
    files = [path / "__init__.py" if path.is_dir() else path.with_suffix(".py")]
    for reader, patterns in DATA.items():
        if f"{module}.".startswith(f"{reader}."):
            files += [file for pattern in patterns for file in PACKAGE.glob(pattern)]
    return [file for file in files if not file.name.startswith(".")]  # Editors hide their locks.


def _libraries_of(module: str) -> list[str]:
    library = _LIBRARY_OF.get(module, module)
    return [library] if _installed(library) else _libraries_by_module().get(module, [])


@cache
def _installed(library: str) -> tuple[str, list[str]] | None:
    """A library's version, and the libraries that it needs."""
    try:
        found = metadata.distribution(library).metadata
    except metadata.PackageNotFoundError:
        return None
    needs = (need for need in found.get_all("Requires-Dist", []) if "extra ==" not in need)
    return found["Version"], [re.split(r"[^\w.-]", need)[0] for need in needs]


def versions(libraries: Iterable[str]) -> dict[str, str]:
    """The version of Python, of these libraries, and of all that they need."""
    found: dict[str, str] = {}
    waiting = list(libraries)
    while waiting:
        library = re.sub(r"[-_.]+", "-", waiting.pop()).lower()
        if library not in found and (installed := _installed(library)):
            found[library], needs = installed
            waiting += needs
    return {"python": platform.python_version()} | dict(sorted(found.items()))
