/* A memory test through the bus, by a program that knows only the installed library. */
#include <s100/s100.h>

#include <stdio.h>
#include <string.h>

enum { BASE = 0x4000, SIZE = 0x4000 };

static uint8_t pattern(uint32_t address)
{
    return (uint8_t)(address ^ (address >> 8));
}

static unsigned count_bad_bytes(s100_master *cpu)
{
    unsigned bad = 0;
    for (uint32_t address = BASE; address < BASE + SIZE; address++)
        s100_write(cpu, address, pattern(address));
    for (uint32_t address = BASE; address < BASE + SIZE; address++)
        bad += s100_read(cpu, address).data != pattern(address);
    return bad;
}

int main(void)
{
    s100_bus *bus = s100_bus_create(NULL);
    s100_master *cpu = s100_master_plug(bus, NULL);
    if (!cpu || !s100_plug(bus, "superram,base=%d", BASE)) {
        fprintf(stderr, "%s\n", s100_error(bus));
        return 1;
    }

    const unsigned healthy = count_bad_bytes(cpu);
    s100_fault_add(bus, "DI3=0");
    const unsigned broken = count_bad_bytes(cpu);
    s100_bus_destroy(bus);

    printf("libs100 %s: %u bad bytes, and %u with DI3 stuck low\n", s100_version(), healthy, broken);
    return healthy == 0 && broken == SIZE / 2 && strcmp(s100_version(), S100_VERSION) == 0 ? 0 : 1;
}
