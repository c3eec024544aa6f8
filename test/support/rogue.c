#include "rogue.h"

static s100_status create(void *state, s100_card *card, const s100_settings *settings)
{
    (void)settings;
    const rogue *self = state;
    if (self->relies)
        s100_card_rely_on(card, self->line);
    s100_card_follow_clock(card, true);
    const s100_pins all = {~S100_BIT(S100_PHI2), S100_BIT(S100_LINE_COUNT) - 1};
    return s100_card_wake_on(card, S100_WHEN_ALWAYS, all);
}

static void react(void *state, const s100_moment *at, s100_outputs *out)
{
    rogue *self = state;
    if (self->act)
        self->act(self, at, out);
}

s100_card *rogue_plug(s100_bus *bus, rogue *self)
{
    static const s100_card_type type = {.name = "rogue", .create = create, .react = react};
    return s100_plug_type(bus, &type, self, NULL);
}
