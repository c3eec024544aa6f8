/* ZEXALL: 67 groups of Z80 instructions with all eight flags, against checksums from a real chip. */
#include "support/cpm.h"

int main(void)
{
    return cpm_exercise("z80", "cpm/zexall.cim", false, "  OK", 67);
}
