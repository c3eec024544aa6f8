; A mixed Z80 workload for the benchmark: a sieve, a sort through IX, a CRC, multiplication and block moves.
; It runs at 0, keeps its data in the 16K at 4000H, and never ends.

flags   equ 4000h
primes  equ 2048
list    equ 5000h
items   equ 48
copy    equ 6000h

        org 0
        ld sp,1000h
        ld de,1
again:  push de
        call sieve
        pop de
        call scatter
        push de
        call sort
        call checksum
        call multiply
        ld hl,flags
        ld de,copy
        ld bc,512
        ldir
        pop de
        jr again

; Clears bit 0 of the flag of every composite number.
sieve:  ld hl,flags
        ld de,flags+1
        ld bc,primes-1
        ld (hl),1
        ldir
        ld de,2
next:   ld hl,flags
        add hl,de
        bit 0,(hl)
        jr z,skip
strike: add hl,de
        ld a,h
        cp high (flags+primes)
        jr nc,skip
        res 0,(hl)
        jr strike
skip:   inc e
        ld a,e
        cp 46
        jp c,next
        ret

; Fills the list from the shift register in DE.
scatter:
        ld hl,list
        ld b,items
shift:  srl d
        rr e
        jr nc,keep
        ld a,d
        xor 0b4h
        ld d,a
keep:   ld (hl),e
        inc hl
        djnz shift
        ret

sort:   ld ix,list
        ld b,items-1
        ld c,0
pair:   ld a,(ix+1)
        cp (ix+0)
        jr nc,ordered
        ld d,(ix+0)
        ld (ix+0),a
        ld (ix+1),d
        inc c
ordered:
        inc ix
        djnz pair
        ld a,c
        or a
        jr nz,sort
        ret

; HL becomes the CRC-16 of the 256 bytes around the start of the list.
checksum:
        ld de,list-128
        ld hl,0ffffh
        ld c,0
byte:   ld a,(de)
        inc de
        xor h
        ld h,a
        ld b,8
onebit: add hl,hl
        jr nc,plain
        ld a,h
        xor 10h
        ld h,a
        ld a,l
        xor 21h
        ld l,a
plain:  djnz onebit
        dec c
        jr nz,byte
        ret

; Stores HL times each item of the list.
multiply:
        ex de,hl
        ld iy,list
        ld b,items
item:   push bc
        ld a,(iy+0)
        ld hl,0
        ld b,8
digit:  add hl,hl
        rla
        jr nc,zero
        add hl,de
zero:   djnz digit
        ld (copy+512),hl
        exx
        inc de
        exx
        inc iy
        pop bc
        djnz item
        ret
