/* The backplane's insides, shared by the files of this folder and by the formats that serialise it. */
#ifndef S100_BUS_BACKPLANE_H
#define S100_BUS_BACKPLANE_H

#include <s100/fault.h>
#include <s100/probe.h>
#include <s100/shortcut.h>

#if defined(__GNUC__)
#define BUS_INLINE static inline __attribute__((always_inline))
#define BUS_APART __attribute__((noinline))
#define BUS_RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define BUS_INLINE static inline
#define BUS_APART
#define BUS_RARELY(condition) (condition)
#endif

#define BUS_CLOCK_BITS (S100_BIT(S100_PHI2) | S100_BIT(S100_CLOCK))
#define BUS_PORT_BITS (S100_BIT(S100_SINP) | S100_BIT(S100_SOUT))
#define BUS_UTILITY_BITS ((UINT64_C(1) << (S100_LINE_COUNT - 64)) - 1)

enum { BUS_WAKE_KINDS = S100_WHEN_STROBED + 1, BUS_MAX_NAME = 31, BUS_FIXED_CLOCK_HZ = 2000000 };

/* Bit n stands for slot n. Slot 0 is the backplane's own driver. */
typedef uint64_t slot_set;

struct s100_card {
    s100_outputs out;
    void (*react)(void *state, const s100_moment *at, s100_outputs *out);
    void *state;
    void (*overhear)(void *state, const s100_cycle *cycles, size_t count);
    s100_pins wake[BUS_WAKE_KINDS]; /* the strobed set includes the addressed one */
    uint64_t wakes_on_strobes;      /* the strobes in that set */
    uint64_t timer;

    s100_pins cut;          /* pins that a fault has parted from the bus */
    s100_pins seen;         /* the card's side of its pins; kept only while a line fault acts */
    s100_pins relies_on[2]; /* by the IEEE 696 name, and by the older one */

    s100_bus *bus;
    const s100_card_type *type;
    void *user;
    char *spec; /* the name and every setting that is not the default, in one spelling */
    uint8_t slot;
    bool decodes;
    char label[BUS_MAX_NAME + sizeof " (slot 255)"];
};

struct s100_probe {
    s100_probe_config config;
    s100_bus *bus;
    s100_probe *next;
};

typedef enum fault_kind {
    FAULT_STUCK_LOW,
    FAULT_STUCK_HIGH,
    FAULT_BRIDGE,
    FAULT_OPEN,
    FAULT_CHIP
} fault_kind;

struct s100_fault {
    fault_kind kind;
    s100_pins pins;
    s100_card *card;      /* of an open line or a chip */
    uint64_t from, until; /* clocks */
    uint32_t chance, seed;
    bool acting;
    s100_chip_fault chip;
    char chip_name[BUS_MAX_NAME + 1];
    s100_bus *bus;
    s100_fault *next;
};

/* How the whole-cycle path treats one page or port. */
typedef struct bus_route {
    s100_page page;
    bool watched; /* a card with no shortcut wakes when this page's address is on the bus */
} bus_route;

typedef struct bus_routes {
    uint32_t page_tags[256]; /* the page number plus 1, or 0 if the entry is empty */
    bool port_known[256];
    bus_route pages[256];
    bus_route ports[256];
    s100_memory_map map;
    uint32_t map_tag; /* likewise the bank plus 1 */
    bool map_is_plain;
    uint8_t empty_page[S100_PAGE_SIZE], dropped_writes[S100_PAGE_SIZE];
} bus_routes;

typedef union bus_block bus_block;

struct s100_bus {
    s100_shortcut shortcut; /* first, so that a pointer to it leads to the bus */
    s100_moment moment;
    s100_stride stride;
    uint64_t run_limit; /* the last edge of the run */
    int32_t run_goal;   /* the lead's next_fetch that ends it; never S100_NO_FETCH */

    /* In a stride */
    bool lead_touched;
    uint64_t stride_utility; /* the utility lines as it began */
    uint64_t probed_until;   /* edges before this one are due only because of probes */
    /* With probes, what holds until another card is woken; and the lines that could wake one. */
    uint64_t others_high;
    const s100_bus_state *published_state;
    uint64_t wakes_any;

    s100_card *lead;      /* the permanent master, or else slot 0 */
    uint64_t clocks_low;  /* which of phi2 and CLOCK are low */
    uint64_t clock_step;  /* how far an edge takes CLOCK through its period, in units of 2^-64 */
    s100_pins others_low; /* what the cards in driving pull low */
    uint64_t next_event;  /* no timer, fault, touch or stop needs attention before this edge */

    slot_set clocked, driving, timed, touched; /* driving leaves out the lead */
    s100_pins watched_always;                  /* the union of the cards' S100_WHEN_ALWAYS sets */
    s100_pins watched[2];        /* and of all that can wake a card while no strobe is asserted, or one is */
    uint64_t watched_at[2][256]; /* the same by page, in the transfer word, for strides */
    uint64_t wakes_widely;       /* lines whose change may concern more than the card at the present page */
    uint64_t needs_a_round;      /* lines that a slave cannot drive unnoticed */
    slot_set watchers[128];      /* by line, for S100_WHEN_ALWAYS */
    slot_set by_page[256], by_bank[256], by_port[256];
    slot_set snooping, overhearing; /* woken by cycles not their own; told of whole cycles */
    slot_set needing_edges;         /* snooping with no shortcut: they can tell even an idle state */

    s100_card *slots[S100_MAX_SLOTS + 1];
    s100_card backplane;
    s100_card *creating;
    bool creation_failed;
    unsigned card_count, card_limit;

    bool powered, busy, edges_forced, faulted;
    s100_status outcome; /* what ends the present run early */
    s100_era era;
    uint32_t master_clock_hz;

    s100_probe *probes;
    s100_moment probed; /* what probes saw last */
    s100_fault *faults;
    uint64_t next_fault_change;
    s100_pins stuck_low, stuck_high, bridged; /* by the faults that act now */

    s100_bus_config config;
    bus_block *blocks;
    uint64_t blocks_made;
    char error[512];

    bus_routes routes;
};

static inline slot_set slot_bit(unsigned slot)
{
    return UINT64_C(1) << slot;
}

static inline unsigned lowest_bit(uint64_t set)
{
#if defined(__GNUC__)
    return (unsigned)__builtin_ctzll(set);
#else
    unsigned bit = 0;
    while (!(set >> bit & 1))
        bit++;
    return bit;
#endif
}

#define FOR_EACH_BIT(rest, set) for (uint64_t rest = (set); rest; (rest) &= (rest)-1)

static inline s100_card *first_card(const s100_bus *bus, slot_set set)
{
    return bus->slots[lowest_bit(set)];
}

static inline slot_set every_card(const s100_bus *bus)
{
    return (slot_bit(bus->card_count) - 1) << 1;
}

static inline slot_set cards_at_memory(const s100_bus *bus, uint32_t address)
{
    return bus->by_page[address >> 8 & 0xFF] & bus->by_bank[address >> 16 & 0xFF];
}

static inline void note_driving(s100_bus *bus, const s100_card *card)
{
    const slot_set slot = slot_bit(card->slot);
    const bool driving = s100_any(s100_or(card->out.low, card->out.high)) && card != bus->lead;
    bus->driving = driving ? bus->driving | slot : bus->driving & ~slot;
}

/* phi2 is low after odd edges. CLOCK runs free, and is sampled at the edges of phi2. */
static inline uint64_t clocks_low_at(const s100_bus *bus, uint64_t edge)
{
    _Static_assert(S100_CLOCK == 63, "the top bit of the phase is the line");
    return (edge & 1) << S100_PHI2 | (edge * bus->clock_step & S100_BIT(S100_CLOCK));
}

typedef struct driver_survey {
    s100_pins low, high;
    const s100_card *master; /* a temporary master in control, or else the lead */
} driver_survey;

BUS_INLINE driver_survey survey_all_but_lead(const s100_bus *bus, bool faulted)
{
    const s100_pins none = {0, 0};
    driver_survey found = {.master = bus->lead};
    FOR_EACH_BIT (rest, bus->driving) {
        const s100_card *card = first_card(bus, rest);
        found.low = s100_or(found.low, s100_without(card->out.low, faulted ? card->cut : none));
        found.high = s100_or(found.high, s100_without(card->out.high, faulted ? card->cut : none));
        if (BUS_RARELY(card->out.has_bus) && found.master == bus->lead)
            found.master = card;
    }
    return found;
}

/* Fills in floating, contended and state. */
BUS_INLINE void survey_drivers(const s100_bus *bus, s100_moment *at)
{
    const driver_survey others = survey_all_but_lead(bus, true);
    const s100_pins low = s100_or(others.low, s100_without(bus->lead->out.low, bus->lead->cut));
    const s100_pins high = s100_or(others.high, s100_without(bus->lead->out.high, bus->lead->cut));
    /* A line that only a fault holds low is not floating. */
    at->floating = s100_without(bus->moment.now, s100_or(s100_or(low, high), s100_group(BUS_CLOCK_BITS)));
    at->contended = s100_and(low, high);
    at->state = others.master->out.state;
}

/* bus.c */
void s100_free_since(s100_bus *bus, uint64_t blocks_made);

/* settle.c, settle_faults.c and edges.c */
/* Brings lines and timers to rest after a change made between edges. */
void s100_settle(s100_bus *bus);
/* Sets the lines from the outputs, and wakes nobody. */
void s100_resolve_quietly(s100_bus *bus);
/* The same after outputs and time were replaced wholesale, bringing all that derives from them up to date. */
void s100_adopt_outputs(s100_bus *bus);
/* Runs edges up to limit, until the outcome is set or the lead's next_fetch is stop_at, or, with
 * stop_at_rest, the lead is at rest. Always at least one. */
void s100_run_edges(s100_bus *bus, uint64_t limit, int32_t stop_at, bool stop_at_rest);
/* An edge of phi2 that takes no time. */
void s100_timeless_edge(s100_bus *bus);
void s100_end_run(s100_bus *bus, s100_status outcome);

/* run.c */
/* Powers the bus on if need be and closes the shortcut, so that the lines are true. */
void s100_make_live(s100_bus *bus);
/* Brackets work that calls cards. Leaving returns what, if anything, cut it short. */
s100_status s100_enter(s100_bus *bus, const char *caller);
s100_status s100_leave(s100_bus *bus);
void s100_start_card(s100_card *card);
/* Sets the edge count, and both clocks to match. */
void s100_set_time(s100_bus *bus, uint64_t edge);

/* shortcut.c */
bool s100_shortcut_begin(s100_bus *bus, uint64_t limit, int32_t stop_at);
void s100_shortcut_close(s100_bus *bus);
void s100_forget_routes(s100_bus *bus);

/* faults.c */
/* Copies the fault and puts it into effect. */
s100_fault *s100_fault_install(s100_bus *bus, const s100_fault *model);
/* Decides which faults act in the present clock, and when that next changes. */
void s100_update_faults(s100_bus *bus);
s100_pins s100_apply_faults(const s100_bus *bus, s100_pins lines);
bool s100_any_line_fault_acts(const s100_bus *bus);

#endif
