"""Another distribution, another compiler, and GitHub's workflows."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from installing import ROOT, check_out, run

# What lets a new root reach the network as this machine does.
NETWORK_FILES = ["/etc/resolv.conf", "/etc/hosts"]
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


@pytest.mark.skipif(os.geteuid() != 0, reason="debootstrap needs root")
def test_the_readme_s_two_commands_in_a_fresh_debian_13(tmp_path, kept):
    root = tmp_path / "root"
    run("debootstrap", "--variant=minbase", "trixie", root, cwd=tmp_path)
    check_out(root / "creg")
    for file in NETWORK_FILES:
        shutil.copy(file, root / file.lstrip("/"))
    shutil.copy(CERTIFICATES, root / "certificates.pem")
    (root / "usr/sbin/policy-rc.d").write_text("#!/bin/sh\nexit 101\n")  # It starts no services.
    (root / "usr/sbin/policy-rc.d").chmod(0o755)
    (root / "compiled").mkdir()
    (kept / "compiled-on-debian-13").mkdir(exist_ok=True)

    # The mounts end with the command, since they are in a namespace of its own.
    script = f"""
        mount --rbind {root} {root} && cd {root}
        mount -t proc proc proc && mount --rbind /dev dev && mount --rbind /sys sys
        mount --bind {kept}/compiled-on-debian-13 compiled
        exec chroot . env -i -C /creg HOME=/root PATH=/usr/sbin:/usr/bin \\
            PIP_CERT=/certificates.pem \\
            CREG_BAZEL_FLAGS=--disk_cache=/compiled \\
            bash -ec 'tools/creg run configs/quickstart.json; tools/check'
    """
    private = ["unshare", "--mount", "--pid", "--fork", "--kill-child"]
    assert subprocess.run([*private, "bash", "-ec", script]).returncode == 0
    assert (root / "creg/out/quickstart/report.html").stat().st_size > 0
    shutil.rmtree(root)


def test_the_library_with_clang(clone, build_variables):
    targets = ["//creg:example", "//creg/kernels:all", "//creg/vector_store:all"]
    test = ["tools/run_bazel", "test", "--config=strict", "--build_tests_only", *targets]
    run(*test, cwd=clone, CC="clang", **build_variables)
    assert "clang version" in run("readelf", "-p", ".comment", "bazel-bin/creg/example", cwd=clone)


def test_the_workflows_pass_actionlint(bazels):
    workflows = sorted(ROOT.glob(".github/workflows/*.yml"))
    assert len(workflows) >= 2
    run(Path(bazels[7]).with_name("actionlint"), *workflows, cwd=ROOT)
