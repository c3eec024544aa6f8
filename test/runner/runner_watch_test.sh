#!/bin/sh
# Waveforms, traces, diagrams and the checker; and complete files however the run ends.
. "$(dirname "$0")/checks.sh"

counter() {
    wanted=$1
    shift
    exits "$wanted" --card z80 --card ram,size=4K --load count.bin@0 "$@"
}

# The time stamp that closes a dump, in nanoseconds.
last_time() {
    grep '^#' "$1" | tail -n 1 | tr -d '#'
}

counter 0 --clocks 1000 --vcd vectors.vcd --vcd-bits bits.vcd --trace trace.txt
prints ''
has vectors.vcd '^.var .* 24 [^ ]+ A '
has bits.vcd '^.var .* 1 [^ ]+ A23 '
lacks bits.vcd '^b'
has trace.txt '^ *0 fetch +000000 21'
has trace.txt ' write +000080 '
counter 0 --clocks 1000 --trace -
check "- is stdout" cmp -s out trace.txt

for rate in 2MHz 2mhz '2 MHz' 2M 2000kHz 2000000 0x1E8480 1E8480H 2.0MHz; do
    counter 0 --clock "$rate" --clocks 1000 --vcd slow.vcd
    check "$rate is half the Z80 card's own rate" [ "$(last_time slow.vcd)" -eq $((2 * $(last_time vectors.vcd))) ]
done

# The third INC (HL) is fetched at clock 10 + 2 * 21.
counter 0 --clocks 100000 --wave 52:4 --rows clock,state,A,DI --svg wave.svg --dump 0:1
has out '^clock +52 +53 +54 +55'
has out '^state +BS1 +BS2 +BS3 +BSi'
has out '^DI .*34'
lacks out '^pSYNC'
check "dumps come last" [ "$(tail -n 1 out)" = '0000: 21' ]
check "the SVG is well formed" xmllint --noout wave.svg
counter 0 --clocks 300000 --wave $((10 + 21 * 10000)):4
has out '^state +BS1 +BS2 +BS3 +BSi'
has out '^pSYNC'
counter 0 --until 3 --wave 0:1000
has out '^pDBIN'
counter 0 --until 3 --wave 500:10
prints ''
has err 'no diagram'
took 10

counter 0 --check --clocks 1000 --dump 0:1
prints '0000: 21'
took 1000
# A ROM byte over the counter: both cards answer.
bytes FF >other.bin
clash() {
    wanted=$1
    shift
    counter "$wanted" --card rom,base=0x80,file=other.bin --clocks 100 "$@"
}
clash 0
clash 1 --check
has out 'contention: .*slot 2'
took 100
clash 0 --check --ignore contention

counter 2 --clocks 100000 --vcd /dev/full --trace kept.txt
has err 'cannot write /dev/full'
has kept.txt fetch
check "the clocks are still told" [ -n "$(clocks_taken)" ]

last_command='s100run --trace - | head'
s100run --card z80 --card ram,size=4K --trace - --save piped.s100 2>err | head -n 1 >out
check "a closed pipe ends the run, and the snapshot is still saved" [ -s piped.s100 ]

# interrupt SIGNAL STATUS ARGUMENTS...
interrupt() {
    signal=$1 wanted=$2
    shift 2
    last_command="s100run $*, then SIG$signal"
    rm -f cut.vcd cut.s100
    s100run --card z80 --card ram,size=4K --load count.bin@0 --vcd cut.vcd --save cut.s100 --dump 0:1 "$@" >out 2>err &
    eventually [ -s cut.vcd ]
    kill -s "$signal" $!
    wait $! 2>/dev/null
    check "exit status $wanted" [ $? -eq "$wanted" ]
    prints '0000: 21'
    cut=$(clocks_taken)
    counter 0 --clocks "$cut" --vcd full.vcd --save full.s100
    check "the waveform is complete" cmp -s cut.vcd full.vcd
    check "the snapshot is complete" cmp -s cut.s100 full.s100
}
interrupt INT 0
interrupt INT 130 --until 0x800
interrupt TERM 143

finish
