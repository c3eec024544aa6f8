; Lets character shapes be written as pictures, eight characters side by side.

; Names each row of dots after its look: ..XX.X.. is 34H.
name_row MACRO  high_dots,low_dots
high_dots ## low_dots EQU dot_value
dot_value DEFL  dot_value+1
        ENDM

dot_value DEFL  0
        IRP     left,....,...X,..X.,..XX,.X..,.X.X,.XX.,.XXX,X...,X..X,X.X.,X.XX,XX..,XX.X,XXX.,XXXX
        IRP     right,....,...X,..X.,..XX,.X..,.X.X,.XX.,.XXX,X...,X..X,X.X.,X.XX,XX..,XX.X,XXX.,XXXX
        name_row left,right
        ENDM
        ENDM

; Starts eight characters, the first of them at an address.
strip   MACRO   address
dot_row DEFL    address
        ENDM

; One scan line of each of the eight.
dots    MACRO   c0,c1,c2,c3,c4,c5,c6,c7
dot_cell DEFL   dot_row
        IRP     shape,c0,c1,c2,c3,c4,c5,c6,c7
        ORG     dot_cell
        db      shape
dot_cell DEFL   dot_cell+8
        ENDM
dot_row DEFL    dot_row+1
        ENDM
