package io.tocsin.shell;

import io.tocsin.config.ConfigException;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import java.security.Principal;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.security.auth.Subject;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.jaas.boot.principal.UserPrincipal;

/** The user who typed a command, and what the access rules let them see of the node. */
public final class ShellUser {
    private final NodeServices node;
    private final String name;
    private final Set<String> roles;

    private ShellUser(NodeServices node, Subject subject) {
        this.node = node;
        this.name = subject.getPrincipals(UserPrincipal.class).stream()
                .map(Principal::getName)
                .findFirst()
                .orElse("");
        this.roles = subject.getPrincipals(RolePrincipal.class).stream()
                .map(Principal::getName)
                .collect(Collectors.toUnmodifiableSet());
    }

    /** The user of this thread. Without one, a caller who has no role. */
    @SuppressWarnings("removal") // Java 17 has no other way, and Karaf's command ACLs ask in the same one.
    public static ShellUser current(NodeServices node) {
        Subject subject = Subject.getSubject(java.security.AccessController.getContext());
        return new ShellUser(node, subject == null ? new Subject() : subject);
    }

    public boolean isAdmin() {
        return roles.contains("admin");
    }

    /** Holds even where the command ACL is missing, in which case Karaf lets every user run every command. */
    public void requireAdmin(String action) {
        if (!isAdmin()) {
            throw new CommandFailedException("only a user with role admin may " + action);
        }
    }

    /** For what every user who has any access rule may see. */
    public void requireAccessRule() {
        view();
    }

    public AccessView view() {
        return viewIfRunning().orElseThrow(node::noRegistry);
    }

    public Optional<AccessView> viewIfRunning() {
        Optional<AccessView> view = node.views().map(views -> views.of(name, roles));
        if (view.isPresent() && !view.get().isAdmitted()) {
            throw new CommandFailedException("no role of user " + Texts.quote(name)
                    + " has an access rule; an admin gives one in etc/io.tocsin.access-ROLE.cfg");
        }
        return view;
    }

    /** By name. An admin needs no registry for this. */
    public List<DeviceStatus> devices() {
        Predicate<String> visible = isAdmin() ? source -> true : view()::sees;
        return node.devices.stream()
                .map(ManagedDevice::status)
                .filter(device -> visible.test(device.name()))
                .sorted(Comparator.comparing(DeviceStatus::name))
                .toList();
    }

    /** For an admin only, as a device can be made to connect. */
    public Optional<ManagedDevice> device(String deviceName) {
        return node.devices.stream()
                .filter(device -> isAdmin() && device.status().name().equals(deviceName))
                .findFirst();
    }

    /** All for an admin, and otherwise the user's own. */
    public List<SessionStatus> sessions(NetconfSessions server) {
        return server.sessions().stream()
                .filter(session -> isAdmin() || session.user().equals(name))
                .toList();
    }

    /** What other parts of Tocsin report as wrong. */
    public List<String> reportedProblems() {
        return node.problemSources.stream()
                .flatMap(source -> (isAdmin() ? source.problems() : source.problemsVisibleTo(view())).stream())
                .toList();
    }

    /** For an admin only, as a message can quote any device or filter. */
    public List<ConfigException> problems() {
        return isAdmin() ? node.problems() : List.of();
    }
}
