/* Keeps a function out of line, so that its caller's usual path stays a leaf that saves no registers. */
#ifndef S100_CHIPS_APART_H
#define S100_CHIPS_APART_H

#if defined(__GNUC__)
#define APART __attribute__((noinline))
#else
#define APART
#endif

#endif
