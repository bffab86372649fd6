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

# A relative path would mean something else once a launcher has changed its folder.
if [[ ${CREG_BAZEL:-} == */* ]]; then CREG_BAZEL=$(realpath -ms "$CREG_BAZEL"); fi

bazel_binary() {
  [[ -z ${CREG_BAZEL:-} ]] || command -v "$CREG_BAZEL" || fail "CREG_BAZEL: cannot run $CREG_BAZEL"
  [[ -n ${CREG_BAZEL:-} ]] || command -v bazel || command -v bazelisk ||
    fail "there is no bazel; see docs/installing.md"
}

# Prints those of the given Debian packages that are missing. Elsewhere, that is left to the user.
missing_packages() {
  [[ ${CREG_INSTALL:-1} != 0 ]] && command -v dpkg-query >/dev/null || return 0
  local installed package
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    if [[ $package == bazel-bootstrap && -n ${CREG_BAZEL:-}$(command -v bazel bazelisk) ]]; then continue; fi
    grep -qxF "installed $package" <<<"$installed" || echo "$package"
  done
}

install_missing() {
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "packages are missing; use tools/conda_environment, or as root, run: apt-get install ${missing[*]}"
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

# creg/simd.cc asks for the same flags.
cpu_runs() {
  case $1 in
    avx512) cpu_runs avx2 && cpu_has avx512f avx512vl avx512bw avx512dq avx512cd ;;
    avx2) cpu_has avx2 fma bmi1 bmi2 f16c movbe abm ;;
    neon) cpu_has asimd ;;
    portable) cpu_has sse2 ;;
    native) ;;
    *) fail "CREG_HARDWARE must be avx2, avx512, native, neon or portable, not '$1'" ;;
  esac
}

# $CREG_HARDWARE, or the best named instruction set that this CPU has.
hardware_config() {
  local config
  for config in ${CREG_HARDWARE:-avx512 avx2 portable neon}; do
    if cpu_runs "$config"; then
      echo "$config"
      return
    fi
  done
  [[ -n ${CREG_HARDWARE:-} ]] || fail "it runs on x86-64 and ARM64 Linux only"
  fail "this CPU cannot run CREG_HARDWARE=$CREG_HARDWARE"
}

# run_bazel CONFIG COMMAND ARGS
run_bazel() {
  (cd "$CREG_ROOT" && tools/run_bazel "$2" --config="$1" "${@:3}")
}
