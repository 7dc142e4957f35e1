import subprocess
import sys

import pytest

from tests.support.outside import ROOT

# The modules and the names in os and signal that Python's manual marks as for Unix alone.
_WITHOUT_POSIX = """
import os, signal, sys
for name in "fcntl grp pty pwd readline resource syslog termios tty".split():
    sys.modules[name] = None
for name in "fork getpgrp killpg mkfifo sched_getaffinity setsid tcgetpgrp".split():
    delattr(os, name)
for name in "SIGALRM SIGHUP SIGPIPE SIGQUIT SIGTSTP SIGTTIN SIGUSR1".split():
    delattr(signal, name)
from printpipe.cli.main import main
main()
"""


@pytest.mark.parametrize(
    "arguments",
    [
        "convert examples/poster,aff -o {}/x.pdf",
        "convert examples/lantern-bay.dr2d -o {}/x.pwg --dpi 50",
        "convert examples -o {} --report {}/x.jsonl",
        "plot examples/bracket,aff --device hp7475a --dry-run --preview {}/x.svg",
    ],
)
def test_works_without_what_only_posix_has(arguments, tmp_path):
    words = [word.format(tmp_path) for word in arguments.split()]
    run = subprocess.run(
        [sys.executable, "-c", _WITHOUT_POSIX, *words], cwd=ROOT, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert any(tmp_path.glob("x.*"))
