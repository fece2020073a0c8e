/*
 * Replays a stream with libnetconf2, and prints each event as JSON once libyang has validated it. The library loads the
 * server's modules as it connects, and drops every event whose module it lacks.
 *
 * Arguments: port, user, password, stream.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libyang/libyang.h>
#include <nc_client.h>

#define TIMEOUT_MILLIS 100000

/* The server was started by the same test, on loopback. */
static int accept_host_key(const char *host, ssh_session session, void *unused) {
    return 0;
}

static char *give_password(const char *user, const char *host, void *password) {
    return strdup(password);
}

static int fail(const char *what) {
    printf("failed: %s\n", what);
    return 1;
}

int main(int argc, char **argv) {
    struct lyd_node *envelope, *content;
    uint64_t id;

    /* Warnings go to the same file, and must not land inside a line. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    nc_client_init();
    nc_verbosity(NC_VERB_WARNING);
    nc_client_ssh_set_username(argv[2]);
    nc_client_ssh_set_auth_hostkey_check_clb(accept_host_key, NULL);
    nc_client_ssh_set_auth_password_clb(give_password, argv[3]);
    nc_client_ssh_set_auth_pref(NC_SSH_AUTH_PUBLICKEY, -1);
    nc_client_ssh_set_auth_pref(NC_SSH_AUTH_INTERACTIVE, -1);
    struct nc_session *session = nc_connect_ssh("127.0.0.1", atoi(argv[1]), NULL);
    if (!session) {
        return fail("connecting");
    }

    struct nc_rpc *rpc = nc_rpc_subscribe(argv[4], NULL, "2000-01-01T00:00:00Z", NULL, NC_PARAMTYPE_CONST);
    if (nc_send_rpc(session, rpc, TIMEOUT_MILLIS, &id) != NC_MSG_RPC
            || nc_recv_reply(session, rpc, id, TIMEOUT_MILLIS, &envelope, &content) != NC_MSG_REPLY) {
        return fail("subscribing");
    }

    while (nc_recv_notif(session, TIMEOUT_MILLIS, &envelope, &content) == NC_MSG_NOTIF) {
        if (!strcmp(LYD_NAME(content), "replayComplete")) {
            nc_session_free(session, NULL);
            return 0;
        }
        char *json;
        if (lyd_validate_op(content, NULL, LYD_TYPE_NOTIF_YANG, NULL) || lyd_print_mem(&json, content, LYD_JSON, LYD_PRINT_SHRINK)) {
            return fail("validating an event");
        }
        printf("event %s\n", json);
    }
    return fail("receiving an event");
}
