/* Snapshots of the whole machine, at any edge.
 *
 *     s100_save_file(bus, "boot.s100");
 *     ...                                        // later, on a bus with the same cards in the same slots
 *     if (s100_restore_file(other, "boot.s100") != S100_OK)
 *         puts(s100_error(other));
 *
 * Equal states give equal bytes on every host. A load is all or nothing. Probes, faults and callbacks are not
 * part of the machine, and stay as they are. None of these is for use from a callback.
 */
#ifndef S100_SNAPSHOT_H
#define S100_SNAPSHOT_H

#include <s100/bus.h>

S100_BEGIN_C

enum { S100_SNAPSHOT_VERSION = 1, S100_MAX_SNAPSHOT = 256 * 1024 * 1024 };

/* Sets *size to the snapshot's size. With buffer NULL that is all; else it must fit in capacity. */
S100_API s100_status s100_save(s100_bus *bus, void *buffer, size_t capacity, size_t *size);
S100_API s100_status s100_restore(s100_bus *bus, const void *snapshot, size_t size);

/* Writes beside the path and renames, so a file that is there is replaced whole or not at all. */
S100_API s100_status s100_save_file(s100_bus *bus, const char *path);
S100_API s100_status s100_restore_file(s100_bus *bus, const char *path);

S100_END_C

#endif
