package io.tocsin.northbound.ssh;

import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.text.Texts;
import io.tocsin.northbound.session.ClientIdentity;
import java.net.InetSocketAddress;
import java.security.Principal;
import java.security.PublicKey;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.security.auth.Subject;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.NameCallback;
import javax.security.auth.callback.PasswordCallback;
import javax.security.auth.callback.UnsupportedCallbackException;
import javax.security.auth.login.LoginContext;
import javax.security.auth.login.LoginException;
import org.apache.karaf.jaas.boot.principal.ClientPrincipal;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.jaas.modules.publickey.PublickeyCallback;
import org.apache.sshd.common.AttributeRepository.AttributeKey;
import org.apache.sshd.server.session.ServerSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks a JAAS realm who a user is, and the access rules whether they may come in. */
final class JaasAuthenticator {
    private static final Logger LOG = LoggerFactory.getLogger(JaasAuthenticator.class);
    private static final AttributeKey<AccessView> VIEW = new AttributeKey<>();

    private final AccessViews views;
    private final Supplier<String> realm;

    JaasAuthenticator(AccessViews views, Supplier<String> realm) {
        this.views = views;
        this.realm = realm;
    }

    /** Returns the client of a connection that has logged in. */
    static ClientIdentity client(ServerSession connection) {
        return new ClientIdentity(connection.getAttribute(VIEW), (InetSocketAddress) connection.getClientAddress());
    }

    boolean byPassword(String user, String password, ServerSession connection) {
        return login(user, password, connection);
    }

    /** SSHD checks the signature afterwards, and asks again before each attempt, so the last answer is what holds. */
    boolean byKey(String user, PublicKey key, ServerSession connection) {
        return login(user, key, connection);
    }

    private boolean login(String user, Object credential, ServerSession connection) {
        Subject subject = new Subject();
        subject.getPrincipals().add(new ClientPrincipal("netconf", String.valueOf(connection.getClientAddress())));
        try {
            new LoginContext(realm.get(), subject, callbacks -> answer(callbacks, user, credential)).login();
        } catch (LoginException e) {
            // Clients offer each key that they have before they try a password, so a refused key is not logged.
            if (credential instanceof String) {
                LOG.info(
                        "NETCONF login of {} from {} fails in realm {}: {}",
                        Texts.quote(user),
                        connection.getClientAddress(),
                        realm.get(),
                        Texts.quote(String.valueOf(e.getMessage())));
            }
            return false;
        }
        Set<String> roles = subject.getPrincipals(RolePrincipal.class).stream()
                .map(Principal::getName)
                .collect(Collectors.toSet());
        AccessView view = views.of(user, roles);
        if (!view.isAdmitted()) {
            LOG.info(
                    "NETCONF login of {} is refused: none of the roles {} has an io.tocsin.access-ROLE.cfg",
                    Texts.quote(user),
                    roles);
            return false;
        }
        connection.setAttribute(VIEW, view);
        return true;
    }

    private static void answer(Callback[] callbacks, String user, Object credential)
            throws UnsupportedCallbackException {
        for (Callback callback : callbacks) {
            if (callback instanceof NameCallback name) {
                name.setName(user);
            } else if (callback instanceof PasswordCallback asked && credential instanceof String password) {
                asked.setPassword(password.toCharArray());
            } else if (callback instanceof PublickeyCallback asked && credential instanceof PublicKey key) {
                asked.setPublicKey(key);
            } else {
                throw new UnsupportedCallbackException(callback);
            }
        }
    }
}
