"""Arithmetic on the variables of a result or the columns of a history, such as 0.5*rho*u^2."""

import ast
import re
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from .errors import BadInput
from .polynomials import Array

_OPERATORS: dict[type, Any] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power,
    ast.USub: np.negative, ast.UAdd: np.positive, ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater,
    ast.GtE: np.greater_equal}
_FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name)
       for name in "abs sqrt exp log log2 log10 floor sign sin cos tan sinh cosh tanh".split()},
    "ln": np.log, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "atan2": np.arctan2,
    "min": np.minimum, "max": np.maximum}
# A name may be a keyword of Python, such as "in", or have a slash, as a mean has.
_NAME = re.compile(r"(?<![\w.])(?:means/)?[A-Za-z]\w*")


def split_list(text: str) -> list[str]:
    """At the commas that are not within parentheses."""
    parts, depth = [""], 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        if letter == "," and depth <= 0:
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts]


def is_expression(text: str) -> bool:
    return bool(text) and not _NAME.fullmatch(text)


def names_in(text: str) -> list[str]:
    """Those of values, and not of functions."""
    return [found[0] for found in _NAME.finditer(text) if not text[found.end():].lstrip().startswith("(")]


def evaluate(text: str, value_of: Callable[[str], Any]) -> Array:
    """`value_of` gives each name's values. The result is NaN wherever it is not finite."""
    names = list(dict.fromkeys(_NAME.findall(text)))

    def value(node: ast.AST) -> Any:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            return float(node.value)
        if isinstance(node, ast.Name):
            return value_of(names[int(node.id[1:])])
        if isinstance(node, ast.UnaryOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](value(node.operand))
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.Compare) and len(node.ops) == 1 and type(node.ops[0]) in _OPERATORS:
            return 1.0 * _OPERATORS[type(node.ops[0])](value(node.left), value(node.comparators[0]))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            return _call(text, names[int(node.func.id[1:])], [value(argument) for argument in node.args])
        raise SyntaxError

    source = _NAME.sub(lambda found: f"n{names.index(found[0])}", text).replace("^", "**")
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(value(ast.parse(source.strip(), mode="eval").body), dtype=float)
    except (SyntaxError, ValueError, OverflowError, RecursionError):
        raise BadInput(f"cannot read the expression '{text}': it may have numbers, names, functions, + - * / ^ "
                       "and comparisons") from None
    return np.where(np.isfinite(values), values, np.nan)


def _call(text: str, name: str, arguments: list[Any]) -> Any:
    if name not in _FUNCTIONS:
        raise BadInput(f"the expression '{text}' calls {name}, which is not one of {', '.join(_FUNCTIONS)}; "
                       "the solver can write any other formula with -let_NAME and -output_variables")
    if name in ("min", "max") and arguments:
        return reduce(_FUNCTIONS[name], arguments)
    if len(arguments) != (wanted := _FUNCTIONS[name].nin):
        raise BadInput(f"the expression '{text}' gives {name} {len(arguments)} arguments, not {wanted}")
    return _FUNCTIONS[name](*arguments)
