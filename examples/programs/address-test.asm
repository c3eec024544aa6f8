; A Sorcerer program that tests the address lines of a 16K RAM card at 8000H. Start it with GO 0.
;
; For each line it stores a byte at the address that differs from 8000H in that line alone. The byte
; must come back from there, and must not turn up at 8000H.

msgout  EQU     0E1BAh
addout  EQU     0E1E8h
card    EQU     8000h
lines   EQU     14
marker  EQU     5Ah
cr      EQU     0Dh

        ORG     0
        ld      ix,pass_text
        ld      b,lines
        ld      de,card+1
test_line:
        xor     a
        ld      (card),a
        ld      a,marker
        ld      (de),a
        ld      a,(de)
        cp      marker
        ld      hl,lost_text
        call    nz,report
        ld      a,(card)
        cp      marker
        ld      hl,astray_text
        call    z,report
        sla     e
        rl      d
        set     7,d
        djnz    test_line
        push    ix
        pop     hl
        jp      msgout

; Prints the address under test and the text at HL.
report: ld      ix,fail_text
        call    addout
        jp      msgout

lost_text:
        db      " LOSES ITS DATA",cr,0
astray_text:
        db      " LANDS ON 8000",cr,0
pass_text:
        db      "ADDRESS TEST PASSED",0
fail_text:
        db      "ADDRESS TEST FAILED",0
