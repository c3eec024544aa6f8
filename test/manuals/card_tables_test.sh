#!/bin/sh
# Every test that a memory card's page names, in its table of the manual, exists.
set -eu

status=0
for page in docs/superram.md docs/16kz.md docs/z205.md; do
    names=$(sed -n '/^## The manual, section by section/,/^## Assumptions/p' "$page" |
        awk -F'|' 'NF == 5 { print $4 }' | grep -oE '[a-z0-9]+(_[a-z0-9]+)+(\.c)?')
    for name in $names; do
        case $name in
        *.c) found=$(find test -name "$name") ;;
        *) found=$(grep -rlE "^(static void $name\(|START_TEST\($name\))" test || true) ;;
        esac
        if [ -z "$found" ]; then
            echo "$page names $name, which is no test"
            status=1
        fi
    done
done
exit $status
