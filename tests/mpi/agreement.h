/* Comparing runs on different numbers of ranks, whose sums are rounded differently. */
#ifndef VELUM_TESTS_AGREEMENT_H
#define VELUM_TESTS_AGREEMENT_H

/* The folders have the same tables, snapshots and last checkpoint, laid out alike. Each number is
 * within 1e-9 of the reference's, in units of the largest in its array or column if that exceeds 1.
 */
void assert_runs_agree(const char *folder, const char *reference);

#endif
