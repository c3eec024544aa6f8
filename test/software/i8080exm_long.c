/* 8080EXM: 25 groups of 8080 instructions, against checksums from real chips. */
#include "support/cpm.h"

int main(void)
{
    return cpm_exercise("i8080", "cpm/8080EXM.COM", false, "PASS!", 25);
}
