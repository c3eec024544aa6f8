; A memory test for Cromemco 16KZ cards, to the specification in section 5 of the card's manual.
; Zilog mnemonics, but only 8080 opcodes and flag behaviour, so it runs on either CPU.
;
; Needs    4K of RAM at 0000H that is in all eight banks, and a console on ports 0 and 1.
; Start    at its first byte, wherever that is: 0000H-0100H, or 1000H and up, in RAM or ROM.
;          It moves itself to 0100H, and 0100H restarts it from then on.
; Type     BANK: 0 CARDS: 8 C <return>  BANK: 7 CARDS: 4 <return>  BANK: <return>
; Keys     ^P picture of this card    ^E list the cards that have failed    ^S skip a print-out
;          ESC or ALT MODE picture, then a new dialogue                     ^Q quit to the monitor

STATUS_PORT     equ 00h
DATA_PORT       equ 01h
BANK_PORT       equ 40h
BYTE_WAITING    equ 40h
ROOM_TO_SEND    equ 80h
MONITOR         equ 0E008h      ; warm start of the Cromemco Z80 Monitor
RST_38          equ 0038h       ; where a fetch from a floating bus leads

CTRL_E          equ 05h
LF              equ 0Ah
CR              equ 0Dh
CTRL_P          equ 10h
CTRL_Q          equ 11h
CTRL_S          equ 13h
ESCAPE          equ 1Bh
ALT_MODE        equ 7Dh         ; Teletypes send one code or the other
OTHER_ALT_MODE  equ 7Eh

; A card in the queue is one byte, never zero.
CARD_BITS       equ 0C0h        ; A15 and A14
FAILED_BIT      equ 20h
BANK_BITS       equ 07h
QUEUE_SIZE      equ 24          ; three cards in each of eight banks

CARD_PAGES      equ 64
ROWS            equ 4
WAVE_LENGTH     equ 18          ; a bit's trip to the left, through the carry, and back
PATTERN_SIZE    equ 256 + WAVE_LENGTH

; What put_char does.
DIALOGUE        equ 0           ; sends
PRINT_OUT       equ 1           ; sends, and watches for ^S
SKIPPING        equ 2           ; sends nothing

; Variables
pattern         equ 0C00h       ; one page of test data, from any starting point of the wave
peak_marks      equ 0E00h       ; for each test, a byte of bad bits for each row
valley_marks    equ peak_marks + ROWS
delay_marks     equ valley_marks + ROWS
MARKS_SIZE      equ 3 * ROWS
test_marks      equ peak_marks + MARKS_SIZE     ; word: the marks of the running test
current         equ test_marks + 2              ; word: the queue entry under test
phase           equ current + 2                 ; where in the wave the card's top byte is
page_routine    equ phase + 1                   ; word: what sweep does to each page
print_mode      equ page_routine + 2
held_key        equ print_mode + 1              ; a key met during a print-out, or 0
last_key        equ held_key + 1
queue           equ last_key + 1                ; ends with a zero
locator         equ queue + QUEUE_SIZE + 1      ; two bytes of code
stack           equ 1000h

        org 0100h

; ---- Moving to 0100H ----------------------------------------------------------------------------
; This part runs anywhere. The copy goes from the top down and leaves this part until last, so that
; a tape loaded just below 0100H overwrites nothing that is still needed.

start:  di
        ld sp,stack
        ld hl,0E9E1h            ; POP HL, JP (HL): a call to it returns with its own address
        ld (locator),hl
        call locator
located:
        ld de,image_end - located
        ex de,hl
        add hl,de
        ex de,hl                ; DE = the end of the image where it lies now
        ld bc,move_body - located
        add hl,bc
        ld bc,image_end
move_body:
        dec de
        dec bc
        ld a,(de)
        ld (bc),a
        push hl
        ld hl,-move_head - 1
        add hl,bc
        pop hl
        jp nc,move_head
        jp (hl)                 ; to move_body, wherever that is

move_head:
        dec de
        dec bc
        ld a,(de)
        ld (bc),a
        ld a,c
        cp low start
        jp nz,move_head

        xor a
        ld (held_key),a
        ld (last_key),a
        ld (print_mode),a
        ld hl,title_text
        call put_text

; ---- The dialogue -------------------------------------------------------------------------------
; DE = the end of the queue, C = the bank being entered.

new_test:
        ld sp,stack
        ld de,queue
ask_bank:
        xor a
        ld (de),a
        ld hl,bank_prompt
        call put_text
        call get_char
        cp CR
        jp z,queue_entered
        sub '0'
        cp BANK_BITS + 1
        jp nc,entry_error
        ld c,a
        call get_char
        cp ' '
        jp nz,entry_error
        ld hl,cards_prompt
        call put_text
ask_card:
        call get_char
        ld b,40h
        cp '4'
        jp z,add_card
        ld b,80h
        cp '8'
        jp z,add_card
        ld b,0C0h
        or 'a' - 'A'
        cp 'c'
        jp nz,entry_error
add_card:
        ld a,e
        cp low (queue + QUEUE_SIZE)
        jp z,entry_error
        ld a,b
        or c
        ld (de),a
        inc de
        call get_char
        cp CR
        jp z,ask_bank
        cp ' '
        jp z,ask_card
entry_error:
        ld a,'?'
        call put_char
        jp new_test

queue_entered:
        ld a,(queue)
        or a
        jp z,new_test
        call new_line

; ---- Each card in turn, for ever ----------------------------------------------------------------

new_pass:
        ld hl,queue
next_card:
        ld a,(hl)
        or a
        jp z,new_pass
        ld (current),hl
        call test_card
        ld hl,(current)
        inc hl
        jp next_card

test_card:
        ld hl,peak_marks
        ld b,MARKS_SIZE
clear_marks:
        ld (hl),0
        inc hl
        dec b
        jp nz,clear_marks
        call select_own_bank

        ld hl,peak_marks
        ld c,00h
        call wave_test
        ld hl,valley_marks
        ld c,0FFh
        call wave_test
        call delay_test

        ld hl,peak_marks
        ld b,MARKS_SIZE
        xor a
gather_marks:
        or (hl)
        inc hl
        dec b
        jp nz,gather_marks
        or a
        jp z,cells_are_good
        call note_failure
        jp print_picture

cells_are_good:
        call m1_test
        ld hl,m1_good_text
        jp z,m1_judged
        call note_failure
        ld hl,m1_bad_text
m1_judged:
        push hl
        call bank_test
        call begin_print_out
        call current_card
        call put_card_name
        pop hl
        call put_text
        call put_banks
        call new_line
        jp end_print_out

; A = the queue entry under test.
current_card:
        push hl
        ld hl,(current)
        ld a,(hl)
        pop hl
        ret

; HL = the card's first byte.
card_base:
        call current_card
        and CARD_BITS
        ld h,a
        ld l,0
        ret

note_failure:
        ld hl,(current)
        ld a,(hl)
        or FAILED_BIT
        ld (hl),a
        ret

; The port takes a mask, not a number. Changes only A.
select_own_bank:
        push bc
        call current_card
        and BANK_BITS
        ld b,a
        inc b
        ld a,80h
shift_bank:
        rlca
        dec b
        jp nz,shift_bank
        out (BANK_PORT),a
        pop bc
        ret

; ---- Peak, Valley and Delay ---------------------------------------------------------------------

; Peak (C = 00H) or Valley (C = FFH), from each starting point of the wave. HL = the test's marks.
wave_test:
        ld (test_marks),hl
        ld b,0FFh
        call make_pattern
        xor a
next_phase:
        ld (phase),a
        call write_card
        call check_card
        ld a,(phase)
        inc a
        cp WAVE_LENGTH
        jp nz,next_phase
        ret

delay_test:
        ld hl,delay_marks
        ld (test_marks),hl
        xor a
        ld (phase),a
        ld c,00h
        call retain
        ld c,0FFh
        call retain
        ld c,55h
; Fills the card with C, leaves it alone for 24 million clocks (6 s at 4 MHz), and checks it.
retain: ld b,00h
        call make_pattern
        call write_card
        ld bc,6600              ; a turn takes 3,660 clocks or more
pause:  xor a
spin:   dec a
        jp nz,spin
        call serve_keys
        dec bc
        ld a,b
        or c
        jp nz,pause
        jp check_card

; Fills the pattern with (the wave AND B) XOR C.
make_pattern:
        ld de,pattern
restart_wave:
        ld hl,wave
copy_wave:
        ld a,(hl)
        and b
        xor c
        ld (de),a
        inc de
        inc hl
        ld a,l
        cp low (wave + WAVE_LENGTH)
        jp nz,copy_wave
        ld hl,-(pattern + PATTERN_SIZE)
        add hl,de
        jp nc,restart_wave
        ret

wave:   db 01h, 02h, 04h, 08h, 10h, 20h, 40h, 80h, 00h
        db 80h, 40h, 20h, 10h, 08h, 04h, 02h, 01h, 00h

write_card:
        ld hl,write_page
        jp sweep
check_card:
        ld hl,check_page
; Runs the page routine at HL over the card from its top down. C = the phase at the top of the page.
sweep:  ld (page_routine),hl
        call card_base
        ld de,CARD_PAGES * 256 - 1
        add hl,de
        ld a,(phase)
        ld c,a
next_page:
        call serve_keys
        ld d,high pattern
        ld e,c
        ld b,0
        call run_page_routine
        ld a,c
        add a,256 mod WAVE_LENGTH
        ld c,a
        sub WAVE_LENGTH
        jp c,phase_in_range
        ld c,a
phase_in_range:
        ld a,h
        dec h
        and CARD_PAGES - 1
        jp nz,next_page
        ret

run_page_routine:
        push hl
        ld hl,(page_routine)
        ex (sp),hl
        ret

write_page:
        ld a,(de)
        ld (hl),a
        xor (hl)
        call nz,mark_bits
        inc de
        dec l
        dec b
        jp nz,write_page
        ret

check_page:
        ld a,(de)
        xor (hl)
        call nz,mark_bits
        inc de
        dec l
        dec b
        jp nz,check_page
        ret

; Marks the bits in A as bad in the row that holds address HL. The row is 2 * A8 + A0.
mark_bits:
        push hl
        push bc
        ld b,a
        ld a,l
        rra
        ld a,h
        rla
        and ROWS - 1
        ld hl,(test_marks)
        add a,l
        ld l,a
        ld a,b
        or (hl)
        ld (hl),a
        pop bc
        pop hl
        ret

; ---- M1 -----------------------------------------------------------------------------------------
; Runs the whole card as one-byte instructions, so that every byte is read by a fetch. Each of the
; three opcodes leaves its trace in the result, and between them they put a 0 and a 1 on every bit.
; Returns Z if the result is right.

M1_GROUPS       equ (CARD_PAGES * 256 - 1) / 3
M1_COUNT        equ low ((M1_GROUPS + 1) / 2)   ; L counts the odd groups, E the even ones
M1_SUM          equ low (M1_COUNT * M1_COUNT)   ; two triangular numbers in a row make a square

m1_test:
        ld a,0C3h               ; JP
        ld (RST_38),a
        ld hl,m1_derailed
        ld (RST_38 + 1),hl
        call card_base
        ld bc,M1_GROUPS
write_group:
        ld (hl),1Ch             ; INC E
        inc hl
        ld (hl),83h             ; ADD A,E
        inc hl
        ld (hl),0EBh            ; EX DE,HL
        inc hl
        dec bc
        ld a,b
        or c
        jp nz,write_group
        ld (hl),0C9h            ; RET

        call card_base
        ld e,l
        xor a
        call run_card
        cp M1_SUM
        ret nz
        ld a,l
        cp M1_COUNT
        ret nz
        ld a,e
        cp M1_COUNT - 1
        ret

run_card:
        jp (hl)

m1_derailed:
        ld sp,stack - 4         ; the calls of test_card and m1_test
        or 1
        ret

; ---- Bank ---------------------------------------------------------------------------------------
; The card is in a bank if what is seen there follows two different writes made through its own.
; Cards that share its address in other banks are only read. Returns the banks as a mask in C.

bank_test:
        call card_base
        ld c,0FFh
        ld d,5Ah
        call keep_banks_showing
        ld d,0A5h
; Writes D to the card, and drops from C each bank that does not show it.
keep_banks_showing:
        ld (hl),d
        ld b,01h
try_bank:
        ld a,b
        out (BANK_PORT),a
        ld a,(hl)
        cp d
        jp z,bank_tried
        ld a,b
        cpl
        and c
        ld c,a
bank_tried:
        ld a,b
        add a,a
        ld b,a
        jp nz,try_bank
        jp select_own_bank

; ---- Control keys -------------------------------------------------------------------------------

; Acts on a key if there is one. Changes only A.
serve_keys:
        call poll_key
        ret z
        push bc
        push de
        push hl
        call obey_key
        pop hl
        pop de
        pop bc
        ret

obey_key:
        cp CTRL_P
        jp z,print_picture
        cp CTRL_E
        jp z,list_failures
        cp CTRL_Q
        jp z,quit
        cp ESCAPE
        jp z,end_test
        cp ALT_MODE
        jp z,end_test
        cp OTHER_ALT_MODE
        ret nz
end_test:
        call print_picture
        jp new_test

quit:   ld a,01h                ; the monitor is surest to be found in the power-on bank
        out (BANK_PORT),a
        jp MONITOR

; ---- Print-outs ---------------------------------------------------------------------------------

list_failures:
        call begin_print_out
        ld hl,failures_text
        call put_text
        ld de,queue
list_card:
        ld a,(de)
        or a
        jp z,end_print_out
        and FAILED_BIT
        jp z,card_listed
        ld a,(de)
        call put_card_name
        call new_line
card_listed:
        inc de
        jp list_card

; One line for each row of chips, and three letters for each chip. DE = the row's Peak marks, C = the bit.
print_picture:
        call begin_print_out
        call current_card
        call put_card_name
        ld hl,bits_text
        call put_text
        ld de,peak_marks
print_row:
        ld a,e
        sub low peak_marks
        call put_digit
        ld a,':'
        call put_char
        ld c,01h
print_chip:
        ld a,' '
        call put_char
        ld h,d
        ld l,e
        ld b,'P'
        call put_mark
        ld b,'V'
        call put_mark
        ld b,'D'
        call put_mark
        ld a,c
        add a,a
        ld c,a
        jp nz,print_chip
        call new_line
        inc de
        ld a,e
        cp low (peak_marks + ROWS)
        jp nz,print_row

end_print_out:
        ld a,(print_mode)
        cp SKIPPING
        ld a,DIALOGUE
        ld (print_mode),a
        jp z,new_line           ; what was skipped held the end of the line
        ret

begin_print_out:
        ld a,PRINT_OUT
        ld (print_mode),a
        ret

; Prints B if bit C is marked at HL, or else a dot, and moves HL on to the next test's marks.
put_mark:
        ld a,(hl)
        and c
        ld a,'.'
        jp z,mark_chosen
        ld a,b
mark_chosen:
        call put_char
        ld a,l
        add a,ROWS
        ld l,a
        ret

; Names the queue entry in A. Changes A, B and HL.
put_card_name:
        ld b,a
        ld hl,card_text
        call put_text
        ld a,b
        and CARD_BITS
        rrca
        rrca
        rrca
        rrca
        call put_digit
        ld hl,bank_text
        call put_text
        ld a,b
        and BANK_BITS
        call put_digit
        ld a,')'
        jp put_char

; Lists the banks in mask C.
put_banks:
        ld hl,banks_text
        call put_text
        ld b,0
put_bank:
        ld a,c
        or a
        ret z
        rra
        ld c,a
        jp nc,bank_put
        ld a,' '
        call put_char
        ld a,b
        call put_digit
bank_put:
        inc b
        jp put_bank

; ---- The console --------------------------------------------------------------------------------

new_line:
        push hl
        ld hl,line_end_text
        call put_text
        pop hl
        ret

; Prints from HL up to a zero.
put_text:
        ld a,(hl)
        or a
        ret z
        call put_char
        inc hl
        jp put_text

put_digit:
        add a,'0'
        cp '9' + 1
        jp c,put_char
        add a,'A' - '9' - 1
; Prints A, and changes no register.
put_char:
        push af
wait_for_room:
        ld a,(print_mode)
        cp SKIPPING
        jp z,char_skipped
        cp PRINT_OUT
        call z,watch_for_skip
        in a,(STATUS_PORT)
        and ROOM_TO_SEND
        jp z,wait_for_room
        pop af
        out (DATA_PORT),a
        ret
char_skipped:
        pop af
        ret

; Any key but ^S is held until the print-out is over.
watch_for_skip:
        call poll_key
        cp CTRL_S
        jp z,start_skipping
        ld (held_key),a
        ret
start_skipping:
        ld a,SKIPPING
        ld (print_mode),a
        ret

; Returns the next key in A without its parity bit, or Z and 0 if there is none.
poll_key:
        ld a,(held_key)
        or a
        jp z,poll_console
        push af
        xor a
        ld (held_key),a
        pop af
        ret
poll_console:
        in a,(STATUS_PORT)
        and BYTE_WAITING
        ret z
        in a,(DATA_PORT)
        and 7Fh
        ret

; Waits for a key of the dialogue and echoes it. CR, LF and CR LF all come back as one CR. Changes A and HL.
get_char:
        call poll_key
        jp z,get_char
        cp CTRL_Q
        jp z,quit
        ld hl,last_key
        cp LF
        jp nz,key_taken
        ld a,(hl)
        ld (hl),LF
        cp CR
        jp z,get_char
        ld a,CR
        ret
key_taken:
        ld (hl),a
        cp ' '
        ret c
        jp put_char

title_text:     db CR, LF, "16KZ MEMORY TEST", 0
bank_prompt:    db CR, LF, "BANK: ", 0
cards_prompt:   db "CARDS: ", 0
card_text:      db "(CARD ", 0
bank_text:      db ") (BANK ", 0
bits_text:      db CR, LF, "   -0- -1- -2- -3- -4- -5- -6- -7-"
line_end_text:  db CR, LF, 0
m1_good_text:   db " OK", 0
m1_bad_text:    db " M1 ERROR", 0
banks_text:     db ", IN BANKS", 0
failures_text:  db "CARDS WITH ERRORS:", CR, LF, 0
image_end:

        if image_end - start > 600h
        .error The manual's tape holds 600H bytes
        endif

        end
