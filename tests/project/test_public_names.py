"""The names that the docs show, which later releases must keep, and their docstrings."""

import inspect
import re
from importlib import import_module

import pytest

# Each function with its parameters. One may be added only at the end, with a default.
PUBLIC = {
    "blockperm": {
        "BlockMatrix": "base row_sizes col_sizes",
        "ConvergenceError": "",
        "LimitError": "",
        "OutOfRangeWarning": "",
        "critical_point": "A",
        "exact_bethe_power": "A degree method",
        "exact_permanent": "A method",
        "log_bethe_permanent": "A degree method",
        "log_permanent": "A method",
        "log_ratio": "A degree method",
        "log_scaled_sinkhorn_permanent": "A",
        "predicted_log_ratio": "A degree law",
        "sampled_log_ratio": "A degree seed",
    },
    "blockperm.pml": {
        "Fit": "levels sizes objective log_objective at_cap",
        "LevelsWarning": "",
        "Profile": "symbols_by_frequency",
        "SupportWarning": "",
        "check_levels": "profile best support max_support",
        "fit": "profile levels support objective max_support",
        "log_pattern_probability": "profile levels sizes degree",
        "pattern_matrix": "profile levels sizes",
    },
    "blockperm.definitions": {
        "cycle_penalty": "A",
        "permutation_sum": "A",
        "power_by_bundles": "A degree",
    },
}


def takes(function, names):
    """Whether a call with just these parameters, by name or in this order, is still valid."""
    parameters, names = inspect.signature(function).parameters, names.split()
    added = list(parameters.values())[len(names) :]
    return list(parameters)[: len(names)] == names and all(p.default is not p.empty for p in added)


def public_functions():
    for module in map(import_module, PUBLIC):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value):
                methods = inspect.getmembers(
                    value, lambda m: inspect.isfunction(m) or inspect.ismethod(m)
                )
                yield from (method for name, method in methods if not name.startswith("_"))
            else:
                yield value


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names_and_their_parameters(name):
    module = import_module(name)
    assert PUBLIC[name].keys() <= set(module.__all__)
    for function, parameters in PUBLIC[name].items():
        value = getattr(module, function)
        assert not parameters or takes(value, parameters), function


@pytest.mark.parametrize("function", list(public_functions()), ids=lambda f: f.__qualname__)
def test_a_docstring_gives_each_argument_the_result_and_an_example(function):
    sections = dict(
        re.findall(r"^(\w+)\n-{4,}\n(.*?)(?=^\w+\n-{4,}|\Z)", inspect.getdoc(function), re.M | re.S)
    )
    described = re.findall(r"^(\S.*?) :", sections.get("Parameters", ""), re.M)
    parameters = [name for name in inspect.signature(function).parameters if name != "self"]
    assert ", ".join(described) == ", ".join(parameters)
    assert sections.get("Returns") and ">>>" in sections.get("Examples", "")
    assert sections.get("Raises") or not parameters
