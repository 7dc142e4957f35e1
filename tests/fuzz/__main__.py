"""Fuzzes parsers with atheris: python -m tests.fuzz TARGET [SECONDS]. With no target, lists them.

The first input to show each fault is kept in build/fuzz/TARGET/faults, and the run goes on.
"""

import resource
import signal
import sys
import traceback
import warnings
from pathlib import Path

import atheris

_CPU_SECONDS = 10  # instrumented code runs about five times as slowly
_ADDRESS_SPACE = 2 << 30
_LONGEST_INPUT = 1 << 13  # long inputs are slow, and reach little more


def give_up(*_):
    raise TimeoutError(f"no answer in {_CPU_SECONDS} s")


def recording(run, faults):
    def attempt(data):
        signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS)
        try:
            survive(run, data)
        except Exception as fault:  # noqa: BLE001 - finding these is the point
            frames = traceback.extract_tb(fault.__traceback__)
            ours = [frame for frame in frames if "/printpipe/" in frame.filename] or frames
            name = f"{type(fault).__name__}-{Path(ours[-1].filename).stem}-{ours[-1].name}"
            if not (faults / name).exists():
                (faults / name).write_bytes(data)
                (faults / f"{name}.txt").write_text(traceback.format_exc())
                print("fault:", faults / name, flush=True)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    return attempt


def fuzz(name, seconds="300"):
    inputs, faults = WORK / name / "inputs", WORK / name / "faults"
    for folder in inputs, faults:
        folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(TARGETS[name].seeds()):
        (inputs / f"seed-{number}").write_bytes(seed[:_LONGEST_INPUT])
    warnings.simplefilter("error")  # a user would see them
    signal.signal(signal.SIGVTALRM, give_up)
    resource.setrlimit(resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))
    flags = (
        f"-max_total_time={seconds}",
        f"-max_len={_LONGEST_INPUT}",
        f"-artifact_prefix={faults}/",
    )
    atheris.Setup([sys.argv[0], *flags, str(inputs)], recording(TARGETS[name].run, faults))
    atheris.Fuzz()


# Readers are imported when a file needs them, so the hook stays on while fuzzing.
with atheris.instrument_imports(include=["printpipe"]):
    from tests.fuzz.seeds import WORK
    from tests.fuzz.targets import TARGETS, survive

    if sys.argv[1:]:
        fuzz(*sys.argv[1:])
    print(*TARGETS, sep="\n")
