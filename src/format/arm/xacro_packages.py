"""Stands in for ROS's index of packages while xacro runs: gls says where each one is."""

import functools
import sys


@functools.cache
def get_package_share_directory(package: str) -> str:
    """Ask on the standard output, and take the answer from the standard input."""
    sys.stdout.write(f"\ngls-find {package}\n")
    sys.stdout.flush()
    return sys.stdin.readline().removesuffix("\n")
