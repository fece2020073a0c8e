package io.tocsin.query;

import io.tocsin.config.ConfigException;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** What the access rules let one user see of the node. Every listing and the status read through one. */
public final class NodeView {
    private final NodeServices node;
    private final String user;
    private final Set<String> roles;

    NodeView(NodeServices node, String user, Set<String> roles) {
        this.node = node;
        this.user = user;
        this.roles = roles;
    }

    /** Returns the running parts themselves, to which no access rule applies. */
    public NodeServices node() {
        return node;
    }

    public boolean isAdmin() {
        return roles.contains("admin");
    }

    /** Refuses all but admins. It holds even without Karaf's command ACL, when Karaf lets everybody run everything. */
    public void requireAdmin(String action) {
        if (!isAdmin()) {
            throw new QueryException(QueryException.Reason.FORBIDDEN, "only a user with role admin may " + action);
        }
    }

    /** Refuses a user who is no admin and has no access rule. */
    public void requireAccessRule() {
        if (!isAdmin()) {
            access();
        }
    }

    /** Returns the user's view of streams and subscriptions. It is refused while the registry is not running. */
    public AccessView access() {
        return accessIfRunning().orElseThrow(this::noRegistry);
    }

    /** Says why the registry is not running, as far as the user may know. */
    public QueryException noRegistry() {
        return node.noRegistry(isAdmin());
    }

    public Optional<AccessView> accessIfRunning() {
        Optional<AccessView> access = Optional.ofNullable(node.views).map(views -> views.of(user, roles));
        if (access.isPresent() && !access.get().isAdmitted()) {
            throw new QueryException(
                    QueryException.Reason.FORBIDDEN,
                    "no role of user " + Texts.quote(user)
                            + " has an access rule; an admin gives one in etc/io.tocsin.access-ROLE.cfg");
        }
        return access;
    }

    /** Returns the devices by name. An admin needs no registry for this. */
    public List<DeviceStatus> devices() {
        Predicate<String> visible = isAdmin() ? source -> true : access()::sees;
        return node.devices().all().stream()
                .map(ManagedDevice::status)
                .filter(device -> visible.test(device.name()))
                .sorted(Comparator.comparing(DeviceStatus::name))
                .toList();
    }

    /** Returns the devices by name to an admin only, because they can be switched off. */
    public Map<String, ManagedDevice> managedDevices() {
        Map<String, ManagedDevice> byName = new TreeMap<>();
        if (isAdmin()) {
            node.devices().all().forEach(device -> byName.put(device.status().name(), device));
        }
        return byName;
    }

    /** Finds a device for an admin only, because it can be made to connect. */
    public Optional<ManagedDevice> device(String name) {
        return isAdmin() ? node.devices().find(name) : Optional.empty();
    }

    /** Returns the user's view of the alarm table. It is refused while the table or the registry is not running. */
    public AlarmView alarms() {
        AccessView access = access();
        return Optional.ofNullable(node.alarms)
                .orElseThrow(() -> node.noAlarms(isAdmin()))
                .of(access);
    }

    public Optional<AlarmView> alarmsIfRunning() {
        return Optional.ofNullable(node.alarms)
                .flatMap(alarms -> accessIfRunning().map(alarms::of));
    }

    /** Returns all NETCONF sessions to an admin, and their own to other users. */
    public List<SessionStatus> sessions() {
        return sessions(node.server().orElseThrow(() -> node.noServer(isAdmin())));
    }

    public List<SessionStatus> sessions(NetconfSessions server) {
        return server.sessions().stream()
                .filter(session -> isAdmin() || session.user().equals(user))
                .toList();
    }

    /** Returns none to a restricted user, because a filter can name devices. NETCONF hides them in the same way. */
    public List<NamedFilter> filters() {
        return access().seesEverything()
                ? Optional.ofNullable(node.filters)
                        .orElseThrow(this::noRegistry)
                        .all()
                : List.of();
    }

    /** Returns the wrong configuration files to an admin only, because a message can quote any device or filter. */
    public List<ConfigException> configProblems() {
        return isAdmin() ? node.problems() : List.of();
    }

    /** Returns what each {@link ProblemSource} reports. One that fails hides no other. */
    public List<String> reportedProblems() {
        List<String> problems = new ArrayList<>();
        for (ProblemSource source : node.problemSources) {
            try {
                problems.addAll(isAdmin() ? source.problems() : source.problemsVisibleTo(access()));
            } catch (RuntimeException e) {
                problems.add(source.getClass().getName() + " cannot report its problems" + (isAdmin() ? ": " + e : ""));
            }
        }
        return problems;
    }
}
