/* A card of your own, at the level of its pins: an 8-bit latch on one port, put through the conformance
 * suite. */
#include <s100/kit.h>

typedef struct latch {
    uint8_t port, value;
} latch;

static s100_status create(void *state, s100_card *card, const s100_settings *settings)
{
    latch *self = state;
    self->port = (uint8_t)s100_setting(settings, "port");
    s100_card_decode_ports(card, self->port, self->port);
    return s100_card_wake_on(card, S100_WHEN_ADDRESSED, S100_PINS(S100_PDBIN, S100_PWR));
}

static void react(void *state, const s100_moment *at, s100_outputs *out)
{
    latch *self = state;
    const bool addressed = (s100_address(at->now) & 0xFF) == self->port;
    if (addressed && s100_asserted(at->now, S100_SOUT) && s100_began(at, S100_PWR))
        self->value = s100_do(at->now);
    s100_drive_di(out, self->value,
                  addressed && s100_asserted(at->now, S100_SINP) && s100_asserted(at->now, S100_PDBIN));
}

/* This is all that snapshots need. */
static void describe(void *state, s100_fields *fields)
{
    S100_FIELD(fields, "value", ((latch *)state)->value, UINT8_MAX);
}

static const s100_key keys[] = {{.name = "port", .kind = S100_KEY_HEX, .max = 0xFF, .help = "its port"}, {0}};

static const s100_card_type latch_type = {.name = "latch",
                                          .keys = keys,
                                          .state_size = sizeof(latch),
                                          .create = create,
                                          .react = react,
                                          .describe = describe};

int main(void)
{
    s100_bench *bench = s100_bench_create();
    if (!bench)
        return 1;
    const s100_conformance claim = {.ports = true, .first = 0x20, .last = 0x20, .behaviour = S100_STORES};
    const bool good =
        s100_plug_type(bench->bus, &latch_type, NULL, "port=0x20") && s100_expect_conformance(bench, &claim);
    if (good)
        puts("The latch conforms.");
    else
        s100_bench_report(bench, stderr);
    s100_bus_destroy(bench->bus);
    return !good;
}
