"""What tests take from outside the project: the corpus, and other people's programs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
_SHARED = os.environ.get("PRINTPIPE_CORPUS")
_NO_CORPUS = "set PRINTPIPE_CORPUS to the folder that holds corpus/ and reference/"


def shared(relative):
    """A file under PRINTPIPE_CORPUS, such as corpus/riscos/drawdemo,aff."""
    if not _SHARED:
        pytest.skip(_NO_CORPUS)
    return Path(_SHARED).resolve() / relative


def corpus_files(*patterns):
    """Parameters for a test of each matching file, such as riscos/*,aff."""
    if not _SHARED:
        return [pytest.param(None, marks=pytest.mark.skip(reason=_NO_CORPUS))]
    files = sorted(file for pattern in patterns for file in shared("corpus").glob(pattern))
    assert files, f"nothing in the corpus matches {patterns}"
    return [pytest.param(file, id=file.name) for file in files]


def installed(relative):
    """A file that a system package puts under /usr/share."""
    file = Path("/usr/share", relative)
    return file if file.exists() else pytest.skip(f"{file} is not installed")


def tool(name, *arguments, stdin=b"", stream="stdout", may_fail=False):
    """The output of an independent program."""
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    run = subprocess.run([name, *map(str, arguments)], input=stdin, capture_output=True)
    assert may_fail or run.returncode == 0, (run.stderr + run.stdout[:2000]).decode(
        errors="replace"
    )
    return getattr(run, stream)


def command(*arguments, stdin=b"", cwd=None, env=None, under=()):
    """Run printpipe as a user would, perhaps `under` another command. Its stderr is text."""
    run = subprocess.run(
        [*under, sys.executable, "-m", "printpipe", *map(str, arguments)],
        input=stdin,
        capture_output=True,
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | (env or {}),
    )
    run.stderr = run.stderr.decode()
    assert "Traceback" not in run.stderr, run.stderr
    return run
