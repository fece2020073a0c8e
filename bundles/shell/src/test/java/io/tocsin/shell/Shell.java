package io.tocsin.shell;

import io.tocsin.api.Position;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.query.NodeFixture;
import io.tocsin.query.NodeServices;
import io.tocsin.query.listing.DeviceListing;
import io.tocsin.query.listing.FilterListing;
import io.tocsin.query.listing.SessionListing;
import io.tocsin.query.listing.StreamListing;
import io.tocsin.query.listing.SubscriptionListing;
import io.tocsin.registry.EventRegistry;
import io.tocsin.shell.devices.DeviceAddCommand;
import io.tocsin.shell.devices.DeviceDisableCommand;
import io.tocsin.shell.devices.DeviceEnableCommand;
import io.tocsin.shell.devices.DeviceRemoveCommand;
import io.tocsin.shell.devices.DeviceTestCommand;
import io.tocsin.shell.events.CountCommand;
import io.tocsin.shell.events.PublishCommand;
import io.tocsin.shell.events.ReplayCommand;
import io.tocsin.shell.events.TailCommand;
import io.tocsin.shell.listings.KillCommand;
import io.tocsin.shell.listings.ListingCommands;
import io.tocsin.shell.status.StatusCommand;
import io.tocsin.store.EmbeddedLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.security.auth.Subject;
import org.apache.felix.gogo.runtime.threadio.ThreadIOImpl;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.jaas.boot.principal.UserPrincipal;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.api.console.Terminal;
import org.apache.karaf.shell.impl.action.command.ManagerImpl;
import org.apache.karaf.shell.impl.console.SessionFactoryImpl;
import org.apache.karaf.shell.support.CommandException;

/** Karaf's command processor without its ACLs, over a real registry and log. Each user has the role of their name. */
final class Shell implements AutoCloseable {
    static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");

    final Path home;
    final EmbeddedLog log;
    final EventRegistry registry;
    final NodeServices node;
    final NodeFixture parts;
    final ListingCommands listings;
    private final ThreadIOImpl streams = new ThreadIOImpl();
    private final SessionFactoryImpl sessions;
    private volatile CompletableFuture<Void> readsMayGoOn = CompletableFuture.completedFuture(null);
    private int columns;

    Shell(Path home) throws IOException {
        this(home, Clock.fixed(NOW, ZoneOffset.UTC));
    }

    Shell(Path home, Clock clock) throws IOException {
        this.home = home;
        log = EmbeddedLog.open(home.resolve("log"), clock);
        registry = new EventRegistry(stallable(log), new DefaultFilterEngine(), clock);
        parts = new NodeFixture(Files.createDirectory(home.resolve("etc")), clock);
        node = parts.node();
        parts.setLog(log);
        parts.setViews(registry);
        parts.setPublisher(registry.publisher());
        parts.setProblems(new ConfigProblems());
        streams.start();
        sessions = new SessionFactoryImpl(streams);
        sessions.register(node);
        listings = new ListingCommands(sessions, node);
        List.of(
                        new DeviceListing(),
                        new FilterListing(),
                        new SessionListing(),
                        new StreamListing(),
                        new SubscriptionListing())
                .forEach(listings::addListing);
        List.of(
                        KillCommand.class,
                        DeviceAddCommand.class,
                        DeviceDisableCommand.class,
                        DeviceEnableCommand.class,
                        DeviceRemoveCommand.class,
                        DeviceTestCommand.class,
                        CountCommand.class,
                        ReplayCommand.class,
                        TailCommand.class,
                        PublishCommand.class,
                        StatusCommand.class)
                .forEach(new ManagerImpl(sessions, sessions)::register);
    }

    static String notification(String time, String content) {
        return "<notification xmlns=\"urn:ietf:params:xml:ns:netconf:notification:1.0\"><eventTime>" + time
                + "</eventTime>" + content + "</notification>";
    }

    /** Makes later commands write to a terminal of this width. */
    Shell onTerminal(int width) {
        columns = width;
        return this;
    }

    /** Holds up every later read of the log, as a slow disk would, until the future completes. */
    void stallReads(CompletableFuture<Void> until) {
        readsMayGoOn = until;
    }

    private EventLog stallable(EventLog real) {
        return (EventLog) Proxy.newProxyInstance(
                EventLog.class.getClassLoader(), new Class<?>[] {EventLog.class}, (self, method, given) -> {
                    if (!method.getName().equals("read")) {
                        return method.invoke(real, given);
                    }
                    LogReader reader = real.read((Position) given[0], (LogSelection) given[1]);
                    return (LogReader) until -> {
                        readsMayGoOn.join();
                        return reader.next(until);
                    };
                });
    }

    void publish(String source, String xml) {
        registry.publisher().publish(source, xml).join();
    }

    void report(String file, String problem) {
        parts.problems().report(new ConfigException(file, problem));
    }

    /** Returns what {@code tocsin:COMMAND} shows an admin, errors included. */
    String run(String command) {
        return run("admin", command);
    }

    String run(String user, String command) {
        ByteArrayOutputStream shown = new ByteArrayOutputStream();
        start(user, command, shown).join();
        return shown.toString(StandardCharsets.UTF_8);
    }

    List<String> lines(String command) {
        return run(command).lines().toList();
    }

    /** Starts a command. The result fails if the command throws anything that Karaf would log with a stack trace. */
    @SuppressWarnings("removal")
    CompletableFuture<Void> start(String user, String command, OutputStream out) {
        Subject subject = new Subject();
        subject.getPrincipals().addAll(List.of(new UserPrincipal(user), new RolePrincipal(user)));
        CompletableFuture<Void> done = new CompletableFuture<>();
        PrintStream shown = new PrintStream(out, false, StandardCharsets.UTF_8);
        Runnable commandRunner = () -> {
            try {
                Subject.doAs(subject, (PrivilegedExceptionAction<Object>) () -> execute(command, shown));
                done.complete(null);
            } catch (Exception e) {
                done.completeExceptionally(e);
            }
        };
        new Thread(commandRunner).start();
        return done;
    }

    @Override
    public void close() throws IOException {
        sessions.stop();
        streams.stop();
        registry.close();
        log.close();
    }

    private Object execute(String command, PrintStream shown) throws Exception {
        Terminal terminal = stub(Terminal.class, Map.of("getWidth", columns, "getHeight", 24, "getType", "xterm"));
        Session parent = columns == 0 ? null : stub(Session.class, Map.of("getTerminal", terminal, "get", "tocsin"));
        try (Session session = sessions.create(InputStream.nullInputStream(), shown, shown, parent)) {
            session.currentDir(home);
            session.put("NO_COLOR", "");
            return session.execute("tocsin:" + command);
        } catch (CommandException e) {
            shown.println(e.getMessage());
            return null;
        }
    }

    private static <T> T stub(Class<T> type, Map<String, Object> answers) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (self, method, given) -> answers.get(method.getName())));
    }
}
