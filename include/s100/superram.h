/* The Morrow SuperRam 16K-A: static RAM in four 4K blocks, A to D, each with its own address and its own
 * write protection.
 *
 *     s100_card *card = s100_plug(bus, "superram,base=0x4000");
 *     s100_write(cpu, 0x5000, 0x11);
 *     s100_superram_protect(card, 'B', true);
 *     s100_write(cpu, 0x5000, 0x22);
 *     assert(s100_read(cpu, 0x5000).data == 0x11);
 *
 * Keys
 *   base=0              four blocks in a row from here; a row that passes FFFFH goes on at 0000H
 *   a= b= c= d=         moves one block to any 4K boundary
 *   protect=ac          the blocks that ignore writes
 *   phantom=on          off ignores PHANTOM*
 *
 * Or whole DIP switches, as eight letters from left to right: U for up (ON) and D for down
 *   sw1=UUUUUUUD        A15-A12 of blocks A and B; up means 0
 *   sw2=UUDUUUDD        the same for C and D
 *   sw3=UUUUUUUU        the four write enables, three spares, and PHANTOM* enable
 *
 * Chips, for fault.h: a block and a bit, from A0 to D7. Their address pins are the bus's A0-A11.
 *
 * Assumed: the card holds zeros at power-on. Two blocks at one address both store a write, and where they
 * differ a read gives the low level. A floating MWRT reads high, and makes every read a write.
 * Not modelled: access time, power, which socket holds which bit.
 */
#ifndef S100_SUPERRAM_H
#define S100_SUPERRAM_H

#include <s100/base.h>

S100_BEGIN_C

/* Flips the write switch of block 'A' to 'D', in either case. Snapshots keep it. Not from a callback. */
S100_API s100_status s100_superram_protect(s100_card *card, char block, bool read_only);

S100_END_C

#endif
