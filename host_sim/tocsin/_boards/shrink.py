"""Making a bundle take less of a board's heap, where MicroPython keeps all code and every name in it.

It works on the whole program, by name alone. A name is left as it is if it could be reached in a way that the syntax
does not show: as a word in a string, through a prefix such as "do_", or as a keyword argument.
"""

import ast
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

Program = dict[str, ast.Module]  # by module name

_SMALL = 1 << 30  # larger integers are objects on the heap, which are better shared
_LOOKUP = re.compile(r"[\w .:]+")


def simplify(program: Program) -> None:
    """Drop what only people and type checkers read, and inline integer constants."""
    for tree in program.values():
        _Stripper().visit(tree)
    _inline_constants(program)


def nodes_of(*roots: ast.AST) -> list[Any]:
    """As `ast.walk`, at three times its speed, and without the nodes that only say load or store."""
    found = list(roots)
    for node in found:
        kind = type(node)
        if kind is not ast.Name and kind is not ast.Constant:
            for field in node._fields:
                child = getattr(node, field, None)
                if type(child) is list:
                    found += [each for each in child if isinstance(each, ast.AST)]
                elif field != "ctx" and isinstance(child, ast.AST):
                    found.append(child)
    return found


class Strings:
    """The names that a program may look up with `getattr`."""

    def __init__(self, nodes: Iterable[ast.AST]) -> None:
        texts = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
        self.words = {word for text in texts if _LOOKUP.fullmatch(text) for word in re.findall(r"\w+", text)}
        self._prefixes = ("__", *(word for word in self.words if word.endswith("_") and word.strip("_")))

    def __contains__(self, name: str) -> bool:
        return name in self.words or name.startswith(self._prefixes)


class _Stripper(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_If(self, node: ast.If) -> ast.AST | None:
        test = ast.unparse(node.test) if isinstance(node.test, ast.Name | ast.Compare) else ""
        return None if test in ("TYPE_CHECKING", "__name__ == '__main__'") else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        if node.value is None or getattr(node.target, "id", "") == "__all__":
            return None
        return ast.Assign([node.target], self.visit(node.value), lineno=0)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        """As MicroPython reads it. CPython may write an f-string back in a syntax that MicroPython lacks."""
        values: list[ast.expr] = []
        template = ast.Constant(self._template(node, values))
        return ast.Call(ast.Attribute(template, "format", ast.Load()), values, [])

    def _template(self, node: ast.expr, values: list[ast.expr]) -> str:
        if isinstance(node, ast.JoinedStr):
            return "".join(self._template(part, values) for part in node.values)
        if isinstance(node, ast.FormattedValue):
            values.append(self.visit(node.value))
            conversion = "" if node.conversion < 0 else "!" + chr(node.conversion)
            return "{" + conversion + (":" + self._template(node.format_spec, values) if node.format_spec else "") + "}"
        return str(ast.literal_eval(node)).replace("{", "{{").replace("}", "}}")


class _Inliner(ast.NodeTransformer):
    def __init__(self, constants: dict[str, int]) -> None:
        self._constants = constants

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        return node if node.names else None

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if not isinstance(node.ctx, ast.Load) or node.id not in self._constants:
            return node
        return ast.parse(str(self._constants[node.id]), mode="eval").body


def _one_by_one(statement: ast.stmt) -> list[ast.stmt]:
    """`A, B = 1, 2` as two statements."""
    match statement:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if all(isinstance(v, ast.Constant) for v in values):
            return [ast.Assign([target], value, lineno=0) for target, value in zip(targets, values, strict=True)]
    return [statement]


def _inline_constants(program: Program) -> None:
    defined: dict[str, dict[str, int]] = {name: {} for name in program}
    stores = {}
    for name, tree in program.items():
        tree.body = [part for statement in tree.body for part in _one_by_one(statement)]
        names = (node for node in nodes_of(tree) if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load))
        stores[name] = Counter(node.id for node in names)
        for statement in tree.body:
            match statement:
                case ast.Assign([ast.Name(target)], ast.Constant(int(value))) if target.isupper() and value < _SMALL:
                    if stores[name][target] == 1:
                        defined[name][target] = value
    for name, tree in program.items():
        constants = dict(defined[name])
        for node in nodes_of(tree):
            if isinstance(node, ast.ImportFrom) and node.module in defined:
                for alias in node.names[:]:
                    if alias.name in defined[node.module] and not alias.asname and not stores[name][alias.name]:
                        constants[alias.name] = defined[node.module][alias.name]
                        node.names.remove(alias)
        _Inliner(constants).visit(tree)


def _defined(statement: ast.stmt) -> str | None:
    """The name that a statement defines, if that is all it does."""
    match statement:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.Assign([ast.Name(name)], value) if not any(isinstance(part, ast.Call) for part in nodes_of(value)):
            return name
    return None


def _uses(nodes: list[Any]) -> list[str]:
    names = [node.id for node in nodes if type(node) is ast.Name and type(node.ctx) is not ast.Store]
    names += [node.attr for node in nodes if type(node) is ast.Attribute]
    return names + [node.name for node in nodes if type(node) is ast.alias]


def drop_unused(program: Program) -> None:
    """Remove the globals and methods whose names are mentioned nowhere, and those that only they mention."""
    nodes = nodes_of(*program.values())
    strings, uses = Strings(nodes), Counter(_uses(nodes))
    scopes = [node for node in nodes if isinstance(node, ast.Module | ast.ClassDef)]
    defined = [(scope, each, name) for scope in scopes for each in scope.body if (name := _defined(each))]
    while unused := [entry for entry in defined if uses[entry[2]] <= 0 and entry[2] not in strings]:
        defined = [entry for entry in defined if entry not in unused]
        for scope, statement, _ in sorted(unused, key=lambda entry: isinstance(entry[0], ast.Module)):
            if any(scope is each for each in scopes):
                scope.body.remove(statement)
                uses.subtract(_uses(nodes_of(statement)))
                scopes = [each for each in scopes if each is not statement]
    for node in nodes:
        if getattr(node, "body", None) == [] and not isinstance(node, ast.Module):
            node.body = [ast.Pass()]
