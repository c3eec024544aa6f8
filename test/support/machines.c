#include "machines.h"

#include <string.h>

#define LOW_RAM " ram,size=1K"
#define HIGH_RAM " ram,base=0x8000,size=256,waits=1"

static const struct {
    const char *name, *cards;
} machines[MACHINE_KINDS] = {
    {"z80", "z80,pins=cromemco" LOW_RAM HIGH_RAM " master,temporary=on"},
    {"i8080", "i8080" LOW_RAM HIGH_RAM " master,temporary=on"},
    {"sorcerer", "sorcerer,ram=8K" HIGH_RAM " master,temporary=on"},
    {"panel", "i8080" LOW_RAM HIGH_RAM " panel,sense=0xA5"},
    {"dma", "z80" LOW_RAM HIGH_RAM " dma,mode=single,priority=6"},
    {"ram", "z80" LOW_RAM " ram,base=0x8000,size=256,waits=3,extended=on"},
    {"rom", "z80" LOW_RAM HIGH_RAM " rom,base=0x8000,size=16,phantom=on,port=0x40 rom,base=0xC000,size=16"},
    {"superram", "i8080" LOW_RAM " superram,base=0x8000,protect=d"},
    {"16kz", "clock=400000 z80,pins=cromemco" LOW_RAM " 16kz,base=0x8000,banks=0x02 master,temporary=on"},
    {"z205", "z80 z205,base=0,size=64K,waits=1 master,temporary=on"},
    {"serial", "z80" LOW_RAM HIGH_RAM " serial serial,type=2sio"},
    {"vi", "z80" LOW_RAM HIGH_RAM " vi"},
    {"master", "master" LOW_RAM HIGH_RAM},
    {"slave", "z80" LOW_RAM}};

const char *machine_name(unsigned kind)
{
    return machines[kind].name;
}

static uint8_t peek_page(void *user, uint32_t address)
{
    return ((machine *)user)->page[address & 0xFF];
}

static void poke_page(void *user, uint32_t address, uint8_t value)
{
    ((machine *)user)->page[address & 0xFF] = value;
}

static uint8_t read_page(void *user, const s100_access *access)
{
    return peek_page(user, access->address);
}

static void write_page(void *user, const s100_access *access, uint8_t value)
{
    poke_page(user, access->address, value);
}

static void describe_page(void *user, s100_fields *fields)
{
    machine *m = user;
    s100_field_array(fields, "page", m->page, 1, sizeof m->page, UINT8_MAX);
}

void machine_open(machine *m, unsigned kind)
{
    *m = (machine){.rig = rig_open("%s", machines[kind].cards)};
    if (strcmp(machines[kind].name, "slave") == 0)
        s100_slave_plug(m->rig.bus, &(s100_slave_config){.name = "slave",
                                                         .first = MACHINE_PAGE,
                                                         .last = MACHINE_PAGE + 0xFF,
                                                         .waits = 2,
                                                         .read = read_page,
                                                         .write = write_page,
                                                         .describe = describe_page,
                                                         .peek = peek_page,
                                                         .poke = poke_page,
                                                         .user = m});
}

void machine_start(machine *m)
{
    const rig *r = &m->rig;
    s100_power_on(r->bus);
    rig_poke(r, 0x0200, "5A");
    s100_poke(r->bus, 0xC000, 0xC3);
    if (s100_permanent_master(r->bus) == s100_master_card(r->master)) {
        for (unsigned low = 0; low < 256; low++)
            s100_write(r->master, MACHINE_PAGE + low, (uint8_t)low);
        return;
    }
    rig_poke(r, 0x0038, "C9"); /* RET */
    rig_poke(r, 0x0100,
             "31 00 04 21 00 80 " /* LD SP,0400H; LD HL,8000H */
             "3E 32 D3 40 D3 98 " /* LD A,32H; OUT (40H),A; OUT (98H),A: bank 1, and parity on */
             "FB 75 7E D3 01 "    /* EI; LD (HL),L; LD A,(HL); OUT (01H),A */
             "D3 11 DB 10 2C "    /* OUT (11H),A; IN A,(10H); INC L */
             "C3 0C 01");         /* JP to the EI */
    s100_cpu_set(r->bus, S100_REG_PC, 0x0100);
    s100_set_line(r->bus, s100_find_card(r->bus, "vi") ? S100_VI7 : S100_INT, S100_LOW);
    s100_run_to(r->bus, 0x0103, 100000);
}

void machine_stir(machine *m)
{
    s100_dma_copy(s100_find_card(m->rig.bus, "dma"), 0x0200, 0x0210, 2);
    s100_begin(m->rig.master,
               &(s100_request){.kind = S100_CYCLE_READ, .address = MACHINE_PAGE + 0x10, .word = true});
}
