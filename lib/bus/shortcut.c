/* The whole-cycle path. Every condition for taking it is here: nothing_could_tell says when, and find_route
 * says for which cycles. */
#include "bus/backplane.h"

#include <string.h>

static bool nothing_could_tell(const s100_bus *bus)
{
    const s100_card *lead = bus->lead;
    if (!lead->out.at_rest || bus->edges_forced || bus->probes || bus->faulted || bus->needing_edges ||
        (bus->clocked & ~slot_bit(lead->slot)) || bus->next_event <= bus->moment.edge)
        return false;

    const uint64_t quiet = S100_BIT(S100_HOLD) | S100_BIT(S100_RESET) | S100_BIT(S100_SLAVE_CLR) |
                           S100_BIT(S100_POC) | S100_BIT(S100_ADSB) | S100_BIT(S100_DODSB) |
                           S100_BIT(S100_SDSB) | S100_BIT(S100_CDSB);
    if ((bus->moment.now.utility & quiet) != quiet || s100_strobed(bus->moment.now))
        return false;

    /* No other card may be driving a line of the cycle, but for ERROR*, and for a card with a shortcut, MWRT
     * and a high XRDY: a front panel's. */
    FOR_EACH_BIT (rest, bus->driving) {
        const s100_card *card = first_card(bus, rest);
        const bool vouches = card->type && card->type->shortcut;
        const uint64_t driven = card->out.low.transfer | (card->out.high.transfer & ~S100_BIT(S100_XRDY));
        if (driven & ~(S100_BIT(S100_ERROR) | (vouches ? S100_BIT(S100_MWRT) : 0)))
            return false;
    }
    return true;
}

static s100_page ask_route(const s100_card *card, bool port, uint32_t address)
{
    s100_page page = {.route = S100_ROUTE_EDGES};
    const s100_slave_shortcut *shortcut = card->type->shortcut;
    if (shortcut)
        shortcut->route(card->state, port, address, &page);
    if (page.route == S100_ROUTE_DIRECT && !port && page.read && page.waits <= S100_MAX_WHOLE_WAITS)
        return (s100_page){.route = page.route, .read = page.read, .write = page.write, .waits = page.waits};
    if (page.route == S100_ROUTE_ANSWERS && shortcut->answer)
        return (s100_page){
            .route = page.route, .slot = card->slot, .answer = shortcut->answer, .state = card->state};
    return (s100_page){.route = page.route == S100_ROUTE_IGNORES ? page.route : S100_ROUTE_EDGES};
}

/* A cycle can be taken whole if at most one card takes part, and every card that it would wake says how. */
static BUS_APART bus_route find_route(const s100_bus *bus, bool port, uint32_t address)
{
    bus_route route = {.page.route = S100_ROUTE_IGNORES};
    const slot_set decoding = port ? bus->by_port[address] : cards_at_memory(bus, address);
    FOR_EACH_BIT (rest, (decoding | bus->snooping) & ~slot_bit(bus->lead->slot)) {
        const s100_card *card = first_card(bus, rest);
        const s100_page page = ask_route(card, port, address);
        route.watched |= !card->type->shortcut;
        if (page.route != S100_ROUTE_IGNORES)
            route.page =
                route.page.route == S100_ROUTE_IGNORES ? page : (s100_page){.route = S100_ROUTE_EDGES};
    }
    return route;
}

BUS_INLINE void move_byte(const s100_page *page, s100_cycle *cycle)
{
    cycle->waits = page->waits;
    if (cycle->kind != S100_CYCLE_WRITE)
        cycle->data = page->read[cycle->address & 0xFF];
    else if (page->write)
        page->write[cycle->address & 0xFF] = cycle->data;
}

BUS_INLINE void tell(const s100_bus *bus, const s100_cycle *cycles, size_t count, unsigned answering)
{
    FOR_EACH_BIT (rest, bus->overhearing & ~slot_bit(answering)) {
        const s100_card *card = first_card(bus, rest);
        card->overhear(card->state, cycles, count);
    }
}

static bool take_cycle(const s100_bus *bus, const s100_page *page, s100_cycle *cycle)
{
    const unsigned answering = page->slot; /* as answer may reroute */
    s100_cycle_prepare(cycle);
    if (page->route == S100_ROUTE_DIRECT)
        move_byte(page, cycle);
    else if (page->route == S100_ROUTE_IGNORES)
        cycle->answered = false;
    else if (page->route != S100_ROUTE_ANSWERS || !page->answer(page->state, cycle))
        return false;
    tell(bus, cycle, 1, answering);
    return true;
}

BUS_INLINE const bus_route *memory_route(s100_bus *bus, uint32_t address)
{
    const uint32_t page = address >> 8 & 0xFFFF;
    bus_routes *routes = &bus->routes;
    if (BUS_RARELY(routes->page_tags[page & 0xFF] != page + 1)) {
        routes->pages[page & 0xFF] = find_route(bus, false, page << 8);
        routes->page_tags[page & 0xFF] = page + 1;
    }
    return &routes->pages[page & 0xFF];
}

/* NULL if a memory card that cannot vouch for itself would see its address during the cycle. */
static const bus_route *port_route(s100_bus *bus, uint32_t address)
{
    const uint8_t port = (uint8_t)address;
    bus_routes *routes = &bus->routes;
    if (!routes->port_known[port]) {
        routes->ports[port] = find_route(bus, true, port);
        routes->port_known[port] = true;
    }
    return memory_route(bus, address)->watched ? NULL : &routes->ports[port];
}

void s100_forget_routes(s100_bus *bus)
{
    memset(bus->routes.page_tags, 0, sizeof bus->routes.page_tags);
    memset(bus->routes.port_known, 0, sizeof bus->routes.port_known);
    bus->routes.map_tag = 0;
    bus->shortcut.generation++;
}

void s100_card_reroute(s100_card *card)
{
    if (!card)
        return;
    if (!card->bus->busy)
        s100_shortcut_close(card->bus);
    s100_forget_routes(card->bus);
}

bool s100_shortcut_begin(s100_bus *bus, uint64_t limit, int32_t stop_at)
{
    if (!nothing_could_tell(bus))
        return false;
    bus->shortcut = (s100_shortcut){.edge = bus->moment.edge,
                                    .horizon = limit < bus->next_event ? limit : bus->next_event - 1,
                                    .lines = bus->moment.now,
                                    .stop_at = stop_at,
                                    .generation = bus->shortcut.generation,
                                    .open = true};
    return true;
}

s100_shortcut *s100_shortcut_open(s100_card *master)
{
    if (!master || master != master->bus->lead || master->bus->busy || !master->type->host ||
        !master->type->host->resume)
        return NULL;
    s100_bus *bus = master->bus;
    if (bus->shortcut.open)
        return &bus->shortcut;
    s100_make_live(bus);
    return s100_shortcut_begin(bus, S100_NEVER - 1, S100_NO_FETCH) ? &bus->shortcut : NULL;
}

void s100_shortcut_close(s100_bus *bus)
{
    if (!bus->shortcut.open)
        return;
    bus->shortcut.open = false;
    s100_card *lead = bus->lead;
    if (bus->shortcut.edge == bus->moment.edge || !lead->type->host->resume)
        return;
    s100_set_time(bus, bus->shortcut.edge);
    lead->type->host->resume(lead->state, bus->shortcut.edge, &lead->out);
    s100_resolve_quietly(bus);
}

bool s100_shortcut_cycle(s100_shortcut *shortcut, s100_cycle *cycle)
{
    if (BUS_RARELY(!shortcut || !cycle || !shortcut->open))
        return false;
    s100_bus *bus = (s100_bus *)shortcut;
    const bus_route *route = NULL;
    if (cycle->kind >= S100_CYCLE_FETCH && cycle->kind <= S100_CYCLE_WRITE)
        route = memory_route(bus, cycle->address);
    else if (cycle->kind == S100_CYCLE_INPUT || cycle->kind == S100_CYCLE_OUTPUT)
        route = port_route(bus, cycle->address);
    const bool was_busy = bus->busy;
    bus->busy = true;
    const bool taken = route && take_cycle(bus, &route->page, cycle);
    bus->busy = was_busy;
    return taken;
}

/* Only in a run, where the bus is busy, can a master call a card with no risk that the card moves the bus. */
static bool runs_ahead(const s100_shortcut *shortcut)
{
    return shortcut && shortcut->open && ((const s100_bus *)shortcut)->busy;
}

const s100_page *s100_shortcut_page(s100_shortcut *shortcut, uint32_t address)
{
    return runs_ahead(shortcut) ? &memory_route((s100_bus *)shortcut, address)->page : NULL;
}

void s100_shortcut_tell(s100_shortcut *shortcut, const s100_cycle *cycles, size_t count, unsigned slot)
{
    if (runs_ahead(shortcut) && cycles && count && slot <= S100_MAX_SLOTS)
        tell((const s100_bus *)shortcut, cycles, count, slot);
}

static BUS_APART bool build_map(s100_bus *bus, uint8_t bank)
{
    bus_routes *routes = &bus->routes;
    memset(routes->empty_page, 0xFF, sizeof routes->empty_page);
    for (uint32_t index = 0; index < 256; index++) {
        const s100_page *page = &memory_route(bus, (uint32_t)bank << 16 | index << 8)->page;
        const bool direct = page->route == S100_ROUTE_DIRECT;
        if (!direct && page->route != S100_ROUTE_IGNORES)
            return false;
        routes->map.read[index] = direct ? page->read : routes->empty_page;
        routes->map.write[index] = direct && page->write ? page->write : routes->dropped_writes;
        routes->map.waits[index] = page->waits;
        routes->map.answered[index] = direct;
    }
    return true;
}

const s100_memory_map *s100_shortcut_map(s100_shortcut *shortcut, uint8_t bank)
{
    if (!shortcut || !shortcut->open)
        return NULL;
    s100_bus *bus = (s100_bus *)shortcut;
    bus_routes *routes = &bus->routes;
    if (routes->map_tag != bank + 1U) {
        routes->map_is_plain = !bus->overhearing && build_map(bus, bank);
        routes->map_tag = bank + 1U;
    }
    return routes->map_is_plain ? &routes->map : NULL;
}
