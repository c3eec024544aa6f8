# shellcheck shell=sh
# Every step begins with this. It then works from the root, with a scratch folder that goes when it ends.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd -P)
. "$root/.ci/setup.sh"
locate_test_data
cd "$root"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

# The project's own C and C++ files.
sources() {
    find include lib examples test -name '*.[ch]' -o -name '*.cpp' | sort
}

# variant NAME "C FLAGS" [CMAKE OPTIONS...] configures build/ci/NAME with those flags alone, and with warnings
# as errors.
variant() {
    folder=build/ci/$1 flags=$2
    shift 2
    configure "$folder" -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="$flags -Werror" -DS100_VERILOG=OFF "$@"
}

# Runs the tests of build/ci/NAME. Where the kernel randomises 32 bits of an address, older sanitizer runtimes
# crash at random, so randomisation is turned off if that is allowed.
run_tests() {
    folder=build/ci/$1
    shift
    set -- ctest --test-dir "$folder" --parallel "$jobs" --output-on-failure --no-tests=error "$@"
    if setarch -R true 2>/dev/null; then set -- setarch -R "$@"; fi
    # Check's limit of four seconds a test is meant for code that is not instrumented.
    CK_TIMEOUT_MULTIPLIER=30 "$@"
}
