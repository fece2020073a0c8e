package io.tocsin.servercore.login;

import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.text.Texts;
import java.net.SocketAddress;
import java.security.Principal;
import java.security.PublicKey;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks a JAAS realm who a user is, and the access rules whether they may come in. The cause of a refusal is logged, and
 * never told to the client. The class is thread-safe, and its methods block for as long as the realm does.
 */
public final class UserLogins {
    private static final Logger LOG = LoggerFactory.getLogger(UserLogins.class);

    private final AccessViews views;

    public UserLogins(AccessViews views) {
        this.views = views;
    }

    /**
     * Returns what the user may see, or nothing if the realm refuses them or none of their roles has an access rule.
     *
     * @param protocol how they came, for the log and for Karaf's audit, such as {@code NETCONF}
     */
    public Optional<AccessView> byPassword(
            String protocol, String realm, String user, String password, SocketAddress client) {
        return authenticate(protocol, realm, user, password, client).flatMap(roles -> admit(protocol, user, roles));
    }

    /** Works like {@link #byPassword}. The caller must check that the client holds the private key. */
    public Optional<AccessView> byKey(String protocol, String realm, String user, PublicKey key, SocketAddress client) {
        return authenticate(protocol, realm, user, key, client).flatMap(roles -> admit(protocol, user, roles));
    }

    /** Applies the access rules to a user whose name and roles are already known. */
    public Optional<AccessView> admit(String protocol, String user, Set<String> roles) {
        AccessView view = views.of(user, roles);
        if (!view.isAdmitted()) {
            LOG.info(
                    "{} login of {} is refused: none of the roles {} has an io.tocsin.access-ROLE.cfg",
                    protocol,
                    Texts.quote(user),
                    roles);
            return Optional.empty();
        }
        return Optional.of(view);
    }

    /**
     * Returns the user's roles if the realm accepts the credential, which is a password or a public key. It works while
     * the registry is stopped, and leaves the access rules to the caller.
     */
    public static Optional<Set<String>> authenticate(
            String protocol, String realm, String user, Object credential, SocketAddress client) {
        Subject subject = new Subject();
        subject.getPrincipals().add(new ClientPrincipal(protocol.toLowerCase(Locale.ROOT), String.valueOf(client)));
        try {
            new LoginContext(realm, subject, callbacks -> answer(callbacks, user, credential)).login();
        } catch (LoginException e) {
            // Clients offer each key that they have before they try a password, so a refused key is not logged.
            if (credential instanceof String) {
                LOG.info(
                        "{} login of {} from {} fails in realm {}: {}",
                        protocol,
                        Texts.quote(user),
                        client,
                        realm,
                        Texts.quote(String.valueOf(e.getMessage())));
            }
            return Optional.empty();
        }
        Set<String> roles = subject.getPrincipals(RolePrincipal.class).stream()
                .map(Principal::getName)
                .collect(Collectors.toSet());
        return Optional.of(roles);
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
