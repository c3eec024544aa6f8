// Puts two builds of scratchpad.v on the bus: the right one must conform, the late one must be caught.
#include "scratchpad_card.h"

#include <Vlate.h>
#include <Vright.h>

#include <s100/kit.h>

#include <memory>

using bus_owner = std::unique_ptr<s100_bus, decltype(&s100_bus_destroy)>;

template <typename Model> static bool try_card(bool (*trial)(s100_bench *))
{
    scratchpad_card<Model> card;
    s100_bench *bench = s100_bench_create();
    if (bench == nullptr)
        return false;
    const bus_owner bus(bench->bus, s100_bus_destroy);
    const bool as_expected = card.plug(bench->bus) != nullptr && trial(bench);
    if (!as_expected)
        s100_bench_report(bench, stderr);
    return as_expected;
}

static bool conforms(s100_bench *bench)
{
    puts("The card as designed:");
    s100_out(bench->master, 0x21, 0x5A);
    if (!s100_expect_input(bench, 0x21, 0x5A) || !s100_expect_waits(bench, 2))
        return false;
    s100_wave_write(bench->history, stdout, nullptr);

    s100_conformance claim{};
    claim.ports = true;
    claim.first = 0x20;
    claim.last = 0x23;
    claim.max_waits = 2;
    return s100_expect_conformance(bench, &claim) && puts("It passes the conformance suite.\n") >= 0;
}

static bool is_caught(s100_bench *bench)
{
    puts("With RDY taken from the counter alone:");
    s100_in(bench->master, 0x21);
    s100_run(bench->bus, 2);
    s100_wave_write(bench->history, stdout, nullptr);
    s100_check_report(bench->checker, stdout);
    return s100_expect_finding(bench, S100_RULE_READY_LATE) && s100_expect_waits(bench, 0);
}

int main()
{
    return try_card<Vright>(conforms) && try_card<Vlate>(is_caught) ? 0 : 1;
}
