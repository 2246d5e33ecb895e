/* GLib's g_queue_push_tail_link and g_queue_unlink, for the lists that every transfer passes
 * through. GLib's read both neighbours to check them, and wait for two cache misses. */
#ifndef PF_BASE_CONTAINERS_LIST_H
#define PF_BASE_CONTAINERS_LIST_H

#include <glib.h>

static inline void pf_list_append(GQueue *list, GList *link)
{
    link->prev = list->tail;
    link->next = NULL;
    *(list->tail ? &list->tail->next : &list->head) = link;
    list->tail = link;
    list->length++;
}

static inline void pf_list_unlink(GQueue *list, GList *link)
{
    *(link->prev ? &link->prev->next : &list->head) = link->next;
    *(link->next ? &link->next->prev : &list->tail) = link->prev;
    link->prev = link->next = NULL;
    list->length--;
}

/* Unlinks the first of a list that is not empty, and returns its data. */
static inline void *pf_list_take(GQueue *list)
{
    GList *first = list->head;
    pf_list_unlink(list, first);
    return first->data;
}

#endif
