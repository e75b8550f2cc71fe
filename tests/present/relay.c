/* A thread that copies between two sockets. */
#include "tests/present/relay.h"

#include "tests/support/gpu.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static bool pass_on(int from, int to, atomic_size_t *count)
{
    char bytes[65536];
    const ssize_t size = read(from, bytes, sizeof bytes);
    if (size > 0 && count)
        *count += size;
    return size > 0 && send(to, bytes, size, MSG_NOSIGNAL) == size;
}

static void *relay_main(void *argument)
{
    struct relay *relay = argument;
    struct pollfd sides[] = {{relay->client, POLLIN}, {relay->server, POLLIN}};
    while (poll(sides, 2, -1) > 0 &&
           (!sides[0].revents || pass_on(relay->client, relay->server, &relay->bytes_to_server)) &&
           (!sides[1].revents || pass_on(relay->server, relay->client, NULL)))
        continue;
    shutdown(relay->client, SHUT_RDWR);
    return NULL;
}

static void connect_over_loopback(int pair[2])
{
    struct sockaddr_in address = {AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(listener, 1), 0);
    getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    pair[0] = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(connect(pair[0], (struct sockaddr *)&address, sizeof address), 0);
    pair[1] = accept(listener, NULL, NULL);
    close(listener);
    for (int i = 0; i < 2; i++)
        setsockopt(pair[i], IPPROTO_TCP, TCP_NODELAY, &(int){true}, sizeof(int));
}

int relay_start(struct relay *relay, const char *server_path, int domain)
{
    int pair[2];
    if (domain == AF_INET)
        connect_over_loopback(pair);
    else
        assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
    struct sockaddr_un address = {AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", server_path);
    *relay = (struct relay){pair[1], socket(AF_UNIX, SOCK_STREAM, 0)};
    assert_int_equal(connect(relay->server, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(pthread_create(&relay->thread, NULL, relay_main, relay), 0);
    return pair[0];
}

void relay_finish(struct relay *relay)
{
    pthread_join(relay->thread, NULL);
    close(relay->client);
    close(relay->server);
}
