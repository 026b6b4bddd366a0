/* How workers tell the HTTP thread that an answer is ready. That thread alone then calls
 * libmicrohttpd. */
#pragma once

#include <stdbool.h>

/* Embedded in whatever it announces. */
struct letter {
    struct letter *next;
    void *subject;
};

struct mailbox {
    int bell; /* a descriptor that is readable when there may be letters */
    _Atomic(struct letter *) letters;
};

/* Closing is also for a mailbox whose `bell` is -1, as it is if opening fails. */
bool mailbox_open(struct mailbox *mailbox);
void mailbox_close(struct mailbox *mailbox);

/* From any thread. The letter is the receiver's from then on. */
void mailbox_post(struct mailbox *mailbox, struct letter *letter);

/* Takes the list of all letters so far. `rang` says whether the bell was seen to be readable. */
struct letter *mailbox_collect(struct mailbox *mailbox, bool rang);
