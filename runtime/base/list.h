/* An intrusive, circular, doubly linked list. */
#pragma once

#include "runtime/base/util.h"

struct tuff_list {
    struct tuff_list *previous;
    struct tuff_list *next;
};

static inline void tuff_list_init(struct tuff_list *list)
{
    list->previous = list;
    list->next = list;
}

static inline void tuff_list_push_front(struct tuff_list *list, struct tuff_list *link)
{
    link->previous = list;
    link->next = list->next;
    list->next->previous = link;
    list->next = link;
}

/* Removing a link twice is harmless. */
static inline void tuff_list_remove(struct tuff_list *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
    tuff_list_init(link);
}

/* NULL for the list's own link. */
static inline void *tuff_list_item(const struct tuff_list *list, struct tuff_list *link,
                                   size_t offset)
{
    return link == list ? NULL : (char *)link - offset;
}

/* `type` has a member called `link`. The body may remove or free the current item. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define tuff_list_for_each(type, item, list)                                                  \
    for (type *item = tuff_list_item(list, (list)->next, offsetof(type, link)), *item##_next; \
         item &&                                                                              \
         (item##_next = tuff_list_item(list, item->link.next, offsetof(type, link)), true);   \
         item = item##_next)
/* NOLINTEND(bugprone-macro-parentheses) */
