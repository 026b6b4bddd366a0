#include "server/http/mailbox.h"

#include <stdatomic.h>
#include <stddef.h>
#include <sys/eventfd.h>
#include <unistd.h>

bool mailbox_open(struct mailbox *mailbox) {
    atomic_init(&mailbox->letters, NULL);
    mailbox->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    return mailbox->bell >= 0;
}

void mailbox_close(struct mailbox *mailbox) {
    if (mailbox->bell >= 0)
        close(mailbox->bell);
}

/* Only the first letter rings: the others are collected with it. */
void mailbox_post(struct mailbox *mailbox, struct letter *letter) {
    struct letter *earlier = atomic_load(&mailbox->letters);
    do
        letter->next = earlier;
    while (!atomic_compare_exchange_weak(&mailbox->letters, &earlier, letter));
    if (!earlier)
        (void)eventfd_write(mailbox->bell, 1);
}

/* The bell is silenced first, so that a letter that comes in between rings it anew. */
struct letter *mailbox_collect(struct mailbox *mailbox, bool rang) {
    eventfd_t rings = 0;
    if (rang)
        (void)eventfd_read(mailbox->bell, &rings);
    return atomic_exchange(&mailbox->letters, NULL);
}
