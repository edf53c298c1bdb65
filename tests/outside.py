"""Things a test needs from outside the project. Their absence is a skip, and under CI a failure."""

import os
import shutil
import sys
from pathlib import Path

import pytest


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}")
    pytest.skip(f"needs {what}")


def program(name):
    """The path of a program beside this Python or on PATH."""
    return shutil.which(name, path=str(Path(sys.executable).parent)) or shutil.which(name) or missing(name)
