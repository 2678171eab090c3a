"""Starts s3peek in the Deno that the `deno` package installed."""

import os
import signal
import sys

from deno import find_deno_bin

FOLDER = os.path.dirname(os.path.abspath(__file__))


def original_environment() -> dict[str, str]:
    """Returns the environment without the LC_CTYPE that Python adds in the C locale."""
    environment = dict(os.environ)
    is_coerced = sys.flags.utf8_mode and "PYTHONUTF8" not in environment
    if is_coerced and environment.get("LC_CTYPE") in ("C.UTF-8", "C.utf8", "UTF-8"):
        del environment["LC_CTYPE"]
    return environment


def main() -> None:
    """Replaces this process, so that signals, the terminal and the exit code are s3peek's own."""
    try:
        deno = find_deno_bin()
    except FileNotFoundError as error:
        sys.exit(
            f"s3peek: Deno is missing from {error}. Install the deno package again."
        )
    with open(os.path.join(FOLDER, "deno_arguments.txt"), encoding="utf-8") as file:
        arguments = file.read().splitlines()
    # Python ignores these two, and a program inherits that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    program = os.path.join(FOLDER, "bundle", "main.js")
    environment = original_environment()
    environment.update(DENO_NO_PACKAGE_JSON="1", DENO_NO_UPDATE_CHECK="1")
    os.execve(deno, [deno, *arguments, program, *sys.argv[1:]], environment)


if __name__ == "__main__":
    main()
