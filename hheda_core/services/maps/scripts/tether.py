"""Run a program for as long as stdin is open, so that it ends with hheda, however that ends."""

import os
import subprocess
import sys
import threading


def main(command: list[str]) -> int:
    program = subprocess.Popen(command, stdin=subprocess.DEVNULL)

    def watch() -> None:
        os.read(0, 1)
        program.kill()

    threading.Thread(target=watch, daemon=True).start()
    try:
        code = program.wait()
    finally:
        program.kill()
    return code if code >= 0 else 128 - code  # as a shell tells of a signal


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
