"""The command that the package installs."""

import os
import re
import signal
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest
from support import PROJECT, save

import rdf_unparse

COMMAND = str(Path(sysconfig.get_path("scripts"), "rdf-unparse"))
EXAMPLE = PROJECT / "examples/mill.ttl"


def run(*words):
    return subprocess.run(words, check=False, capture_output=True, text=True)


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "rdf_unparse"]])
def test_it_converts_and_has_the_exit_statuses(command):
    assert run(*command, EXAMPLE).stdout == rdf_unparse.to_string(EXAMPLE)
    assert run(*command, "diff", EXAMPLE, save("empty.nt", "")).returncode == 1
    assert run(*command, "missing.ttl").returncode == run(*command, "--no-such-flag").returncode == 2


def test_it_has_the_version_of_the_crate():
    version = re.search(r'^version = "(.*)"', (PROJECT / "Cargo.toml").read_text(), re.MULTILINE)[1]
    assert run(COMMAND, "--version").stdout == f"rdf-unparse {version}\n"
    assert rdf_unparse.__version__ == metadata.version("rdf-unparse") == version


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("output", ["a.rdf", "a.nt"])
def test_ctrl_c_stops_it_and_leaves_no_file(output):
    # A program inherits an ignored signal, as the tests do when they run in the background.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([COMMAND, "-o", output], stdin=subprocess.PIPE) as process:
        signal.signal(signal.SIGINT, inherited)
        # More than a pipe holds, so when this returns the command is reading.
        process.stdin.write(b"<urn:a> <urn:p> <urn:b> .\n" * 20_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == -signal.SIGINT
    assert os.listdir() == []


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_function_leaves_signals_to_python():
    script = f"""
import rdf_unparse, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
rdf_unparse.convert({str(EXAMPLE)!r}, "a.rdf")
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    rdf_unparse.convert({str(EXAMPLE)!r}, "b.rdf")
"""
    assert run(sys.executable, "-c", script).returncode == 0
    assert sorted(os.listdir()) == ["a.rdf", "b.rdf"]
