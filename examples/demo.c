/* What examples/run shows when given no arguments: a machine that works, a short circuit, and the reason
 * that it matters, seen on the wires. */
#include <s100/s100.h>
#include <s100/sorcerer.h>
#include <s100/wave.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint8_t address_test[] = {
#include "programs/address-test.inc"
};

enum { KEYBOARD_SCAN = 0xEB1C, LD_AT_DE_A = 0x12, PATIENCE = 10000000 };

static void require(s100_bus *bus, bool succeeded)
{
    if (!succeeded) {
        fprintf(stderr, "demo: %s\n", bus ? s100_error(bus) : "out of memory");
        exit(EXIT_FAILURE);
    }
}

static uint16_t cpu_register(s100_bus *bus, s100_register which)
{
    uint16_t value = 0;
    require(bus, s100_cpu_get(bus, which, &value) == S100_OK);
    return value;
}

/* Clears the screen and types the command that starts the test. */
static void start_test(s100_bus *bus, s100_card *sorcerer)
{
    require(bus, s100_sorcerer_type_text(sorcerer, "\fGO 0\r") == S100_OK &&
                     s100_run_to(bus, 0, PATIENCE) == S100_OK);
}

/* Records the seven clocks of the LD (DE),A that stores at an address. */
static s100_history *record_store(s100_bus *bus, uint16_t address)
{
    uint8_t opcode = 0;
    while (opcode != LD_AT_DE_A || cpu_register(bus, S100_REG_DE) != address) {
        require(bus, s100_run_to(bus, S100_NEXT_INSTRUCTION, PATIENCE) == S100_OK);
        s100_peek(bus, cpu_register(bus, S100_REG_PC), &opcode);
    }
    s100_history *history = s100_history_attach(bus, &(s100_history_config){.clocks = 7, .once = true});
    require(bus, history);
    return history;
}

static void show_screen(s100_bus *bus, s100_card *sorcerer)
{
    char screen[S100_SORCERER_TEXT_SIZE];
    require(bus, s100_run_to(bus, KEYBOARD_SCAN, PATIENCE) == S100_OK &&
                     s100_sorcerer_screen_text(sorcerer, screen) == S100_OK);
    for (const char *line = strtok(screen, "\n"); line; line = strtok(NULL, "\n"))
        printf("    | %s\n", line);
}

static void show_wave(s100_bus *bus, const s100_history *history, const char *rows)
{
    require(bus, s100_wave_write(history, stdout, &(s100_wave_config){.rows = rows}) == S100_OK);
}

int main(void)
{
    s100_bus *bus = s100_bus_create(NULL);
    s100_card *sorcerer = s100_plug(bus, "sorcerer,ram=8K");
    require(bus, sorcerer && s100_plug(bus, "superram,base=0x8000"));
    for (uint32_t address = 0; address < sizeof address_test; address++)
        s100_poke(bus, address, address_test[address]);

    puts("An Exidy Sorcerer tests the SuperRam card in its S-100 Expansion Unit:");
    start_test(bus, sorcerer);
    const s100_history *healthy = record_store(bus, 0x8200);
    show_screen(bus, sorcerer);

    puts("\nA drop of solder joins A12 and A9, on pins 33 and 34 (--fault A12:A9):");
    require(bus, s100_fault_add(bus, "A12:A9"));
    start_test(bus, sorcerer);
    const s100_history *shorted = record_store(bus, 0x8200);
    show_screen(bus, sorcerer);

    puts("\nThe healthy bus, edge by edge, as the Z80 fetches LD (DE),A and stores 5AH at 8200H:");
    show_wave(bus, healthy, "state phi2 pSYNC pWR* DO A12 A9 A");
    puts("With the short, A12 holds A9 low, and the same write reaches 8000H:");
    show_wave(bus, shorted, "pWR* A12 A9 A");
    puts("\nRun your own machine: examples/run --help. Repair a real one: s100diagnose --help.");
    s100_bus_destroy(bus);
    return EXIT_SUCCESS;
}
