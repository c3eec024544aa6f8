; The screen driver. The cursor is an underline stored in the screen; the work area keeps the
; character that it hides.

cursor_shape    EQU     '_'
last_row        EQU     (rows-1)*columns

; Draws A, or obeys it if it is a control code. Changes nothing. The Monitor itself always comes
; here by way of E01BH, so that one address sees all that is printed.
        ORG     0E9F0h
draw:   push    iy
        push    af
        push    bc
        push    de
        push    hl
        call    getiy
        call    cursor_cell
        ld      c,(iy+under_cursor)
        ld      (hl),c
        call    obey
        call    show_cursor
        pop     hl
        pop     de
        pop     bc
        pop     af
        pop     iy
        ret

show_cursor:
        call    cursor_cell
        ld      a,(hl)
        ld      (iy+under_cursor),a
        ld      (hl),cursor_shape
        ret

; Points HL at the cursor's cell, with its row offset in DE. Keeps A.
cursor_cell:
        ld      hl,screen
        ld      e,(iy+cursor_column)
        ld      d,0
        add     hl,de
        ld      e,(iy+cursor_row)
        ld      d,(iy+cursor_row+1)
        add     hl,de
        ret

obey:   cp      ' '
        jr      c,control_code
        ld      (hl),a
move_right:                     ; Lines do not wrap: the last column is overwritten.
        ld      a,(iy+cursor_column)
        cp      columns-1
        ret     nc
        inc     (iy+cursor_column)
        ret

control_code:
        cp      cr
        jr      z,first_column
        cp      lf
        jr      z,move_down
        cp      cursor_down
        jr      z,move_down
        cp      cursor_right
        jr      z,move_right
        cp      cursor_left
        jr      z,move_left
        cp      cursor_up
        jr      z,move_up
        cp      cursor_home
        jr      z,move_home
        cp      clear
        jr      z,clear_screen
        cp      backspace
        ret     nz
        call    move_left
        call    cursor_cell
        ld      (hl),' '
        ret

move_left:
        ld      a,(iy+cursor_column)
        or      a
        ret     z
        dec     (iy+cursor_column)
        ret

; Clearing also restores the standard graphics, which a program may have redrawn.
clear_screen:
        ld      hl,graphics
        ld      de,graphics_ram
        ld      bc,graphics_size
        ldir
        ld      hl,screen
        ld      bc,rows*columns-1
        call    blank
move_home:
        ld      hl,0
        call    set_row
first_column:
        ld      (iy+cursor_column),0
        ret

move_up:
        ld      hl,-columns
        add     hl,de
        ret     nc
set_row:
        ld      (iy+cursor_row),l
        ld      (iy+cursor_row+1),h
        ret

move_down:
        ld      hl,-last_row
        add     hl,de
        ld      hl,columns
        jr      c,scroll
        add     hl,de
        jr      set_row
scroll: ld      de,screen
        add     hl,de
        ld      bc,last_row
        ldir
        ex      de,hl
        ld      c,columns-1

; Fills BC + 1 cells from HL with spaces.
blank:  ld      (hl),' '
        ld      d,h
        ld      e,l
        inc     de
        ldir
        ret
        below   0EAD1h
