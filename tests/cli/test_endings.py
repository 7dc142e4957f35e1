"""Whatever cuts a command short, it says why in a line or two and leaves no half-written file."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest

from tests.support.outside import ROOT, command

POSTER = ROOT / "examples/poster,aff"
WRITERS = {
    "convert": ["convert", POSTER, "-o", "out/x.pdf"],
    "folder": ["convert", ROOT / "examples", "-o", "out", "-j1"],
    "font": ["font", "convert", ROOT / "examples/Lantern.ofnt", "-o", "out"],
    "preview": ["plot", POSTER, "--device", "hp7475a", "--preview", "out/x.svg"],
    "print": ["print", POSTER, "-P", "./out"],
    "spool": ["spool", "add", POSTER, "-P", "lp:office"],
}
TALKERS = {
    "help": ["--help"],
    "info": ["info", POSTER],
    "devices": ["devices"],
    "convert": ["convert", POSTER, "-o", "-", "-q"],
}
# Root may write anywhere, unless it gives that up.
AS_MORTAL = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def shell(script):
    return ["bash", "-c", script, "bash"]


def left_in(folder):
    """But for databases, which look after themselves."""
    files = (file.name for file in folder.rglob("*") if file.is_file())
    return [name for name in files if not re.search(r"\.(sqlite|db)\b", name)]


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PRINTPIPE_SPOOL", str(tmp_path / "out/spool"))
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.mark.parametrize("name", WRITERS)
def test_read_only_folder(name, out):
    out.chmod(0o555)
    run = command(*WRITERS[name], under=AS_MORTAL)
    assert (run.returncode, left_in(out)) == (1, [])
    assert "Permission denied" in run.stderr
    assert "out" in run.stderr


@pytest.mark.parametrize("name", WRITERS)
def test_disk_that_takes_only_a_kilobyte(name, out):
    run = command(*WRITERS[name], under=shell('ulimit -f 1; exec "$@"'))
    assert (run.returncode, left_in(out)) == (1, [])
    assert re.search("File too large|disk I/O error", run.stderr)


@pytest.mark.parametrize("name", TALKERS)
def test_standard_output_on_a_full_disk(name):
    run = command(*TALKERS[name], under=shell('exec "$@" >/dev/full'))
    assert run.returncode == 1
    assert run.stderr.endswith("No space left on device\n")
    assert run.stderr.count("\n") == 1


@pytest.mark.parametrize("name", TALKERS)
def test_closed_pipe_ends_in_silence(name):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [sys.executable, "-m", "printpipe", *TALKERS[name]]
    run = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (run.returncode, run.stderr) == (1, b"")


@pytest.mark.parametrize(("source", "closing"), [("-", "<&-"), (POSTER, ">&-")])
def test_standard_stream_that_was_never_open(source, closing):
    run = command("convert", source, "-o", "-", under=shell(f'exec "$@" {closing}'))
    assert run.returncode == 1
    assert "it is closed" in run.stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("source", ["in/poster,aff", "in"])
def test_interrupt_leaves_nothing_half_written(source, ending, out):
    out.with_name("in").mkdir()
    shutil.copy(POSTER, "in")
    slow = "--to", "pbm", "--paper", "a0", "--fit", "--dpi", "1200"
    with subprocess.Popen(
        [sys.executable, "-m", "printpipe", "convert", source, "-o", out, *slow],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while not any(out.rglob("*.part")):
            assert run.poll() is None
            time.sleep(0.02)
        run.send_signal(ending)
        assert run.communicate(timeout=60)[1].strip() == b"Aborted!"
    assert (run.returncode, left_in(out)) == (1, [])
