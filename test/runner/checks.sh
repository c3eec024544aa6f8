# shellcheck shell=sh
# What the runner's tests share. A test works in an empty folder, and goes on after a check fails.
set -u
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
passed=0 failed=0 last_command=

# check "WHAT SHOULD HOLD" COMMAND...
check() {
    what=$1
    shift
    if "$@"; then
        passed=$((passed + 1))
        return
    fi
    failed=$((failed + 1))
    printf 'FAILED: %s\n    after: %s\n' "$what" "$last_command"
    tail -n 12 out err 2>/dev/null | sed 's/^/    /'
}

# exits STATUS ARGUMENTS... runs s100run, leaving its stdout in out and its stderr in err.
exits() {
    wanted=$1
    shift
    last_command="s100run $*"
    timeout 300 s100run "$@" >out 2>err
    status=$?
    check "exit status $wanted, not $status" [ $status -eq "$wanted" ]
}

prints() {
    check "stdout is: $1" [ "$(cat out)" = "$1" ]
}

# has FILE PATTERN
has() {
    check "$1 has $2" grep -aqE -- "$2" "$1"
}

lacks() {
    check "$1 lacks $2" [ "$(grep -acE -- "$2" "$1")" = 0 ]
}

# The count on the last line of stderr.
clocks_taken() {
    tail -n 1 err | sed -n 's/.* after \([0-9]*\) clocks$/\1/p'
}

took() {
    check "it took $1 clocks" [ "$(clocks_taken)" = "$1" ]
}

# refused "WORDS OF THE MESSAGE" ARGUMENTS...
refused() {
    words=$1
    shift
    exits 2 "$@"
    check "the message has $words" grep -qF -- "$words" err
    prints ''
}

# bytes 3E 5A ... writes those bytes.
bytes() {
    for byte; do
        printf '%b' "\\0$(printf %o "0x$byte")"
    done
}

# Waits for a command to succeed, for up to a minute.
eventually() {
    tries=600
    until "$@"; do
        tries=$((tries - 1))
        [ $tries -gt 0 ] || return 1
        sleep 0.1
    done
}

# available VARIABLE NAME says whether that folder has the file, and if not reports the test as skipped.
available() {
    folder=$(printenv "$1") && [ -e "$folder/$2" ] && return
    echo "skipped: $2 is not in $1"
    return 1
}

finish() {
    echo "$passed passed, $failed failed"
    [ $failed -eq 0 ]
    exit
}

# 0000  LD HL,0080H    10 clocks
# 0003  INC (HL)       11, or 10 on an 8080
# 0004  JP 0003H       10
bytes 21 80 00 34 C3 03 00 >count.bin

# Echoes the Cromemco console.
# 0000  IN A,(0) / AND 40H / JP Z,0000H
# 0007  IN A,(0) / AND 80H / JP Z,0007H
# 000E  IN A,(1) / OUT (1),A / JP 0000H
bytes DB 00 E6 40 CA 00 00 DB 00 E6 80 CA 07 00 DB 01 D3 01 C3 00 00 >echo.bin
