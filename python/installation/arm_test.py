"""The library, cross-compiled for ARM64 and run under qemu."""

import shutil

import pytest
from installing import run

LIBRARIES = ["libabsl-dev", "libgmock-dev", "libgtest-dev", "libhwy-dev", "libxxhash-dev"]
WITH_SDOT, WITHOUT_SDOT = "neoverse-n1", "cortex-a72"
EXCHANGE = "//creg/testing:index_exchange"


@pytest.fixture(scope="session")
def sysroot(kept):
    """Debian's ARM64 libraries, unpacked. The system's apt is left as it is."""
    if not (kept / "arm64").exists():
        apt = kept / "arm64-apt"
        for folder in ("lists/partial", "archives/partial"):
            (apt / folder).mkdir(parents=True, exist_ok=True)
        (apt / "status").touch()
        settings = [f"Dir::State={apt}", f"Dir::State::status={apt}/status", f"Dir::Cache={apt}"]
        settings += ["APT::Architecture=arm64", "APT::Architectures=arm64"]
        command = ["apt-get", "-qq", *(f"-o{setting}" for setting in settings)]
        run("sh", "-c", '"$@" update || true', "sh", *command, cwd=kept)  # As install_missing does.
        run(*command, "install", "--download-only", "--no-install-recommends", *LIBRARIES, cwd=kept)
        for package in apt.glob("archives/*.deb"):
            run("dpkg-deb", "-x", package, apt / "root", cwd=kept)
        (apt / "root").rename(kept / "arm64")
        shutil.rmtree(apt)
    return kept / "arm64"


def emulator(sysroot, cpu):
    return ["qemu-aarch64", "-cpu", cpu, "-L", str(sysroot)]


def cross(clone, sysroot, variables, command, *words):
    libraries = sysroot / "usr/lib/aarch64-linux-gnu"
    # Bazel takes the linker from the compiler's folder if it can, and /usr/bin has the host's.
    if not (compiler := sysroot / "gcc").exists():
        compiler.symlink_to(shutil.which("aarch64-linux-gnu-gcc"))
    flags = ["--config=neon", "--config=strict", f"--repo_env=CC={compiler}"]
    flags += [f"--linkopt=-Wl,-L{libraries},-rpath-link={libraries}"]
    return run("tools/run_bazel", command, *flags, *words, cwd=clone, **variables)


@pytest.mark.parametrize(
    "cpu, targets", [(WITHOUT_SDOT, "//creg/kernels:all"), (WITH_SDOT, "//creg/...")]
)
def test_the_library_s_tests(clone, sysroot, build_variables, cpu, targets):
    under = f"--run_under={' '.join(emulator(sysroot, cpu))}"
    words = [under, "--test_timeout=3600", "--build_tests_only", targets]
    cross(clone, sysroot, build_variables, "test", *words)


def test_an_index_answers_alike_on_both_architectures(clone, sysroot, build_variables, tmp_path):
    built = clone / "bazel-bin/creg/testing/index_exchange"
    cross(clone, sysroot, build_variables, "build", EXCHANGE)
    arm = [*emulator(sysroot, WITH_SDOT), shutil.copy(built, tmp_path / "arm")]
    run("tools/run_bazel", "build", "--config=wheel", EXCHANGE, cwd=clone, **build_variables)
    x86 = [shutil.copy(built, tmp_path / "x86")]

    def answers(program):
        level, *rows = run(*program, "answer", ".", cwd=tmp_path).splitlines()
        assert (level == "neon") == (program is arm) and len(rows) == 6 * 20 * 10
        return [row.split()[:3] for row in rows], [float(row.split()[3]) for row in rows]

    for writer in (arm, x86):
        run(*writer, "write", ".", cwd=tmp_path)
        (ids, distances), (other_ids, other_distances) = answers(arm), answers(x86)
        assert ids == other_ids
        assert distances == pytest.approx(other_distances, rel=1e-5, abs=1e-6)
