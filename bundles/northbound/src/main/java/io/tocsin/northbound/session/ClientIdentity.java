package io.tocsin.northbound.session;

import io.tocsin.internal.access.AccessView;
import java.net.InetSocketAddress;

/**
 * The client of a session.
 *
 * @param view what its user may see
 */
public record ClientIdentity(AccessView view, InetSocketAddress address) {
    /** Returns the address without an IPv6 zone, as YANG's {@code inet:ip-address} takes it. */
    String host() {
        return address.getAddress().getHostAddress().replaceFirst("%.*", "");
    }
}
