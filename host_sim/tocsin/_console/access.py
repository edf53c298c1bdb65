"""Operators, their tokens and their rights."""

import hashlib
import json
import os
import re
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from tocsin._errors import InputError, suggest
from tocsin._system.entry import Entry
from tocsin._system.source import read_toml
from tocsin._system.values import Name

FORMAT = 1

Role = Literal["supervisor", "dispatcher", "watch", "viewer"]


class Operator(Entry):
    name: Name
    role: Role
    agency: Name | None = None
    token: str = Field(repr=False)

    @field_validator("token")
    @classmethod
    def _hard_to_guess(cls, token: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9._~+/=-]{20,200}", token.strip()):
            raise ValueError("give 20 to 200 random letters and digits")
        return token.strip()

    def commands(self, agency: str | None) -> bool:
        """Whether the units and groups of this agency are the operator's. A dispatcher with no agency has all."""
        return self.role == "supervisor" or (self.role == "dispatcher" and self.agency in (None, agency))


class _File(Entry):
    format: Literal[1] = 1
    operator: list[Any] = Field(min_length=1)


class Access:
    def __init__(self, operators: Iterable[Operator]) -> None:
        self.operators = list(operators)
        self._by_digest = {_digest(operator.token): operator for operator in self.operators}

    def admit(self, token: str) -> Operator | None:
        """Looked up by digest, so that the time taken tells nothing about any token."""
        return self._by_digest.get(_digest(token))


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


def load_access(path: Path, agencies: Sequence[str]) -> Access:
    """A file that is missing is first written, with an operator for each role and agency."""
    if not path.exists():
        _write_first(path, agencies)
    document, source = read_toml(path)
    operators: list[Operator] = []
    spelt = {agency.lower(): agency for agency in agencies}
    for place, table in enumerate(_File.read(document, source, (), "").operator):
        operator = Operator.read(table, source, ("operator", place), "[[operator]]")
        for key in ("name", "token"):
            if any(getattr(other, key) == getattr(operator, key) for other in operators):
                raise operator.error(f"another operator has the same {key}; give each their own", key)
        if operator.agency is not None:
            if operator.role != "dispatcher":
                raise operator.error(f"only a dispatcher has an agency, and this is a {operator.role}", "agency")
            if operator.agency.lower() not in spelt:
                cure = suggest(operator.agency, agencies)
                raise operator.error(f"the system has no agency '{operator.agency}'; {cure}", "agency")
            operator.agency = spelt[operator.agency.lower()]
        operators.append(operator)
    return Access(operators)


def _write_first(path: Path, agencies: Sequence[str]) -> None:
    entries = [{"name": role, "role": role} for role in ("supervisor", "watch", "viewer")]
    entries += [{"name": f"dispatcher {n}", "role": "dispatcher", "agency": each} for n, each in enumerate(agencies, 1)]
    entries += [] if agencies else [{"name": "dispatcher", "role": "dispatcher"}]
    lines = [
        "# Who may use the console. Keep this file secret. It is read when the console starts.",
        f"format = {FORMAT}",
    ]
    for entry in entries:
        entry["token"] = secrets.token_urlsafe(24)
        lines += ["", "[[operator]]", *(f"{key} = {json.dumps(entry[key], ensure_ascii=False)}" for key in entry)]
    try:
        with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
            file.write("\n".join(lines) + "\n")
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
