#define _POSIX_C_SOURCE 200809L
#include "scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

scratch scratch_file(const void *content, size_t size)
{
    scratch file;
    const char *folder = getenv("TMPDIR");
    snprintf(file.path, sizeof file.path, "%s/s100-XXXXXX", folder ? folder : "/tmp");
    const int descriptor = mkstemp(file.path);
    assert_true(descriptor >= 0);
    assert_int_equal(write(descriptor, content, size), size);
    close(descriptor);
    return file;
}
