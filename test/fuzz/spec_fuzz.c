/* Lines of text, each tried as a card and as a fault. Whatever machine they make must then run. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Some keys name files: keep to the working folder. */
    if (memchr(data, '/', size))
        return 0;
    char *text = calloc(size + 1, 1);
    memcpy(text, data, size);

    s100_bus *bus = modest_bus();
    s100_fault *fault = NULL;
    for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n")) {
        uint64_t number = 0;
        s100_parse_number(line, &number);
        s100_line_find(line);
        if (strcmp(line, "run") == 0)
            s100_run(bus, 20);
        else if (strcmp(line, "mend") == 0 && s100_fault_remove(fault) == S100_OK)
            fault = NULL;
        else if (!s100_plug(bus, "%s", line))
            fault = s100_fault_add(bus, "%s", line);
    }
    s100_run(bus, 50);
    s100_bus_destroy(bus);
    free(text);
    return 0;
}
