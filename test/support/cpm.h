/* Enough of CP/M for the CPU exercisers: a program at 0100H, and the two calls that print. */
#ifndef TEST_CPM_H
#define TEST_CPM_H

#include <stdbool.h>

/* Runs a file of S100_SOFTWARE on a cage whose CPU card is cpu, and shows what it prints. It passes if it
 * ends, having printed the mark of success so many times and never "ERROR". Returns an exit status: 0, 1, or
 * 77 if the file is missing. */
int cpm_exercise(const char *cpu, const char *file, bool edge_by_edge, const char *success, unsigned times);

#endif
