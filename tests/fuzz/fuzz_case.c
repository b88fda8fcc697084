/* The input is a case file. */
#include "fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = string_of(data, size);
    Case *settings = read_case(text, (Overrides){0});
    if (settings)
        require_round_trip(settings);
    free(text);
    return 0;
}
