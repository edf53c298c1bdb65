"""Leaving in a board's flash what it seldom needs: prose, and code for starting up and for the console.

The firmware's half of this is `board/paging.py`.
"""

import ast
import copy
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from tocsin._boards.merge import bound_in, untagged
from tocsin._boards.shrink import Program, Strings, nodes_of

PAGING = "tocsin_firmware.board.paging"

# Reading a page takes tens of milliseconds. These can wait that long, as can all that only they call.
_CAN_WAIT = (
    *("do_", "assemble", "power_on", "set_up", "shut_down", "record_crash", "hand_over", "Storage", "Chance"),
    *("unanswered", "complain", "slots"),
    *("_put_off", "on_restart", "on_move", "_post_alarm"),
    *("_function", "_lock", "_bar", "_show"),  # a dispatcher's orders to a unit
    *("encode", "around", "contains", "read_area", "read_message", "start_relay", "_is_far"),  # rare in DSC
)
_CANNOT_WAIT = ("main", ".do_ptt", ".do_mem", "._run")
_SHORTEST_SENTENCE = 16
_SMALLEST = 9  # nodes; a smaller function takes no more room than the stub that would replace it
_PAGE_NODES = 500  # about 1.5 kB
_PAGE_SIZE = 64  # as call_paged has it


class _Prose(ast.NodeTransformer):
    def __init__(self) -> None:
        self.content = b""

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if not isinstance(node.value, str) or len(node.value) < _SHORTEST_SENTENCE or " " not in node.value:
            return node
        text = node.value.encode()
        if text not in self.content:
            self.content += text
        return ast.parse(f"stored_text({self.content.index(text)}, {len(text)})", mode="eval").body


def store_prose(core: ast.Module) -> bytes:
    """Take the sentences out of the functions, and return the content of texts.txt. Do it after the renaming."""
    prose = _Prose()
    for function in _functions("", core):
        if function.node.name != "stored_text":
            function.node.body = [prose.visit(statement) for statement in function.node.body]
    return prose.content


class _Function(NamedTuple):
    module: str
    owner: ast.ClassDef | None
    node: ast.FunctionDef

    @property
    def called_as(self) -> str:
        if not self.owner:
            return self.node.name
        return self.owner.name if self.node.name == "__init__" else "." + self.node.name


def _functions(module: str, tree: ast.Module) -> Iterator[_Function]:
    for statement in tree.body:
        owner = statement if isinstance(statement, ast.ClassDef) else None
        for node in owner.body if owner else [statement]:
            if isinstance(node, ast.FunctionDef):
                yield _Function(module, owner, node)


def _mentions(roots: Iterable[ast.AST]) -> set[str]:
    """Attributes have a dot before them, so that a variable is not taken for a method."""
    nodes = nodes_of(*roots)
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    return names | {"." + node.attr for node in nodes if isinstance(node, ast.Attribute)}


def _is_movable(node: ast.FunctionDef) -> bool:
    """A closure that outlives the call would keep its whole page in memory."""
    parts = [part for statement in node.body for part in nodes_of(statement)]
    lasting = node.name != "set_up" and any(isinstance(part, ast.Lambda | ast.FunctionDef) for part in parts)
    return len(parts) >= _SMALLEST and not (lasting or node.decorator_list)


def _urgent_names(program: Program, functions: list[_Function], core: str) -> set[str]:
    """Of all that may be called while a frame is handled, or by a module as it is imported."""
    strings = Strings(nodes_of(*program.values()))
    waiting = {*_CANNOT_WAIT}
    waiting |= {each.called_as for each in functions if each.node.name in strings and each.node.name != "__init__"}
    bases: dict[str, set[str]] = {}
    mentioned: set[str] = set()
    for tree in program.values():
        for statement in tree.body:
            if isinstance(statement, ast.ClassDef):
                bases.setdefault(statement.name, set()).update(_mentions(statement.bases))
            body = statement.body if isinstance(statement, ast.ClassDef) else [statement]
            for node in body:
                if not isinstance(node, ast.FunctionDef):
                    mentioned |= _mentions([node])
                    waiting |= _mentions(part.func for part in nodes_of(node) if isinstance(part, ast.Call))
    waiting |= mentioned - bases.keys()  # to name a class is not to make one
    of_modules = {"." + each.called_as for each in functions if not each.owner and each.module != core}
    urgent: set[str] = set()
    while waiting := {
        name
        for name in waiting - urgent
        if name in _CANNOT_WAIT or not untagged(name).lstrip(".").startswith(_CAN_WAIT)
    }:
        urgent |= waiting
        called = _mentions(each.node for each in functions if each.called_as in waiting)
        waiting = called.union((name[1:] for name in called & of_modules), *(bases.get(name, ()) for name in waiting))
    return urgent


def page_out(program: Program, core: str) -> None:
    """Move what can wait from the core module into pages."""
    functions = [function for name, tree in program.items() for function in _functions(name, tree)]
    urgent, room = _urgent_names(program, functions, core), 0
    groups: list[list[_Function]] = []
    for each in functions:
        if each.module == core and each.called_as not in urgent and _is_movable(each.node):
            if room <= 0:
                groups.append([])
                room = _PAGE_NODES
            groups[-1].append(each)
            room -= len(nodes_of(each.node))
    pages = {
        f"tocsin_firmware.page{number}": _page(core, program[core], group, number)
        for number, group in enumerate(groups)
    }
    program |= pages


def _page(module: str, tree: ast.Module, moving: list[_Function], number: int) -> ast.Module:
    body = ast.parse("FUNCTIONS = []").body
    for place, (_, owner, node) in enumerate(moving):
        moved = copy.deepcopy(node)
        for call in nodes_of(moved):
            if owner and isinstance(call, ast.Call) and getattr(call.func, "id", "") == "super":
                call.args = [ast.Name(owner.name, ast.Load()), ast.Name(node.args.args[0].arg, ast.Load())]
        body += [moved, *ast.parse(f"FUNCTIONS.append({node.name})").body]
        stub: Any = ast.parse(f"def f(*a, **k): return call_paged({number * _PAGE_SIZE + place}, a, k)").body[0]
        node.args, node.body = stub.args, stub.body
    functions = [statement for statement in body if isinstance(statement, ast.FunctionDef)]
    used = {node.id for function in functions for node in nodes_of(function) if isinstance(node, ast.Name)}
    wanted = [ast.alias(name) for name in sorted(used & set(bound_in(tree)))]
    imports = [ast.ImportFrom(module, wanted, 0)] if wanted else []
    return ast.Module([*imports, *body], [])
