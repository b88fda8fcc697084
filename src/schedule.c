#include "schedule.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Times this close are one time: three thirds, however they were typed, are 1. */
static const double SAME_TIME = 1e-10;

static bool is_after(double time, double other) {
    return time > other * (1 + SAME_TIME);
}

static double multiples_reached(double interval, double time) {
    return floor(time * (1 + SAME_TIME) / interval);
}

/* Rounded to 15 digits, so that three times 0.1 is the 0.3 that a user looks for. */
static double next_multiple(double interval, double time) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.*g", DBL_DIG,
             (multiples_reached(interval, time) + 1) * interval);
    return strtod(digits, NULL);
}

OutputTime schedule_output(const Case *settings, double time) {
    const double multiple = next_multiple(settings->output.every, time);
    const double snapshot = is_after(settings->end, multiple) ? multiple : settings->end;
    const double row = next_multiple(settings->output.table_every, time);
    return is_after(snapshot, row) ? (OutputTime){row, false} : (OutputTime){snapshot, true};
}

bool schedule_checkpoint(const Case *settings, double from, double to) {
    const double interval = settings->output.checkpoint_every;
    return multiples_reached(interval, to) > multiples_reached(interval, from);
}
