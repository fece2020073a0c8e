package io.tocsin.http.server;

import io.tocsin.http.config.HttpSettings;
import io.tocsin.http.login.PasswordLogins;
import io.tocsin.http.stream.StreamResources;
import io.tocsin.query.NodeServices;
import io.tocsin.runtime.RateLimitedLog;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What all requests of a server share.
 *
 * @param workers run the handlers of routes
 * @param bodyMemory has a permit for each byte that large bodies of requests and responses may still take
 */
record ServerResources(
        HttpSettings settings,
        NodeServices node,
        PasswordLogins logins,
        Executor workers,
        StreamResources streams,
        Semaphore bodyMemory,
        RateLimitedLog log,
        AtomicLong errorResponses) {}
