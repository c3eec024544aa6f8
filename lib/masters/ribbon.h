/* The ribbon cable between a front panel and a CPU card: it reaches the CPU's own data pins. */
#ifndef S100_MASTERS_RIBBON_H
#define S100_MASTERS_RIBBON_H

#include <stdbool.h>
#include <stdint.h>

#define RIBBON_CONNECTOR "front panel"

/* The CPU card owns it and the panel writes it, then touches the CPU card. The panel also saves it. */
typedef struct ribbon {
    bool attached; /* the panel makes MWRT, so the CPU card does not */
    bool feeding;  /* the card's DI buffers are off: the CPU reads data, which DO shows too */
    uint8_t data;
} ribbon;

#endif
