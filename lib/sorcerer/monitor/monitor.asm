; The Sorcerer's built-in Monitor: 4K of ROM at E000H. docs/monitor.md is its manual.
;
; Period programs call some routines by address, so those are pinned with ORG. Each run of code
; ends with BELOW, which stops the assembly if the run has grown into the next pinned address.
; Inside the Monitor IY points at the work area; public routines fetch it for themselves.

below   MACRO   limit
        IF      $ > limit
        .ERROR  code runs into the next fixed address
        ENDIF
        ENDM

        INCLUDE "equates.asm"

        ORG     0E000h
        jp      cold            ; E000
        jp      warm            ; E003
        jp      user            ; E006
        jp      receve          ; E009
        jp      send            ; E00C
intape: jp      tape_in         ; E00F
outape: jp      tape_out        ; E012
        jp      quikck          ; E015
        jp      keybrd          ; E018
video:  jp      draw            ; E01B  Every character for the screen passes through here.
parin:  jp      parallel_in     ; E01E
parout: jp      parallel_out    ; E021
        jp      cmoton          ; E024
        jp      cmotof          ; E027
        jp      bassav          ; E02A
        jp      baslod          ; E02D

        INCLUDE "devices.asm"
        INCLUDE "start.asm"
        INCLUDE "command_line.asm"
        INCLUDE "print.asm"
        INCLUDE "cassette.asm"
        INCLUDE "memory_commands.asm"
        INCLUDE "settings.asm"
        INCLUDE "tape_files.asm"
        INCLUDE "video.asm"
        INCLUDE "keyboard.asm"
        INCLUDE "graphics.asm"

        ORG     0EFFEh
        dw      0               ; Fills the ROM to its last byte.
