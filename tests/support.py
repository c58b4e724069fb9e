"""What the test scripts share: where things are, and how to run the program."""
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELATA = Path(os.environ.get("RELATA", ROOT / "build/relata")).resolve()

IS_SANITIZED = RELATA.is_file() and b"__asan_init" in RELATA.read_bytes()

# The sanitizers exit with 1 by default, which a test could take for "inconsistent".
os.environ["ASAN_OPTIONS"] = "exitcode=99"
os.environ["UBSAN_OPTIONS"] = "exitcode=99:print_stacktrace=1"
os.environ.pop("RELATA_PATH", None)


def relata(*arguments, status=0, **options):
    """Runs the program and returns the finished process. `status` None allows 0, 1 or 2."""
    command = [str(word) for word in (RELATA, *arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)
    if done.returncode not in ((0, 1, 2) if status is None else (status,)):
        raise AssertionError(f"{' '.join(command)}\nexited with {done.returncode}\n"
                             f"{done.stdout[-2000:]}{done.stderr}")
    return done


def corpus_file(repository, path=""):
    """A file of an outside repository under $RELATA_CORPUS/OWNER/NAME, or None."""
    folder = os.environ.get("RELATA_CORPUS")
    file = Path(folder, repository, path).resolve() if folder else None
    return file if file and file.exists() else None
