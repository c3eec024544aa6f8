#!/bin/sh
# The manuals' own programs, from the command line.
. "$(dirname "$0")/checks.sh"

available S100_TEST_DATA programs/superram-test.hex || finish
data=$S100_TEST_DATA

memory_test() {
    wanted=$1 cpu=$2
    shift 2
    exits "$wanted" --card "$cpu" --card ram,base=0,size=4K --load "$data/programs/superram-test.hex" "$@"
}

# pass_takes CPU CLOCKS
pass_takes() {
    memory_test 0 "$1" --card superram,base=0x4000 --until 6:2
    second=$(clocks_taken)
    memory_test 0 "$1" --card superram,base=0x4000 --until 6:3
    took $((second + $2))
}
pass_takes z80 4654434
pass_takes i8080 4851187

memory_test 1 z80 --card superram,base=0x4000,protect=c --until 6:2 --clocks 6000000
memory_test 0 z80 --card superram,base=0x4000,protect=c --until 0x69 --clocks 6000000

memory_test 0 z80 --clocks 0 --dump 0:256
clean=$(cat out)
for file in "$data"/hex-files/ok-*; do
    exits 0 --card z80 --card ram,size=4K --load "$file" --clocks 0 --dump 0:256
    prints "$clean"
done
for file in "$data"/hex-files/bad-*; do
    refused "$(basename "$file")" --card z80 --card ram,size=4K --load "$file" --clocks 0
done

# program1 EXPECTED ARGUMENTS... compares the lines of the first pass.
program1() {
    expected=$data/expected/program1/$1.txt
    shift
    exits 0 --card sorcerer,ram=16K --card ram,base=0x8000,size=4K --load "$data/programs/exidy-program1.hex" \
        --until 0:3 --clocks 20000000 --printout - "$@"
    grep -E '^ *[0-9A-F]{4}( |$)' out | head -n "$(wc -l <"$expected")" >printed
    check "Program 1 prints $expected" cmp -s printed "$expected"
}
program1 healthy --go 0
program1 healthy --type 'GO 0\r'
program1 example-1 --go 0 --fault A14=0

finish
