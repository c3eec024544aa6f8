#!/bin/sh
# libz80ex as the master of a Z-205 with two wait states. The counts are worked out from the programs.
. "$(dirname "$0")/../runner/checks.sh"

# runs STATUS [FILE]
runs() {
    wanted=$1
    shift
    last_command="foreign_cpu $*"
    foreign_cpu "$@" >out 2>err
    check "exit status $wanted" [ $? -eq "$wanted" ]
}

# pass_took CLOCKS_WITH_NO_WAITS MEMORY_CYCLES. At 4 MHz the two waits hide any collision with a refresh.
pass_took() {
    prints "passed in $(($1 + 2 * $2)) clocks, of which $((2 * $2)) were waits"
}

# The example's own program: two loops over 16K, each left by a JR that is 5 clocks shorter; then the parity
# flag, EI and HALT; the acknowledge, with its RST; and the three instructions before 0006H.
runs 0
pass_took $((10 + 16384 * 41 - 5 + 7 + 16384 * 48 - 5 + 22 + 8 + 13 + 25)) \
    $((3 + 16384 * 9 + 2 + 16384 * 11 + 5 + 2 + 2 + 6))

# JR 0000H
printf ':0200000018FEE8\n:00000001FF\n' >stall.hex
runs 1 stall.hex
has err 'never finished a pass'
runs 1 absent.hex
has err 'absent\.hex'

available S100_TEST_DATA programs/superram-test.hex || finish

# Memory cycles of the SuperRam test. Each subroutine's count has its CALL and RET.
pattern=14 complement=16 next=25
fill=$((2 * (pattern + 2) + complement + next + 3))
compare=$((fill + 2 * 3))
# A 4K block is 2,048 pairs of bytes, twice; at the end of each of 8 pages, "next" takes 4 more.
block=$((2048 * (fill + compare) + 2 * 8 * 4 + 20))
runs 0 "$S100_TEST_DATA/programs/superram-test.hex"
pass_took 4654434 $((4 * block + 18))

finish
