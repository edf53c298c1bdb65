"""Joining the modules that a station always needs into one. On a board each module costs about 300 bytes of its own."""

import ast
import keyword
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from tocsin._boards.shrink import Program, nodes_of

_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SHORT_OPERANDS = 126  # how many of a module's names the bytecode can refer to in one octet


def resident(program: Program, roots: Iterable[str]) -> list[str]:
    """The modules that importing these brings in, each after those that it needs. Subpackages hold no code."""
    order: list[str] = []

    def visit(name: str) -> None:
        if name in program and name not in order and program[name].body:
            for statement in program[name].body:
                if isinstance(statement, ast.ImportFrom):
                    for alias in statement.names:
                        submodule = f"{statement.module}.{alias.name}"
                        visit(submodule if submodule in program else statement.module or "")
            order.append(name)

    for root in roots:
        visit(root)
    return order


def bound_in(scope: ast.AST) -> Iterator[str]:
    """The names that are given a value in this scope, and not in one inside it."""
    for node in ast.iter_child_nodes(scope):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id
        elif isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.alias):
            yield node.asname or node.name
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler) and node.name:
            yield node.name
        if not isinstance(node, (*_SCOPES, ast.ClassDef)):
            yield from bound_in(node)


class _Globals(ast.NodeTransformer):
    """Renames a module's globals, and turns `module.name` into the name that it has after the merge."""

    def __init__(self, names: dict[str, str], modules: dict[str, dict[str, str]]) -> None:
        self._names = names
        self._modules = modules  # by the name that each has here
        self._locals: set[str] = set()
        self._of_class: set[str] = set()

    def _renamed(self, name: str) -> str:
        return name if name in self._locals | self._of_class else self._names.get(name, name)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        node.id = self._renamed(node.id)
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        owner = getattr(node.value, "id", "")
        if owner in self._modules and owner not in self._locals and node.attr in self._modules[owner]:
            return ast.Name(self._modules[owner][node.attr], node.ctx)
        return self.generic_visit(node)

    def generic_visit(self, node: ast.AST) -> ast.AST:
        outer = self._locals, self._of_class
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            node.name = self._renamed(node.name)
        if isinstance(node, ast.ClassDef):
            self._of_class = set(bound_in(node))
        elif isinstance(node, _SCOPES):
            self._locals, self._of_class = self._locals | set(bound_in(node)), set()
        super().generic_visit(node)
        self._locals, self._of_class = outer
        return node


def untagged(name: str) -> str:
    """A global's name before the merge."""
    return re.sub(r"^m\d+_", "", name)


def merge(program: Program, modules: list[str], into: str, keep: Iterable[str]) -> None:
    """`modules` become the one named `into`. Globals get names of their own, but for those in `keep`."""
    tags = {module: f"m{number}_" for number, module in enumerate(modules)}
    tables: dict[str, dict[str, str]] = {}
    body: list[ast.stmt] = []

    def merged_name(source: str | None, name: str) -> str | None:
        if f"{source}.{name}" in tags:
            return tags[f"{source}.{name}"]
        return tables[source][name] if source in tables and name in tables[source] else None

    for module in modules:
        tree, objects, imported = program.pop(module), {}, {}
        for statement in tree.body[:]:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                source = getattr(statement, "module", None)
                for alias in statement.names:
                    imported[alias.asname or alias.name] = merged_name(source, alias.name) or alias.asname or alias.name
                    if f"{source}.{alias.name}" in tables:
                        objects[alias.asname or alias.name] = tables[f"{source}.{alias.name}"]
                if merged_name(source, statement.names[0].name):
                    tree.body.remove(statement)
        own = {name: name if name in keep else tags[module] + name for name in bound_in(tree) if name not in imported}
        tables[module] = own | imported
        body += _Globals(tables[module], objects).visit(tree).body
        # What stands for the module where it is passed as a value. It is dropped later if nothing needs it.
        fields = [f"{name} = {merged}" for name, merged in own.items() if not name.startswith("_")]
        body += ast.parse(f"class {tags[module]}: {'; '.join(fields) or 'pass'}").body
        if any(other.startswith(module + ".") for other in (*program, into)):
            program[module] = ast.Module([], [])
    _share_arrays(body)
    program[into] = ast.Module(body, [])

    for tree in program.values():
        for node in nodes_of(tree):
            for field in ("body", "orelse", "finalbody"):
                if isinstance(statements := getattr(node, field, None), list):
                    setattr(node, field, [new for old in statements for new in _redirected(old, merged_name, into)])


def _share_arrays(body: list[ast.stmt]) -> None:
    """Two checks with one polynomial have the same table."""
    first: dict[str, str] = {}
    for statement in body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("array")) as value):
                if (earlier := first.setdefault(ast.dump(value), name)) != name:
                    statement.value = ast.Name(earlier, ast.Load())


def _redirected(statement: ast.stmt, merged_name: Callable[[str | None, str], str | None], into: str) -> list[ast.stmt]:
    if not isinstance(statement, ast.ImportFrom):
        return [statement]
    moved = {alias: name for alias in statement.names if (name := merged_name(statement.module, alias.name))}
    return [
        ast.ImportFrom(module, aliases, 0)
        for module, aliases in (
            (statement.module, [alias for alias in statement.names if alias not in moved]),
            (into, [ast.alias(name, alias.asname or alias.name) for alias, name in moved.items()]),
        )
        if aliases
    ]


def _is_interned(value: object) -> bool:
    return isinstance(value, str) and len(value) <= 10 and value.isidentifier() and not keyword.iskeyword(value)


def put_common_names_first(tree: ast.Module) -> None:
    """The compiler numbers names as it meets them. A line that never runs shows it the commonest first."""
    nodes = nodes_of(tree)
    uses = Counter(node.attr for node in nodes if isinstance(node, ast.Attribute))
    uses.update(node.arg for node in nodes if isinstance(node, ast.arg))
    defined = set(bound_in(tree))
    uses.update(node.id for node in nodes if isinstance(node, ast.Name) and node.id in defined)
    uses.update(str(node.value) for node in nodes if isinstance(node, ast.Constant) and _is_interned(node.value))
    common = ", ".join(f"__name__.{name}" for name, _ in uses.most_common(_SHORT_OPERANDS))
    tree.body[:0] = ast.parse(f"if not __name__: {common}").body
