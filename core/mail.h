/* Records of a few numbers each, posted to any ranks and delivered all at once. The bags keep their
 * room, so a steady exchange allocates nothing. */
#ifndef VELUM_CORE_MAIL_H
#define VELUM_CORE_MAIL_H

#include "core/ranks.h"

typedef struct Mail Mail;

enum { LONGEST_RECORD = 16 };

/* NULL if memory runs out. */
Mail *mail_create(void);
void mail_destroy(Mail *mail);

/* Empties the bags, for records of `length` numbers. */
void mail_begin(Mail *mail, int length);

/* A new record, for the caller to fill in. */
double *mail_post(Mail *mail, int rank);

/* Every rank takes part. Returns what came, in the order of the senders and of their posting. */
double *mail_deliver(Mail *mail, size_t *count);

/* Every rank takes part. The delivered records, which may have been written over, go back. */
void mail_return(Mail *mail);

/* The next of those that have come back from a rank. */
const double *mail_reply(Mail *mail, int rank);

/* If memory runs out on any rank, nothing is delivered from then on, and every rank knows. */
velum_status mail_status(const Mail *mail, velum_error *error);

#endif
