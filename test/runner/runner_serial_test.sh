#!/bin/sh
# A serial card on pipes and files.
. "$(dirname "$0")/checks.sh"

echoing() {
    exits 0 --card z80 --card ram,size=4K --card serial --load echo.bin@0 "$@"
}

# Every byte value, and more of them than the runner reads at once.
# shellcheck disable=SC2046 # a list of words
bytes $(seq 0 255 | xargs printf '%02X ') >values
seq 1200 | cat values - >input
for path in '' --edges; do
    echoing --until "0x12:$(wc -c <input)" --card ram,base=0x8000,size=4K $path <input
    check "nothing is lost or changed" cmp -s input out
    seq 20 >input
done

echoing --clocks 100000 </dev/null
prints ''
took 100000

# Without the wait for a slow writer, these clocks would be over long before the text came.
mkfifo pipe
{ printf early && sleep 0.3 && printf ' late'; } >pipe &
echoing --clocks 200000 <pipe
prints 'early late'

exec 3<>pipe
echoing --clocks 100000 <pipe
took 100000
exec 3>&-

printf 'A\nB\r\nC\r\304' >input
echoing --ascii --clocks 200000 <input
prints "$(printf 'A\rB\rC\rD')"

printf A >input
echoing --clocks 100000 --dump 0:1 <input
prints 'A
0000: DB'

# 0000  IN A,(10H) / RRCA / JP NC,0000H / IN A,(11H) / OUT (11H),A / JP 0000H
bytes DB 10 0F D2 00 00 DB 11 D3 11 C3 00 00 >2sio.bin
exits 0 --card i8080 --card ram,size=4K --card serial,type=2sio --card serial --load 2sio.bin@0 --clocks 100000 <input
prints A

finish
