/* The whole-cycle path, for authors of cards and hosts. It is optional, and changes nothing but speed: a card
 * that offers it must end each cycle in the state that its react would have reached.
 *
 *     static void route(void *state, bool port, uint32_t address, s100_page *page)
 *     {
 *         plain_ram *card = state;                      // asked only about what it decodes
 *         page->route = S100_ROUTE_DIRECT;
 *         page->read = page->write = &card->bytes[address & 0x0F00];
 *     }
 *     static const s100_slave_shortcut shortcut = {.route = route};
 *
 * Whole cycles are 8-bit fetches, reads, writes, inputs and outputs of the permanent master, taken while no
 * line outside the cycle moves. A cycle that two cards answer, or that concerns a card with no shortcut, goes
 * edge by edge.
 */
#ifndef S100_SHORTCUT_H
#define S100_SHORTCUT_H

#include <s100/card.h>
#include <s100/cpu.h>

S100_BEGIN_C

enum { S100_PAGE_SIZE = 256, S100_MAX_WHOLE_WAITS = 15 };

/* One whole cycle. The master fills it in; the card that answers sets waits and, in a read, data. */
typedef struct s100_cycle {
    uint64_t sync;    /* the edge on which pSYNC rises; ready is first sampled two edges later */
    uint32_t address; /* A0-A23 as on the bus: high where the master does not drive them */
    s100_cycle_kind kind;
    uint8_t strobe_begins; /* edges after sync */
    uint8_t strobe_ends;   /* edges after sync, and two more for each wait */
    uint8_t data;
    uint8_t waits;
    bool answered; /* a card drove DI */
    uint8_t reserved[11];
} s100_cycle;

/* The slave's side */

typedef enum s100_route {
    S100_ROUTE_EDGES,   /* the card must see such cycles edge by edge */
    S100_ROUTE_IGNORES, /* it takes no part, though it may overhear */
    S100_ROUTE_DIRECT,  /* plain memory: no state changes but the byte */
    S100_ROUTE_ANSWERS  /* call answer */
} s100_route;

/* The library owns it, and hands it over zeroed. */
typedef struct s100_page {
    s100_route route;
    const uint8_t *read; /* for S100_ROUTE_DIRECT: the page's 256 bytes */
    uint8_t *write;      /* likewise; NULL drops writes */
    uint8_t waits;       /* likewise */
    /* The bus fills in the rest for s100_shortcut_page, if the route is S100_ROUTE_ANSWERS. */
    uint8_t slot;
    bool (*answer)(void *state, s100_cycle *cycle);
    void *state;
} s100_page;

/* None of these may drive a line, set a timer, or call anything that looks at or moves the bus. */
typedef struct s100_slave_shortcut {
    /* How the card treats one port, or the page that starts at address. Asked about what it decodes, and
     * about everything if a line of an ordinary cycle wakes it S100_WHEN_ALWAYS. The bus remembers the answer
     * until s100_card_reroute. */
    void (*route)(void *state, bool port, uint32_t address, s100_page *page);
    /* Does the cycle, which comes as s100_cycle_prepare leaves it, with at most S100_MAX_WHOLE_WAITS; or
     * returns false, and it goes edge by edge. */
    bool (*answer)(void *state, s100_cycle *cycle);
    /* If not NULL, is told of each whole cycle that the card did not answer, with its waits. It may be told late, of
     * many in order, but always before any other call of the card. A read has no data unless it was answered. It may not
     * reroute. */
    void (*overhear)(void *state, const s100_cycle *cycles, size_t count);
    void *reserved[4];
} s100_slave_shortcut;

/* Call when route would now answer differently. A restored snapshot does so by itself. */
S100_API void s100_card_reroute(s100_card *card);

/* The permanent master's side */

/* 64K in which every page is plain memory or empty. An empty page reads FFH and drops writes.
 * The library owns it. */
typedef struct s100_memory_map {
    const uint8_t *read[256];
    uint8_t *write[256];
    uint8_t waits[256];
    bool answered[256];
} s100_memory_map;

/* The library owns it. While it is open the lines stand still, and the master moves time itself. */
typedef struct s100_shortcut {
    uint64_t edge;       /* the present; the master advances it */
    uint64_t horizon;    /* but never beyond this edge */
    s100_pins lines;     /* as they were when it opened */
    int32_t stop_at;     /* a CPU stops before fetching an instruction here; or S100_NO_FETCH */
    uint32_t generation; /* differs whenever a route, and so a page or a bank's map, may */
    bool open;
} s100_shortcut;

/* Between whole cycles and react there is the stride. It simulates every edge, and wakes every card as react
 * would; but the master runs the loop, and shows the bus only those edges that could concern another card.
 * The bus is free never to offer one.
 * The library owns it. */
typedef struct s100_stride {
    const s100_moment *shown; /* the last edge shown, with its settled lines */
    /* An edge must be shown if it is due; if sINP or sOUT is high before or after it; or if it changes a line
     * in watched[A8-A15], by the address before or after it. */
    uint64_t due;
    const uint64_t *watched;
    /* The master makes an edge due if it sets next_fetch to stop_at, or with until_rest, if it sets at_rest.
     */
    int32_t stop_at;
    bool until_rest;
} s100_stride;

/* Shows an edge on which the master has set its outputs; low_before is the transfer word of their low member
 * as the edge before left it. Cards react, the master's own react too, and the stride's members may change.
 * On false the stride is over, as it is whenever a utility line has changed or the master was touched. */
S100_API bool s100_stride_show(s100_stride *stride, uint64_t edge, uint64_t low_before);

/* What a permanent master offers beyond an ordinary card. Any member may be NULL. */
typedef struct s100_host {
    /* s100_run calls this, with the shortcut open, when the master's outputs say at_rest. Take as many whole
     * cycles as will go, or none. */
    void (*run_ahead)(void *state, s100_shortcut *shortcut);
    /* When a shortcut that moved time closes: set the outputs as the edge path would have left them. No card
     * is woken by the change. Required of a master that takes whole cycles. */
    void (*resume)(void *state, uint64_t edge, s100_outputs *out);
    /* For cpu.h. get returns false for a register that the CPU lacks; set is called only if it has it. */
    bool (*get_register)(void *state, s100_register which, uint16_t *value);
    s100_status (*set_register)(void *state, s100_register which, uint16_t value);
    /* Runs edges in place of react, changing no utility line. It may return before the first, or after any
     * that it has shown. */
    void (*stride)(void *state, s100_stride *stride, s100_outputs *out);
    void *reserved[4];
} s100_host;

/* For a master that is called cycle by cycle from outside a run. NULL unless it is at rest and nothing could
 * tell the difference. The shortcut closes by itself when anything else uses the bus. */
S100_API s100_shortcut *s100_shortcut_open(s100_card *master);

/* Offers a cycle to the cards; if they take it, the master advances the edge past it. On false nothing has
 * happened. The caller leaves room before the horizon for the cycle and S100_MAX_WHOLE_WAITS. */
S100_API bool s100_shortcut_cycle(s100_shortcut *shortcut, s100_cycle *cycle);

/* In run_ahead a master may also do memory cycles by itself, which is faster. This says how the cards together treat
 * the page at address; a copy is good for as long as generation stays the same. Before it calls answer, the master
 * prepares the cycle and sets the shortcut's edge. */
S100_API const s100_page *s100_shortcut_page(s100_shortcut *shortcut, uint32_t address);
/* Passes such cycles on to the cards that overhear; all had pages with this slot. A card must have been told of every
 * earlier cycle before it answers; all must, before s100_shortcut_cycle and the end of run_ahead. */
S100_API void s100_shortcut_tell(s100_shortcut *shortcut, const s100_cycle *cycles, size_t count,
                                 unsigned slot);

/* Sets what answer may leave as it is: no waits, and a read answered with FFH. */
static inline void s100_cycle_prepare(s100_cycle *cycle)
{
    cycle->waits = 0;
    cycle->answered = cycle->kind != S100_CYCLE_WRITE && cycle->kind != S100_CYCLE_OUTPUT;
    if (cycle->answered)
        cycle->data = 0xFF;
}

/* The 64K whose A16-A23 are bank; NULL if any page needs more than that, or any card overhears. Valid while
 * the shortcut stays open. */
S100_API const s100_memory_map *s100_shortcut_map(s100_shortcut *shortcut, uint8_t bank);

S100_END_C

#endif
