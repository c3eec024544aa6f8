; A test of the Sorcerer's S-100 address and data lines. It makes the same transfers and prints the
; same lines as Program 1 of Exidy's Expansion Unit manual. Start it with GO 0; ESC holds it and
; CTRL-C ends it.
;
; It sends a byte with one bit set to 8000H plus one address bit, for every pair of bits, and prints
;    C000 8000     if the byte for C000H turns up at one of the guards: 2000H, 4000H and 8000H;
;   8001 10 00     if 10H went to 8001H and 00H came back.

warm    EQU     0E003h
quikck  EQU     0E015h
video   EQU     0E01Bh
addout  EQU     0E1E8h
crlf    EQU     0E205h
hexspc  EQU     0E21Ch
ctrl_c  EQU     3

        ORG     0
pass:   ld      hl,8001h
test_address:                   ; s100diagnose sets HL here, at 0003H, to try one address alone.
        call    quikck
        jr      z,no_key
        cp      ctrl_c
        jr      nz,test_address
        jp      warm
no_key: ld      c,1
test_byte:
        ld      de,2000h
test_guard:
        xor     a
        ld      (de),a
        ld      (hl),c
        ld      a,(de)
        cp      c
        call    z,address_error
        sla     d
        jr      nc,test_guard
        ld      a,(hl)
        cp      c
        call    nz,data_error
        sla     c
        jr      nc,test_byte
        add     hl,hl           ; Bit 15 drops out, and the other bit moves up.
        bit     7,h
        jr      nz,pass
        set     7,h
        jr      test_address

; The byte for HL was found at DE.
address_error:
        ld      a,' '
        call    video
        ex      de,hl
        call    addout
        ex      de,hl
        ld      a,' '
        call    video
        call    addout
        jp      crlf

; C was sent to HL and A came back.
data_error:
        ld      b,a
        ld      d,h
        ld      e,l
        call    addout
        ld      a,c
        call    hexspc
        ld      a,b
        call    hexspc
        jp      crlf
