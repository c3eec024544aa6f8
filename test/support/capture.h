/* Files for the tests of whatever writes to a FILE. */
#ifndef TEST_CAPTURE_H
#define TEST_CAPTURE_H

#include <stdio.h>

/* A file in memory. There is one at a time. */
FILE *capture_begin(void);
/* Closes it and gives what was written, which is good until the next capture begins. */
const char *capture_end(void);

/* A file that takes a few bytes and is then full. The caller closes it. */
FILE *full_file(void);

/* Runs a shell command, and gives what it printed as capture_end does; NULL if it failed. */
const char *capture_command(const char *command);

#endif
