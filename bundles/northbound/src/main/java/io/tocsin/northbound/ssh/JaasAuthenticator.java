package io.tocsin.northbound.ssh;

import io.tocsin.internal.access.AccessView;
import io.tocsin.northbound.session.ClientIdentity;
import io.tocsin.servercore.login.UserLogins;
import java.net.InetSocketAddress;
import java.security.PublicKey;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.sshd.common.AttributeRepository.AttributeKey;
import org.apache.sshd.server.session.ServerSession;

/** Logs SSH clients in, and keeps what the user may see with the connection. */
final class JaasAuthenticator {
    private static final String PROTOCOL = "NETCONF";
    private static final AttributeKey<AccessView> VIEW = new AttributeKey<>();

    private final UserLogins logins;
    private final Supplier<String> realm;

    JaasAuthenticator(UserLogins logins, Supplier<String> realm) {
        this.logins = logins;
        this.realm = realm;
    }

    /** Returns the client of a connection that has logged in. */
    static ClientIdentity client(ServerSession connection) {
        return new ClientIdentity(connection.getAttribute(VIEW), (InetSocketAddress) connection.getClientAddress());
    }

    boolean byPassword(String user, String password, ServerSession connection) {
        return remember(
                logins.byPassword(PROTOCOL, realm.get(), user, password, connection.getClientAddress()), connection);
    }

    /** SSHD checks the signature afterwards, and asks again before each attempt, so the last answer is what holds. */
    boolean byKey(String user, PublicKey key, ServerSession connection) {
        return remember(logins.byKey(PROTOCOL, realm.get(), user, key, connection.getClientAddress()), connection);
    }

    private static boolean remember(Optional<AccessView> view, ServerSession connection) {
        view.ifPresent(admitted -> connection.setAttribute(VIEW, admitted));
        return view.isPresent();
    }
}
