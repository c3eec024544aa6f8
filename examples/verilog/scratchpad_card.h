// Wraps a Verilator model of scratchpad.v as a card: lines in, eval, lines out.
#ifndef SCRATCHPAD_CARD_H
#define SCRATCHPAD_CARD_H

#include <s100/card.h>

#include <verilated.h>

// It must outlive the bus that it is plugged into.
template <typename Model> class scratchpad_card
{
  public:
    s100_card *plug(s100_bus *bus)
    {
        type.name = "scratchpad";
        type.create = create;
        type.react = react;
        return s100_plug_type(bus, &type, this, nullptr);
    }

  private:
    // The model's flip-flops see phi2 change while the other lines still have their old levels, as real ones
    // do. Its gates then follow every input until the bus is quiet.
    static s100_status create(void * /*state*/, s100_card *card, const s100_settings * /*settings*/)
    {
        s100_card_follow_clock(card, true);
        const s100_pins controls =
            S100_PINS(S100_PSYNC, S100_PDBIN, S100_PWR, S100_SINP, S100_SOUT, S100_SLAVE_CLR);
        return s100_card_wake_on(card, S100_WHEN_ALWAYS, s100_or(controls, s100_group(0xFF | S100_DO_BITS)));
    }

    static void react(void *state, const s100_moment *at, s100_outputs *out)
    {
        Model &pins = static_cast<scratchpad_card *>(state)->model;
        pins.phi2 = s100_has(at->now, S100_PHI2);
        pins.pSYNC = s100_has(at->now, S100_PSYNC);
        pins.pDBIN = s100_has(at->now, S100_PDBIN);
        pins.pWR_n = s100_has(at->now, S100_PWR);
        pins.sINP = s100_has(at->now, S100_SINP);
        pins.sOUT = s100_has(at->now, S100_SOUT);
        pins.SLAVE_CLR_n = s100_has(at->now, S100_SLAVE_CLR);
        pins.A = s100_address(at->now) & 0xFF;
        pins.DO = s100_do(at->now);

        pins.eval();

        s100_drive_di(out, pins.DI, pins.drive_DI);
        s100_pull_low(out, S100_RDY, pins.pull_RDY);
    }

    s100_card_type type{};
    VerilatedContext context;
    Model model{&context};
};

#endif
