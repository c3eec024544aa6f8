; SA, LO and FI, and the entries by which BASIC saves and loads.
;
; A file is a leader, a header, a second leader and the data. The header, and each 256 bytes of
; the data, are followed by a check byte.

leader_length   EQU     100
leader_needed   EQU     10
standard_mark   EQU     55h

; Saves from the address on top of the stack up to DE, under the name and type in the work area.
; HL points at the rest of a command line, which may name the recorder.
        ORG     0E65Ah
bassav: ex      (sp),hl
        ld      (iy+own_header+file_address),l
        ld      (iy+own_header+file_address+1),h
        ld      (iy+own_header+file_mark),standard_mark
        ex      de,hl
        or      a
        sbc     hl,de
        jp      c,bad_parameter
        inc     hl
        ld      (iy+own_header+file_length),l
        ld      (iy+own_header+file_length+1),h
        ex      (sp),hl
        push    de
        call    recorder
        call    cmoton
        ld      a,own_header
        call    work_address
        ld      de,header_size
        call    write_part
        pop     hl
        pop     de
        call    write_part
        jp      cmotof

; SA name first last [recorder]
save_command:
        call    read_name
        jp      c,bad_parameter
        call    number
        push    de
        call    number
        jr      bassav

; Writes a leader and then DE bytes from HL.
write_part:
        ld      b,leader_length
        xor     a
write_leader:
        call    tape_out
        djnz    write_leader
        inc     a
        call    tape_out
write_block:
        call    allow_break
        call    begin_block
write_byte:
        ld      a,(hl)
        call    tape_out
        call    count_byte
        jr      nz,write_byte
        ld      a,(iy+check_byte)
        call    tape_out
        ld      a,d
        or      e
        jr      nz,write_block
        ret

begin_block:
        ld      b,0
        ld      (iy+check_byte),b
        ret

; Steps HL, DE and B past one byte; sets Z at the end of the block or of the data.
count_byte:
        inc     hl
        dec     de
        ld      a,d
        or      e
        ret     z
        dec     b
        ret

; Points HL at offset A of the work area. Changes DE.
work_address:
        push    iy
        pop     hl
        ld      e,a
        ld      d,0
        add     hl,de
        ret

; Reads the optional recorder number into B. Changes AF and DE.
recorder:
        ld      b,1
        call    next_word
        ret     z
        call    number
        ld      b,e
        ret

; Copies the next word, cut or padded to five characters, into the work area. If it does not
; start with a letter, it is left unread, the name is blank and carry is set.
read_name:
        call    next_word
        sub     'A'
        cp      26
        ccf
        push    af
        push    hl
        jr      nc,copy_name
        ld      hl,blank_name
copy_name:
        push    iy
        pop     ix
        ld      b,name_size
name_character:
        ld      a,(hl)
        inc     hl
        cp      '0'
        jr      nc,store_character
        dec     hl
        ld      a,' '
store_character:
        ld      (ix+own_header),a
        inc     ix
        djnz    name_character
        pop     hl
        pop     af
        ret     c
        call    skip_word
        or      a
        ret

blank_name:
        db      0
        below   0E776h

; Loads the file named in the work area, or the next one if the name is blank. The stack holds
; a saved AF, with Z set to run the file. HL points at the rest of a command line, which may give
; the recorder and then another load address.
        ORG     0E799h
baslod: call    recorder
        call    next_word
        call    nz,load_address
        push    de
        push    af              ; Z is set to load at the file's own address.
        call    crlf
        call    motor_on
find_file:
        call    read_header
        ld      a,(iy+tape_header+file_mark)
        or      a
        ld      hl,found_text
        call    nz,describe_file
        call    compare_names
        jr      z,load_file
        call    skip_file
        jr      find_file
load_file:
        ld      hl,loading_text
        call    msgout
        pop     af
        pop     hl
        jr      nz,load_data
        ld      l,(iy+tape_header+file_address)
        ld      h,(iy+tape_header+file_address+1)
load_data:
        ld      c,1
        call    read_data
        call    motors_off
        call    crlf
        ld      hl,files_heading
        call    describe_file
        pop     af
        ret     nz
        ld      a,(iy+tape_header+file_type)
        and     80h             ; Such a file is data, not a program.
        ret     nz
        ld      l,(iy+tape_header+file_go)
        ld      h,(iy+tape_header+file_go+1)
        jp      (hl)

load_address:
        call    number
        or      1
        ret

; LO[G] [name] [recorder [address]]
load_command:
        dec     hl
        ld      a,(hl)
        inc     hl
        cp      'G'
        push    af
        call    read_name
        jr      baslod

; FI [recorder]
files_command:
        call    recorder
        call    crlf
        ld      hl,files_heading
        call    msgout
        call    motor_on
list_file:
        call    read_header
        ld      hl,blank_name
        call    describe_file
        call    skip_file
        jr      list_file

; Sets Z if the header just read is the one wanted.
compare_names:
        ld      a,(iy+own_header)
        cp      ' '
        ret     z
        push    iy
        pop     ix
        ld      b,name_size
compare_character:
        ld      a,(ix+own_header)
        cp      (ix+tape_header)
        ret     nz
        inc     ix
        djnz    compare_character
        ret

read_header:
        call    find_leader
        ld      a,tape_header
        call    work_address
        ld      de,header_size
        ld      c,1
        jr      read_block

; Data can look like a leader, so an unwanted file is read through, not searched through.
skip_file:
        ld      c,0

; Reads the data that the header announces: with C = 1 into memory at HL, with C = 0 to nowhere.
read_data:
        ld      a,(iy+tape_header+file_mark)
        or      a               ; A file without the mark has no second leader.
        call    nz,find_leader
        ld      e,(iy+tape_header+file_length)
        ld      d,(iy+tape_header+file_length+1)
next_block:
        ld      a,d
        or      e
        ret     z
read_block:
        call    begin_block
read_byte:
        call    byte_or_break
        bit     0,c
        jr      z,byte_done
        ld      (hl),a
byte_done:
        call    count_byte
        jr      nz,read_byte
        ld      b,(iy+check_byte)
        call    byte_or_break
        bit     0,c
        jr      z,next_block
        cp      b
        jr      z,next_block
        ld      hl,check_text
        jp      error

; Reads up to the 01 that ends a leader. Changes AF and B.
find_leader:
        ld      b,leader_needed
leader_zero:
        call    byte_or_break
        or      a
        jr      nz,find_leader
        djnz    leader_zero
leader_end:
        call    byte_or_break
        dec     a
        jr      nz,leader_end
        ret

byte_or_break:
        call    tape_in
        ret     nz
        jp      abandon

; Prints the text at HL and then the header just read, as one line.
describe_file:
        call    msgout
        ld      a,tape_header
        call    work_address
        ld      b,name_size
describe_name:
        ld      a,(hl)
        inc     hl
        call    send
        djnz    describe_name
        call    gap
        inc     hl
        ld      a,(hl)          ; The type, shown as a character.
        call    send
        call    gap
        ld      b,3             ; Length, load address, go address.
describe_word:
        inc     hl
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        call    addout
        call    space
        djnz    describe_word
        jp      crlf

gap:    call    space
        call    space
        jp      space

found_text:
        db      "FOUND - ",0
loading_text:
        db      cr,"LOADING -",0
files_heading:
        db      cr,"NAME   FILE BLCK ADDR GOADDRS",cr,cr,0
check_text:
        db      "TAPE CRC ERROR",0
        below   0E910h
