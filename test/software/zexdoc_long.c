/* ZEXDOC: 67 groups of Z80 instructions with their documented flags, against checksums from a real chip. */
#include "support/cpm.h"

int main(void)
{
    return cpm_exercise("z80", "cpm/zexdoc.cim", false, "  OK", 67);
}
