"""Fuzz each parser with atheris: `make fuzz`. Inputs that reach new code, and those that fail, go in build/fuzz."""

import argparse
import hashlib
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "build" / "fuzz"


def fuzz(name, seconds):
    """Never returns: libFuzzer ends the process."""
    import atheris

    # Commands and roles are imported late, so the seeds are tried while imports are still being instrumented.
    with atheris.instrument_imports(include=["tocsin", "tocsin_firmware"], enable_loader_override=False):
        from fuzzing.targets import TARGETS

        target, seeds = TARGETS[name]
        corpus = FOLDER / name
        corpus.mkdir(parents=True, exist_ok=True)
        for seed in seeds():
            (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
            target(seed)
    limits = [f"-max_total_time={seconds}", "-timeout=60", "-max_len=4096", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], str(corpus), f"-artifact_prefix={FOLDER}/{name}-", *limits], target)
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help="by default, all")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    parser.add_argument("--here", action="store_true", help="run one target in this process, with libFuzzer's output")
    given = parser.parse_args()
    if given.here:
        fuzz(given.targets[0], given.seconds)

    from fuzzing.targets import TARGETS

    if unknown := set(given.targets) - set(TARGETS):
        parser.error(f"there is no target {min(unknown)}; choose from {', '.join(TARGETS)}")
    failed = False
    for name in given.targets or TARGETS:
        command = [sys.executable, __file__, "--here", "--seconds", str(given.seconds), name]
        ended = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
        lines = [line for line in ended.stdout.splitlines() if not line.startswith(("INFO:", "stat::", "#", '"'))]
        print(f"{name}:", "\n".join(["FAILED", *lines[-40:]]) if ended.returncode else lines[-1], flush=True)
        failed = failed or bool(ended.returncode)
    sys.exit(failed)


if __name__ == "__main__":
    main()
