"""Prints random results in every notation, reads each back with a reader of SymPy's, and compares values."""

import json
import random
import re

import sympy as sp
from sympy.parsing.latex import parse_latex
from sympy.parsing.mathematica import parse_mathematica
from sympy.parsing.sympy_parser import convert_xor, implicit_multiplication, parse_expr, standard_transformations

from support import output, run

u, x = sp.symbols("u x")
POINT = {"u_0": 0.4, "u_1": 0.7, "u_2": -1.3, "a": 0.6, "b": 1.7}
LEAVES = ["u", "u", "a", "b", "2", "12", "(1/3)", "pi"]
SHAPES = [
    "({} + {})",
    "({} - {})",
    "{}*{}",
    "{}/(2 + ({})^2)",
    "12^({})*{}",
    "(1 + ({})^2)^({})",
    "5*10^({})/(3 + ({})^2)",
    "sin({})*{}",
    "exp(-{})*{}",
    "sqrt(2 + ({})^2)*{}",
    "(3 + ({})^2)^(-2/3) - {}",
    "(2/3)^({}) + tanh({})",
]


def formula(rng, depth):
    return rng.choice(SHAPES).format(formula(rng, depth - 1), formula(rng, depth - 1)) if depth else rng.choice(LEAVES)


def plain(text):
    return parse_expr(text, transformations=(*standard_transformations, convert_xor, implicit_multiplication))


def from_json(terms):
    def base(factor):
        if "function" in factor:
            return getattr(sp, factor["function"].replace("pow", "Pow"))(*map(from_json, factor["arguments"]))
        return from_json(factor["sum"]) if "sum" in factor else sp.sympify(factor.get("symbol", "pi"))

    return sum(
        sp.Rational(t["numerator"], t["denominator"]) * sp.prod(base(f) ** f["power"] for f in t["factors"])
        for t in terms
    )


def from_latex(text):
    """As TeX does, this ignores spaces, so that digits side by side run together."""
    body = text.split("&=")[1].split("\\end{align*}")[0]
    body = re.sub(r"\\\\|&\\quad|\\Big[lr]|\\mathopen\{\}|\\left|\\right|\n", " ", body)
    body = re.sub(r"(?<=\d) +\{(\d+)\}", r"\1", body)
    body = re.sub(r"\\operatorname\{(\w+)\} *", lambda name: f"\\{name[1]}".replace("log", "ln"), body)
    # This reader takes a letter before a bracket for a function, and a power after a call as its argument's.
    body = re.sub(r"(?<![a-z\\])([ab]|u_\{\d\}|\\pi) *(?=[({])", r"\1 \\cdot ", body)
    while (
        braced := re.sub(r"(?<!\[)(\\(?:sin|cos|tanh|exp|ln))(\(((?:[^()])*)\))", r"{[\1<\3>]}", body, count=1)
    ) != body or "(" in body:
        body = braced if braced != body else re.sub(r"\(([^()]*)\)", r"<\1>", body, count=1)
    return parse_latex(body.replace("<", "(").replace(">", ")").replace("[", "(").replace("]", ")"), strict=True)


READERS = {
    "text": lambda text: plain(" ".join(text.split("A_2 =")[1].split())),
    "maple": lambda text: plain(" ".join(text.split(":=")[1].strip().rstrip(";").replace("Pi", "pi").split())),
    "mathematica": lambda text: parse_mathematica(" ".join(text.split("A2 =")[1].strip().rstrip(";").split())),
    "json": lambda text: from_json(json.loads(text)["results"][0]["terms"]),
    "latex": from_latex,
}


def value(expression):
    expression = sp.sympify(expression)
    named = {s: re.sub(r"u_?\{?(\d)\}?", r"u_\1", s.name) for s in expression.free_symbols}
    return complex(
        expression.xreplace({s: sp.pi if name == "pi" else sp.Float(POINT[name], 30) for s, name in named.items()})
    )


rng = random.Random(2009)
for _ in range(40):
    text = formula(rng, rng.choice([1, 1, 2])) + " + u"
    expected = value(sp.diff(plain(text).subs(u, sp.sympify("u_0 + u_1*x + u_2*x**2")), x, 2).subs(x, 0) / 2)
    found = {name: value(read(output("show", 2, "--f", text, "--format", name))) for name, read in READERS.items()}
    found["sympy"] = value(run("show", 2, "--f", text)["A_2"])
    assert all(abs(own - expected) <= 1e-11 * abs(expected) for own in found.values()), (text, expected, found)
print("every notation reads back")
