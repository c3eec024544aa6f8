#!/bin/sh
# The examples of the Expansion Unit's manual: s100diagnose finds each fault from the extract that the
# manual prints, and our bus test prints what Program 1 does.
set -eu
data=${S100_TEST_DATA:-../shared}
if [ ! -d "$data/expected/program1" ]; then
    echo "skipped: expected/program1 is not in S100_TEST_DATA"
    exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# finds FAULT BASE FILE [OPTION...]
finds() {
    fault=$1 base=$2 file=$3
    shift 3
    s100diagnose --base "$base" --size 4K "$@" "$file" >"$scratch/answer" || true
    sed -n '/^Best/,/^$/p' "$scratch/answer" | grep -q "^  $fault " && return
    echo "FAILED: $fault is not among the best answers for $file"
    cat "$scratch/answer"
    exit 1
}

while read -r example base fault; do
    # Example 2A shows no line: its owner ignores the addresses that have no memory.
    awk -v title="example $example:" '/^Example|^\*\*Fig/ { on = tolower($0) == title } on' \
        "$data/manuals/exidy-s100-expansion-unit.txt" | sed '1,/Program results/d' >"$scratch/example-$example"
    [ "$example" = 2a ] || grep -q '000 ' "$scratch/example-$example"
    finds "$fault" "$base" "$scratch/example-$example"
done <<END
1 8000H A14=0
2a 4000H A15=1
2b 0xC000 A15=1
3a 4000H A15=0
3b 0xC000 A15=0
4 8000H A14:DO7
5 8000H DI0=0
6 8000H DO0:DO7
7 8000H DO0=0
END

finds A14:DO7 8000H "$data/expected/program1/example-4.txt" --program "$data/programs/exidy-program1.hex"

for example in 1=A14=0 4=A14:DO7 5=DI0=0; do
    s100run --card sorcerer --card ram,base=0x8000,size=4K --fault "${example#*=}" --type 'GO 0\r' --until 3:16 \
        --load examples/programs/bus-test.hex --printout "$scratch/printed"
    sed '1,/GO 0/d' "$scratch/printed" | diff - "$data/expected/program1/example-${example%%=*}.txt"
done
