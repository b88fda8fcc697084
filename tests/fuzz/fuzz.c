#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

velum_error error;

void require(bool condition, const char *what) {
    if (condition)
        return;
    fprintf(stderr, "failed: %s\nlast message: %s\n", what, error.message);
    abort();
}

bool accepted(velum_status status) {
    if (status == VELUM_OK)
        return true;
    require(status == VELUM_BAD_INPUT, "a refusal is bad input");
    require(error.message[0] && !strpbrk(error.message, "\r\n"), "a message is one line");
    return false;
}

char *string_of(const uint8_t *data, size_t size) {
    char *string = strndup((const char *)data, size);
    require(string != NULL, "there is memory");
    return string;
}

Case *read_case(const char *text, Overrides overrides) {
    CaseFile files[] = {{"a.cfg", (char *)text},
                        {"p", "1 0\n0.3 1\n-0.8 0.6\n-0.8 -0.6\n0.3 -1\n"},
                        {"i", "time: { end = 1; };"}};
    Case *settings = NULL;
    accepted(case_read_from(&(CaseBundle){files, 3}, "a.cfg", overrides, &settings, &error));
    return settings;
}

void require_round_trip(Case *settings) {
    CaseBundle first;
    CaseBundle second;
    Case *again = NULL;
    require(case_bundle(settings, &first, &error) == VELUM_OK, "a case can be written");
    require(case_resume(&first, (Overrides){0}, &again, &error) == VELUM_OK, "it reads back");
    require(case_bundle(again, &second, &error) == VELUM_OK, "it can be written again");
    require(first.count == second.count, "it has as many files");
    for (int i = 0; i < first.count; i++)
        require(strcmp(first.files[i].text, second.files[i].text) == 0, "they are the same");
    case_bundle_free(&first);
    case_bundle_free(&second);
    case_destroy(again);
    case_destroy(settings);
}
