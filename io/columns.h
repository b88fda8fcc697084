/* The columns of history.csv and membranes.csv. */
#ifndef VELUM_IO_COLUMNS_H
#define VELUM_IO_COLUMNS_H

#include "io/table.h"
#include "solver/observe.h"

Row history_row(Clock clock, FlowMeasures flow);
Row membrane_row(int dim, double time, int membrane, const MembraneMeasures *measures);

#endif
