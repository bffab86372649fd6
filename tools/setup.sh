# shellcheck shell=bash
# Sourced by the launchers: finds the checkout, installs what is missing, and runs Bazel.

CREG_ROOT=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
export CREG_ROOT

COMPILE_PACKAGES=(
  bazel-bootstrap g++ pkg-config libabsl-dev libhdf5-dev libhnswlib-dev libhwy-dev libxxhash-dev
  nlohmann-json3-dev zlib1g-dev
)

# shellcheck disable=SC2034  # The launchers use these lists.
BUILD_PACKAGES=("${COMPILE_PACKAGES[@]}" git python3-dev python3-venv dataset-fashion-mnist)

# shellcheck disable=SC2034
TEST_PACKAGES=(
  chromium libbenchmark-dev libgmock-dev libgtest-dev pybind11-dev slurm-wlm texlive-latex-base
)
# shellcheck disable=SC2034
LINT_PACKAGES=(clang-format clang-tidy shellcheck)

fail() {
  echo "creg: $*" >&2
  exit 1
}

# Prints those of the given Debian packages that are missing. Elsewhere, that is left to the user.
missing_packages() {
  command -v dpkg-query >/dev/null || return 0
  local installed package
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "installed $package" <<<"$installed" || echo "$package"
  done
}

install_missing() {
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "packages are missing; as root, run: apt-get install ${missing[*]}"
    echo "creg needs sudo for one thing: apt-get install ${missing[*]}" >&2
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source need not stop the installation.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
    --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" </dev/null >&2 ||
    fail "could not install: ${missing[*]}"
}

cpu_has() {
  local flag
  for flag in "$@"; do grep -qw "$flag" /proc/cpuinfo || return 1; done
}

cpu_runs() {
  case $1 in
    avx512) cpu_runs avx2 && cpu_has avx512f avx512vl avx512bw avx512dq avx512cd ;;
    avx2) cpu_has avx2 fma bmi2 ;;
    native | portable) ;;
    *) fail "CREG_HARDWARE must be avx2, avx512, native or portable, not '$1'" ;;
  esac
}

# $CREG_HARDWARE, or the best named instruction set that this CPU has.
hardware_config() {
  local config
  for config in ${CREG_HARDWARE:-avx512 avx2 portable}; do
    if cpu_runs "$config"; then
      echo "$config"
      return
    fi
  done
  fail "this CPU cannot run CREG_HARDWARE=$CREG_HARDWARE"
}

# run_bazel CONFIG COMMAND ARGS
run_bazel() {
  (cd "$CREG_ROOT" && bazel "$2" --config="$1" "${@:3}")
}
