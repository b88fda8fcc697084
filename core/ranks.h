/* The processes of a run. Only ranks_mpi.c sees MPI; ranks_alone.c stands in for it. Before
 * ranks_start there is one rank. Unless said, every rank makes the same calls in the same order. */
#ifndef VELUM_CORE_RANKS_H
#define VELUM_CORE_RANKS_H

#include "core/status.h"

#include <stddef.h>

void ranks_start(void);
void ranks_stop(void);

int ranks_count(void);
int ranks_index(void);

/* Replaces `value` by the ranks' values, merged in the ranks' order. */
typedef void Merge(void *into, const void *next);
enum { MOST_MERGED = 4096 }; /* bytes */
void ranks_merge(void *value, size_t size, Merge *merge);

void ranks_sum(double *values, int count);
void ranks_max(double *values, int count);

/* Gives all the ranks the status and message of the first that failed. */
velum_status ranks_agree(velum_status status, velum_error *error);

/* Entry r of `sent` goes to rank r, and entry r of `received` comes from it. */
void ranks_transpose(const void *sent, void *received, size_t entry_size);

/* Between two ranks alone. Messages arrive in the order of sending; their memory is in use until
 * ranks_wait, and no more than two go each way between a pair before it. An empty one is not sent.
 */
void ranks_send(int rank, const void *data, size_t size);
void ranks_receive(int rank, void *data, size_t size);
void ranks_wait(void);

/* What this rank has sent to the others so far. */
double ranks_bytes_sent(void);

#endif
