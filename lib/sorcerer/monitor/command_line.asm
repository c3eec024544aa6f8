; The prompt, the line editor and the parsing of parameters.
;
; HL walks along the line, which ends with CR (or with 00 when BASIC supplies it). Any other
; character below '0' separates words.

        ORG     0E0E8h
warm:   ld      hl,(top_of_ram) ; The caller's stack may be anywhere, so it is not used.
        ld      de,-work_last
        add     hl,de
        ld      sp,hl
        call    getiy
        call    crlf
        ld      a,(iy+prompt)
        call    send
        call    read_line
        ld      de,warm
        push    de              ; Commands end with RET.
        call    next_word
        ld      ix,commands
find_command:
        ld      a,(ix+0)
        or      a
        jp      z,bad_command
        cp      (hl)
        jr      nz,other_command
        inc     hl
        ld      a,(hl)
        dec     hl
        cp      (ix+1)
        jr      z,run_command
other_command:
        ld      de,4
        add     ix,de
        jr      find_command

; A command starts with HL just past its word.
run_command:
        call    skip_word
        ld      e,(ix+2)
        ld      d,(ix+3)
        push    de
        ret

; Reads a line into the work area and points HL at it. Changes AF and B.
restart_line:
        call    crlf
read_line:
        push    iy
        pop     hl
        ld      b,0             ; Characters so far.
next_key:
        call    receve
        jr      z,next_key
        cp      cr
        jr      z,end_line
        cp      '@'
        jr      z,restart_line
        cp      rubout
        jr      z,erase_key
        cp      ' '
        jr      c,echo_key      ; Cursor keys act on the screen and stay out of the line.
        ld      (hl),a
        ld      a,b
        cp      line_size-1
        jr      nc,next_key
        ld      a,(hl)
        inc     hl
        inc     b
echo_key:
        call    send
        jr      next_key
erase_key:
        ld      a,b
        or      a
        jr      z,next_key
        dec     hl
        dec     b
        ld      a,backspace
        jr      echo_key
end_line:
        ld      (hl),a
        push    iy
        pop     hl
        jp      crlf

command MACRO   letters,handler
        db      letters
        dw      handler
        ENDM

commands:
        command "DU",dump_command
        command "EN",enter_command
        command "GO",go_command
        command "TE",test_command
        command "MO",move_command
        command "SA",save_command
        command "LO",load_command
        command "FI",files_command
        command "SE",set_command
        command "PR",prompt_command
        command "PP",pac_command
        db      0
        below   0E1A2h

        ORG     0E310h
; Moves HL to the next word and returns its first character in A. Z is set at the end of the line.
next_word:
        ld      a,(hl)
        or      a
        ret     z
        cp      cr
        ret     z
        cp      '0'-1           ; A slash is a word: it ends EN.
        jr      nc,at_word
        inc     hl
        jr      next_word
at_word:
        or      a
        ret

; Moves HL past the rest of a word. Changes AF.
skip_word:
        ld      a,(hl)
        cp      '0'
        ret     c
        inc     hl
        jr      skip_word

; Reads the next word as a hexadecimal number into DE; the last four digits count. Changes AF.
number: call    next_word
        ld      de,0
next_digit:
        sub     '0'
        cp      10
        jr      c,add_digit
        sub     'A'-'0'
        cp      6
        jr      nc,bad_parameter
        add     a,10
add_digit:
        ex      de,hl
        REPT    4
        add     hl,hl
        ENDM
        or      l
        ld      l,a
        ex      de,hl
        inc     hl
        ld      a,(hl)
        cp      '0'
        jr      nc,next_digit
        ret

; Reads a first and a last address: DE is the first and BC the number of bytes (0 for all 64K).
range:  call    number
range_end:                      ; Enter here with the first address in DE.
        push    de
        call    number
        ex      (sp),hl
        ex      de,hl
        or      a
        sbc     hl,de
        jr      c,bad_parameter
        inc     hl
        ld      b,h
        ld      c,l
        pop     hl
        ret

; Lets the user interrupt a long command: ESC or RUN/STOP holds it, CTRL-C ends it. Changes AF.
allow_break:
        call    quikck
        ret     z
        cp      ctrl_c
        jr      nz,allow_break
abandon:
        call    motors_off
        jp      warm

bad_command:
        ld      hl,command_text
        jr      error
bad_parameter:
        ld      hl,parameter_text
error:  push    hl              ; HL is the text that names the error.
        ld      hl,error_text
        call    msgout
        pop     hl
        call    msgout
        jr      abandon

error_text:
        db      "ERROR - ",0
command_text:
        db      "INVALID COMMAND",0
parameter_text:
        db      "INVALID PARAMETER",0
        below   0E400h
