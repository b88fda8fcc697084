#include "core/mail.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double *data;
    size_t room, read; /* in numbers */
} Bag;

struct Mail {
    int length;
    Bag *out;                /* for each rank */
    Bag in;                  /* from all of them */
    size_t *sent, *received; /* numbers, by rank */
    bool short_here, failed;
    double spare[LONGEST_RECORD]; /* takes the place of records that there is no room for */
};

Mail *mail_create(void) {
    Mail *mail = calloc(1, sizeof *mail);
    if (!mail)
        return NULL;
    mail->out = calloc(ranks_count(), sizeof *mail->out);
    mail->sent = calloc(ranks_count(), sizeof *mail->sent);
    mail->received = calloc(ranks_count(), sizeof *mail->received);
    if (mail->out && mail->sent && mail->received)
        return mail;
    mail_destroy(mail);
    return NULL;
}

void mail_destroy(Mail *mail) {
    if (!mail)
        return;
    for (int rank = 0; mail->out && rank < ranks_count(); rank++)
        free(mail->out[rank].data);
    free(mail->out);
    free(mail->in.data);
    free(mail->sent);
    free(mail->received);
    free(mail);
}

void mail_begin(Mail *mail, int length) {
    mail->length = length;
    for (int rank = 0; rank < ranks_count(); rank++)
        mail->sent[rank] = mail->out[rank].read = 0;
}

static bool make_room(Mail *mail, Bag *bag, size_t numbers) {
    if (numbers <= bag->room)
        return true;
    const size_t room = numbers + numbers / 2;
    double *data = realloc(bag->data, room * sizeof *data);
    if (data)
        *bag = (Bag){.data = data, .room = room};
    mail->short_here |= !data;
    return data;
}

double *mail_post(Mail *mail, int rank) {
    const size_t used = mail->sent[rank];
    if (!make_room(mail, &mail->out[rank], used + mail->length))
        return mail->spare;
    mail->sent[rank] += mail->length;
    return mail->out[rank].data + used;
}

static void carry(Mail *mail, bool back) {
    size_t start = 0;
    for (int rank = 0; rank < ranks_count(); start += mail->received[rank++]) {
        const size_t sizes[2] = {mail->sent[rank] * sizeof(double),
                                 mail->received[rank] * sizeof(double)};
        double *const ends[2] = {mail->out[rank].data, sizes[1] ? mail->in.data + start : NULL};
        if (rank != ranks_index()) {
            ranks_send(rank, ends[back], sizes[back]);
            ranks_receive(rank, ends[!back], sizes[!back]);
        } else if (ends[0] && ends[1]) {
            memcpy(ends[!back], ends[back], sizes[0]);
        }
    }
    ranks_wait();
}

double *mail_deliver(Mail *mail, size_t *count) {
    ranks_transpose(mail->sent, mail->received, sizeof *mail->sent);
    size_t numbers = 0;
    for (int rank = 0; rank < ranks_count(); rank++)
        numbers += mail->received[rank];
    make_room(mail, &mail->in, numbers);
    mail->failed = ranks_agree(mail->short_here ? VELUM_SYSTEM_ERROR : VELUM_OK, NULL) != VELUM_OK;
    if (!mail->failed)
        carry(mail, false);
    *count = mail->failed ? 0 : numbers / mail->length;
    return mail->in.data;
}

void mail_return(Mail *mail) {
    if (!mail->failed)
        carry(mail, true);
}

const double *mail_reply(Mail *mail, int rank) {
    Bag *bag = &mail->out[rank];
    if (mail->failed)
        return mail->spare;
    bag->read += mail->length;
    return bag->data + bag->read - mail->length;
}

velum_status mail_status(const Mail *mail, velum_error *error) {
    return mail->failed ? OUT_OF_MEMORY(error) : VELUM_OK;
}
