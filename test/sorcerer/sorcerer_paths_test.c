/* Whole cycles and edges cannot be told apart, nor can a restored Sorcerer and the one that was saved. */
#include <stdio.h>
#include <stdlib.h>

#include "support/station.h"

enum { SEEDS = 24, STOPS = 40 };

/* A machine, and a digest of all that its listeners and its I/O card were told, and when. */
typedef struct twin {
    rig rig;
    s100_card *sorcerer, *device;
    uint64_t digest;
} twin;

static void digest(twin *t, uint64_t value)
{
    t->digest = (t->digest ^ value) * UINT64_C(0x100000001B3);
}

static void hear(void *user, uint8_t byte)
{
    twin *t = user;
    digest(t, s100_edges(t->rig.bus) << 8 | byte);
}

static uint8_t read_device(void *user, const s100_access *access)
{
    digest(user, access->clock << 16 | access->address);
    return (uint8_t)access->clock;
}

static void write_device(void *user, const s100_access *access, uint8_t value)
{
    digest(user, (access->clock << 16 | access->address) << 8 | value);
}

static const char *pick(uint64_t *seed, const char *const *choices, uint32_t count)
{
    return choices[test_random(seed, count)];
}

static void open_twin(twin *t, uint64_t seed)
{
    static const char *const sizes[] = {"8K", "16K", "32K", "48K"};
    static const char *const plugs[] = {"device", "loopback", "printer"};
    static const char *const cards[] = {
        "",
        "ram,base=0x4000,size=16K",
        "ram,base=0x8000,size=16K,waits=2",
        "ram,size=64K",
        "ram,base=0xF000,size=4K,waits=1",
        "superram,base=0x3000,protect=c",
        "16kz,base=0xC000",
        "16kz,base=0",
        "16kz,base=0x4000",
        "16kz,base=0x8000 ram,size=8K,waits=1",
        "16kz,base=0x4000 superram,base=0xC000",
        "ram,base=0xC000,size=8K dma,from=0xE000,to=0x1000,length=99,start=900"};
    const char *cage = cards[seed % COUNT(cards)];
    const char *size = pick(&seed, sizes, COUNT(sizes));
    const char *plug = pick(&seed, plugs, COUNT(plugs));
    const char *ear = test_random(&seed, 4) ? "recorder" : "aux";
    *t = (twin){.rig = rig_open("sorcerer,ram=%s,parallel=%s,ear=%s %s", size, plug, ear, cage)};
    t->sorcerer = s100_permanent_master(t->rig.bus);

    const s100_slave_config device = {.name = "device",
                                      .ports = true,
                                      .first = 0x80,
                                      .last = test_random(&seed, 2) ? 0xFF : 0xBF,
                                      .whole_cycles = test_random(&seed, 2),
                                      .waits = test_random(&seed, 3),
                                      .read = read_device,
                                      .write = write_device,
                                      .user = t};
    t->device = s100_slave_plug(t->rig.bus, &device);
    for (int stream = S100_SORCERER_PRINTED; stream <= S100_SORCERER_PRINTER; stream++)
        if (test_random(&seed, 4))
            s100_sorcerer_listen(t->sorcerer, (s100_sorcerer_stream)stream, hear, t);
    s100_sorcerer_insert_tape(t->sorcerer, 1, s100_tape_from_bytes(t->rig.bus, "\x55\xAA", 2, 1200), 0);
    s100_sorcerer_insert_tape(t->sorcerer, 2, s100_tape_blank(t->rig.bus, 10), S100_SORCERER_RECORD);
}

/* Random bytes, with many more accesses to the internal ports and calls of VIDEO than chance would give. */
static void write_program(const twin *t, uint64_t seed)
{
    static const char *const favourites[] = {"D3 FC", "D3 FD", "D3 FE", "D3 FF", "DB FC",    "DB FD",
                                             "DB FE", "DB FF", "ED 78", "ED A3", "CD 1B E0", "FB"};
    for (uint32_t address = 0; address < 0x2000;) {
        if (test_random(&seed, 4)) {
            const uint8_t byte = (uint8_t)test_random(&seed, 256);
            s100_poke(t->rig.bus, address++, byte == 0x76 && test_random(&seed, 8) ? 0 : byte);
        } else if (address < 0x1FFC) {
            const char *bytes = pick(&seed, favourites, COUNT(favourites));
            rig_poke(&t->rig, address, bytes);
            address += (uint32_t)(strlen(bytes) + 1) / 3;
        }
    }
}

static void meddle(const twin *t, uint64_t seed)
{
    static const uint8_t pac[16384] = {0x3C, 0xC7};
    s100_bus *bus = t->rig.bus;
    switch (test_random(&seed, 12)) {
    case 0:
        s100_slave_interrupt(t->device, S100_INT, test_random(&seed, 2));
        break;
    case 1:
        s100_pulse(bus, S100_NMI, 1 + test_random(&seed, 30));
        break;
    case 2:
        s100_sorcerer_insert_pac(t->sorcerer, pac, (size_t)(2048U << test_random(&seed, 4)) & ~2048U);
        break;
    case 3:
        s100_sorcerer_rs232_send(t->sorcerer, pac, 2);
        break;
    case 4:
        s100_sorcerer_type_text(t->sorcerer, "a!\003");
        break;
    case 5:
        s100_sorcerer_restart(t->sorcerer);
        break;
    case 6:
        s100_step(bus);
        break;
    default:
        s100_run_to(bus, S100_NEXT_INSTRUCTION, 1000);
        s100_cpu_set(bus, S100_REG_PC, (uint16_t)test_random(&seed, 0x2000));
        break;
    }
}

static void run_a_while(const twin *t, uint64_t seed)
{
    const uint64_t clocks = 1 + test_random(&seed, 1U << (1 + test_random(&seed, 15)));
    if (test_random(&seed, 4))
        ck_assert_int_eq(s100_run(t->rig.bus, clocks), S100_OK);
    else
        s100_run_to(t->rig.bus, test_random(&seed, 2) ? 0xE9F0 : 0x0038, clocks);
}

static void assert_alike(const twin *a, const twin *b, int seed, unsigned stop)
{
    ck_assert_msg(rig_same_state(&a->rig, &b->rig), "seed %d, stop %u: the states differ", seed, stop);
    ck_assert_msg(a->digest == b->digest, "seed %d, stop %u: the callbacks differ", seed, stop);
}

START_TEST(random_programs_end_alike_on_both_paths)
{
    uint64_t seed = (uint64_t)_i;
    twin twins[2];
    for (size_t i = 0; i < 2; i++) {
        open_twin(&twins[i], seed);
        write_program(&twins[i], seed);
        s100_force_edges(twins[i].rig.bus, i);
    }
    for (unsigned stop = 0; stop < STOPS; stop++) {
        const uint64_t meddling = test_random(&seed, UINT32_MAX);
        const uint64_t running = test_random(&seed, UINT32_MAX);
        for (size_t i = 0; i < 2; i++) {
            meddle(&twins[i], meddling);
            run_a_while(&twins[i], running);
        }
        assert_alike(&twins[0], &twins[1], _i, stop);
    }
    rig_close(&twins[0].rig);
    rig_close(&twins[1].rig);
}
END_TEST

static void restore(const twin *to, const twin *from)
{
    size_t size = 0;
    uint8_t *snapshot = rig_snapshot(&from->rig, &size);
    ck_assert_msg(s100_restore(to->rig.bus, snapshot, size) == S100_OK, "%s", s100_error(to->rig.bus));
    free(snapshot);
}

START_TEST(a_machine_restored_at_any_edge_goes_on_alike)
{
    uint64_t seed = (uint64_t)_i + SEEDS;
    const uint64_t cage = seed;
    twin saved;
    open_twin(&saved, cage);
    write_program(&saved, seed);
    for (unsigned stop = 0; stop < STOPS / 2; stop++) {
        meddle(&saved, test_random(&seed, UINT32_MAX));
        twin restored;
        open_twin(&restored, cage);
        restore(&restored, &saved);
        restored.digest = saved.digest;
        const uint64_t running = test_random(&seed, UINT32_MAX);
        run_a_while(&saved, running);
        run_a_while(&restored, running);
        assert_alike(&saved, &restored, _i, stop);
        rig_close(&restored.rig);
    }
    rig_close(&saved.rig);
}
END_TEST

/* The Monitor boots, takes typed commands, and listens to a tape. */
START_TEST(a_monitor_session_ends_alike_on_both_paths)
{
    uint64_t seed = 1;
    twin twins[2];
    for (size_t i = 0; i < 2; i++) {
        twins[i] = (twin){.rig = rig_open("sorcerer,ram=8K ram,base=0x8000,size=4K")};
        twins[i].sorcerer = s100_permanent_master(twins[i].rig.bus);
        s100_force_edges(twins[i].rig.bus, i);
        s100_sorcerer_listen(twins[i].sorcerer, S100_SORCERER_PRINTED, hear, &twins[i]);
        s100_tape *tape = s100_tape_from_bytes(twins[i].rig.bus, "\x55\xAA\x12", 3, 1200);
        s100_sorcerer_insert_tape(twins[i].sorcerer, 1, tape, S100_SORCERER_NO_REMOTE);
        s100_sorcerer_type_text(twins[i].sorcerer, "DU 0 FF\rFI\r");
    }
    for (unsigned stop = 0; sorcerer_view(twins[0].sorcerer).tape_left[0]; stop++) {
        const uint64_t clocks = test_random(&seed, 200000);
        s100_run(twins[0].rig.bus, clocks);
        s100_run(twins[1].rig.bus, clocks);
        assert_alike(&twins[0], &twins[1], 0, stop);
    }
    ck_assert(sorcerer_view(twins[0].sorcerer).motor[0]);
    rig_close(&twins[0].rig);
    rig_close(&twins[1].rig);
}
END_TEST

int main(void)
{
    const char *more = getenv("S100_SEEDS");
    const int seeds = more ? (int)strtol(more, NULL, 10) : SEEDS;
    TCase *tests = tcase_create("paths");
    tcase_add_loop_test(tests, random_programs_end_alike_on_both_paths, 0, seeds);
    tcase_add_loop_test(tests, a_machine_restored_at_any_edge_goes_on_alike, 0, seeds / 4);
    tcase_add_test(tests, a_monitor_session_ends_alike_on_both_paths);
    return run_scenarios("Sorcerer", tests);
}
