/* Machines that between them hold every built-in card, each running a program that keeps the cards busy. */
#ifndef TEST_FUZZ_MACHINES_H
#define TEST_FUZZ_MACHINES_H

#include "fuzz.h"

static inline s100_bus *busy_machine(uint64_t choice)
{
    static const char *const machines[][5] = {
        {"z80,error=nmi", "ram,size=1K,waits=1", "vi", "dma,from=0,to=0x100,length=9,start=30,mode=single"},
        {"z80,pins=cromemco", "16kz", "serial", "panel"},
        {"z80", "z205,base=0,size=64K,waits=1", "dma,from=0,to=0x100,length=9,start=30"},
        {"i8080", "superram", "serial,type=2sio", "panel", "vi"},
        {"i8080", "ram,size=1K", "rom,base=0x100,size=256,phantom=on", "dma,from=0,to=0x200,length=9"},
        {"sorcerer,ram=8K,ear=aux", "ram,base=0x4000,size=1K", "dma,from=0,to=0x4000,length=9,start=30"},
        {NULL, "z205,base=0,size=128K", "ram,size=1K,base=0x8000"},
    };
    /* EI, then for ever: IN 10H, OUT 01H, OUT FCH, LDA 4000H, STA 0180H, INR A. */
    static const uint8_t program[] = {0xFB, 0xDB, 0x10, 0xD3, 0x01, 0xD3, 0xFC, 0x3A, 0x00,
                                      0x40, 0x32, 0x80, 0x01, 0x3C, 0xC3, 0x00, 0x00};

    const char *const *specs = machines[choice % (sizeof machines / sizeof machines[0])];
    s100_bus *bus = modest_bus();
    s100_master *master = specs[0] ? NULL : s100_master_plug(bus, NULL);
    for (size_t i = master ? 1 : 0; i < 5 && specs[i]; i++)
        assert(s100_plug(bus, "%s", specs[i]));
    assert(s100_load(bus, program, sizeof program, 0) == S100_OK);
    if (master)
        s100_begin(master, &(s100_request){.kind = S100_CYCLE_READ, .word = true});
    else
        s100_cpu_set(bus, S100_REG_PC, 0);
    return bus;
}

#endif
