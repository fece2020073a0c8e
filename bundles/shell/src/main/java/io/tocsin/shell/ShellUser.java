package io.tocsin.shell;

import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeView;
import java.security.Principal;
import java.util.Objects;
import java.util.stream.Collectors;
import javax.security.auth.Subject;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.jaas.boot.principal.UserPrincipal;

/** Finds out who typed a command. */
final class ShellUser {
    private ShellUser() {}

    /** Returns what the user of this thread may see. A thread without a user has no role. */
    @SuppressWarnings("removal") // Java 17 has no other way, and Karaf's command ACLs ask in the same one.
    static NodeView view(NodeServices node) {
        Subject subject = Objects.requireNonNullElseGet(
                Subject.getSubject(java.security.AccessController.getContext()), Subject::new);
        String name = subject.getPrincipals(UserPrincipal.class).stream()
                .map(Principal::getName)
                .findFirst()
                .orElse("");
        return node.viewOf(
                name,
                subject.getPrincipals(RolePrincipal.class).stream()
                        .map(Principal::getName)
                        .collect(Collectors.toSet()));
    }
}
