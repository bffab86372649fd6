"""How the launchers choose a Bazel and an instruction set. A script stands in for Bazel."""

import os
import subprocess
from pathlib import Path

import pytest

import creg

TOOLS = Path(__file__).parent
X86_64_V3 = "sse2 avx2 fma bmi1 bmi2 f16c movbe abm"


@pytest.fixture
def run_bazel(tmp_path):
    (tmp_path / "MODULE.bazel").touch()
    plain = {name: value for name, value in os.environ.items() if not name.startswith("CREG_")}

    def run(version, *words, fetch_status=1, **variables):
        (tmp_path / "bazel").write_text(
            f'#!/bin/sh\ncase "$*" in\n--version) echo "bazel {version}" ;;\n'
            f'*fetch*) exit {fetch_status} ;;\n*) printf "%s|" "$@" ;;\nesac\n'
        )
        (tmp_path / "bazel").chmod(0o755)
        return subprocess.run(
            [TOOLS / "run_bazel", *words],
            cwd=tmp_path,
            env=plain | {"CREG_BAZEL": "./bazel"} | variables,
            capture_output=True,
            text=True,
        )

    return run


@pytest.mark.parametrize("version", ["3.7.2", "6.5.0", "8.7.0- (@non-git)", "10.0.0", "47.0"])
def test_an_untested_bazel_gets_one_line_and_builds_nothing(run_bazel, version):
    done = run_bazel(version, "build", "//creg")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert f"is Bazel {version.split('-')[0]}, but only 4, 7 and 9" in done.stderr
    assert run_bazel(version, "build", CREG_UNTESTED_BAZEL="1").stdout == "build|"


def test_a_missing_bazel_is_named(run_bazel):
    done = run_bazel("7.7.1", "build", CREG_BAZEL="/no/bazel")
    assert (done.returncode, done.stderr) == (1, "creg: CREG_BAZEL: cannot run /no/bazel\n")


def test_only_a_bazel_without_a_network_gets_the_stand_ins(run_bazel):
    assert run_bazel("4.2.3", "build").stdout == "build|"
    assert run_bazel("9.0.0", "build", fetch_status=0).stdout == "build|"
    assert run_bazel("9.0.0", "--batch", "build").stdout == "--batch|build|--config=offline9|"
    assert run_bazel("7.7.1", "build", fetch_status=0).stdout == "build|--config=offline7|"
    assert run_bazel("7.7.1", "build", CREG_OFFLINE="0").stdout == "build|"


def test_the_user_s_flags_are_split_as_a_shell_would(run_bazel):
    done = run_bazel(
        "4.2.3", "run", "//a", "--", "b", CREG_BAZEL_FLAGS="-k --disk_cache='a b' $(id)"
    )
    assert done.stdout == "run|//a|-k|--disk_cache=a b|$(id)|--|b|"
    assert run_bazel("4.2.3", "shutdown", CREG_BAZEL_FLAGS="-k").stdout == "shutdown|"


def test_an_interrupted_download_is_not_taken_for_a_missing_network(run_bazel, tmp_path):
    done = run_bazel("7.7.1", "build", fetch_status=8)
    assert (done.returncode, done.stdout) == (8, "") and not (tmp_path / ".bazel-offline").exists()


def hardware_config(flags=None):
    script = f"source {TOOLS}/setup.sh; unset CREG_HARDWARE; "
    if flags is not None:
        script += f'cpu_has() {{ for f; do [[ " {flags} " == *" $f "* ]] || return; done; }}; '
    return subprocess.check_output(["bash", "-c", script + "hardware_config"], text=True).strip()


@pytest.mark.parametrize(
    "flags, config",
    [(X86_64_V3, "avx2"), (X86_64_V3.replace("f16c", ""), "portable"), ("fp asimd", "neon")],
)
def test_the_instruction_set_follows_the_cpu(flags, config):
    assert hardware_config(flags) == config


def test_the_launcher_and_the_library_agree_on_this_cpu():
    assert hardware_config() == creg.simd_level().replace("scalar", "portable")
