/* Each line of the input is an argument of --set, for a run and for a restart. */
#include "fuzz.h"

#include <stdlib.h>
#include <string.h>

static const char CASE[] =
    "domain: { lower = [-2, -2]; upper = [2, 2]; cells = [24, 24]; }; time: { end = 1; };"
    "membranes: ( { shape = \"circle\"; radius = 1; rest_radius = 0.5; stiffness = 5; } );";

static void restart(Overrides overrides) {
    CaseFile file = {"case.cfg", (char *)CASE};
    Case *settings = NULL;
    if (accepted(case_resume(&(CaseBundle){&file, 1}, overrides, &settings, &error)))
        require_round_trip(settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { MOST = 8 };
    char *text = string_of(data, size);
    const char *items[MOST];
    Overrides overrides = {items, 0};
    for (char *line = strtok(text, "\n"); line && overrides.count < MOST; line = strtok(NULL, "\n"))
        items[overrides.count++] = line;
    Case *settings = read_case(CASE, overrides);
    if (settings)
        require_round_trip(settings);
    restart(overrides);
    free(text);
    return 0;
}
