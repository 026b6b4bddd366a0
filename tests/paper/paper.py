"""Reruns the paper's experiments on a server of its own.

paper.py PROGRAM G1_URDF PLOT_FOLDER [kinematic] [humanoid] [example]
"""

import contextlib
import pathlib
import subprocess
import sys

import kinematic
import multi_contact


@contextlib.contextmanager
def serving(program):
    command = [program, "serve", "--port", "0", "--workers", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def main():
    program, urdf, folder, *sections = sys.argv[1:]
    sections = sections or ["kinematic", "humanoid"]
    if sections != ["kinematic"] and not pathlib.Path(urdf).is_file():
        sys.exit(f"There is no {urdf}. Give the URDF of Unitree's G1: make paper G1_URDF=FILE")
    with serving(program) as url:
        if "kinematic" in sections:
            kinematic.run(url, pathlib.Path(folder, "paper-kinematic.png"))
        if "humanoid" in sections:
            multi_contact.run(url, urdf, pathlib.Path(folder, "paper-humanoid.png"))
        if "example" in sections:
            multi_contact.check_example(url, urdf)


if __name__ == "__main__":
    main()
