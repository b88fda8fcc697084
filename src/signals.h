/* Signals ask for things, which the run does between two steps. */
#ifndef VELUM_SIGNALS_H
#define VELUM_SIGNALS_H

#include <stdbool.h>

void signals_catch(void);

/* The signal that asked the run to stop, or 0. */
int signals_stop(void);

/* Whether a checkpoint has been asked for since the last call. */
bool signals_take_checkpoint(void);

const char *signal_name(int number);

#endif
