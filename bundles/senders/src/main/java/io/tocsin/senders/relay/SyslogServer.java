package io.tocsin.senders.relay;

import io.tocsin.runtime.Failures;
import io.tocsin.tls.TlsFiles;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;

/** Where a relay sends to. */
record SyslogServer(String host, int port, Optional<TlsFiles> tls, Duration timeout) {
    /** Looks the name up again, so that a server can move. */
    InetSocketAddress resolve() throws UnknownHostException {
        return new InetSocketAddress(InetAddress.getByName(host), port);
    }

    int timeoutMillis() {
        return (int) Math.min(Integer.MAX_VALUE, timeout.toMillis());
    }

    /** Explains a failure to an operator. */
    String describe(Throwable failure) {
        Throwable root = Failures.rootCause(failure);
        String cause = Objects.requireNonNullElse(root.getMessage(), root.toString());
        if (failure instanceof TimeoutException) {
            cause = "the server does not read";
        } else if (failure instanceof UnknownHostException) {
            cause = "the host is not known";
        } else if (failure instanceof PortUnreachableException) {
            cause = "nothing listens there";
        } else if (failure instanceof SSLException) {
            cause = "TLS fails: " + cause;
        }
        return host + " port " + port + ": " + cause;
    }
}
