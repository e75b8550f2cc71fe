/* Stands between a client and its server as a forwarded connection does: it passes bytes on, and
 * loses file descriptors. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

struct relay {
    int client, server;
    pthread_t thread;
    atomic_size_t bytes_to_server;
};

/* Returns the client's socket, of the domain AF_UNIX or AF_INET. */
int relay_start(struct relay *relay, const char *server_path, int domain);
/* Waits until either side has closed. */
void relay_finish(struct relay *relay);
