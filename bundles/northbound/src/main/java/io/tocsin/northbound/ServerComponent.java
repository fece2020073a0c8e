package io.tocsin.northbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.Settings;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.northbound.session.NetconfServer;
import io.tocsin.northbound.ssh.ServerHostKey;
import io.tocsin.northbound.ssh.SshEndpoint;
import io.tocsin.servercore.ServerCore;
import io.tocsin.servercore.config.ServerSettings;
import io.tocsin.servercore.login.UserLogins;
import io.tocsin.ssh.SshdDefaults;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Keeps the server listening as its configuration says. A new address restarts it, any other change leaves sessions
 * open, and a wrong configuration leaves the last good one in force.
 */
@Component(
        service = {NetconfSessions.class, ProblemSource.class},
        configurationPolicy = ConfigurationPolicy.IGNORE,
        immediate = true)
public final class ServerComponent implements NetconfSessions, ProblemSource {
    private final UserLogins logins;
    private final StateStore store;
    private final NetconfServer server;
    private final Registration watch;
    private volatile @Nullable ServerSettings settings;
    private volatile @Nullable SshEndpoint endpoint;

    @Activate
    public ServerComponent(@Reference ServerCore core, @Reference StateStore store, @Reference ConfigFiles files) {
        this.logins = core.logins();
        this.store = store;
        server = new NetconfServer(core, SshdDefaults.threads("tocsin-netconf"));
        watch = files.watch(ServerSettings.KIND, this::configure);
    }

    private void configure(Settings file) throws ConfigException {
        ServerSettings old = settings;
        ServerSettings next = ServerSettings.of(file);
        settings = next;
        if (old != null && (!old.host().equals(next.host()) || old.port() != next.port())) {
            stopListening();
        }
        SshEndpoint open = endpoint != null ? endpoint : listen(file.file());
        endpoint = open;
        open.setLoginTimeout(next.loginTimeout());
    }

    @Deactivate
    void deactivate() {
        watch.close();
        stopListening();
        server.close();
    }

    @Override
    public String address() {
        return Optional.ofNullable(endpoint).map(SshEndpoint::address).orElse("no address");
    }

    @Override
    public List<SessionStatus> sessions() {
        return server.sessions();
    }

    @Override
    public List<String> problems() {
        return server.problems();
    }

    @Override
    public boolean kill(long id) {
        return server.kill(id);
    }

    /** No session opens before there are settings. */
    private ServerSettings settings() {
        return Objects.requireNonNull(settings);
    }

    /** A port may be taken only for now, by a process that is still stopping. */
    private SshEndpoint listen(ConfigFile file) throws ConfigException {
        try {
            return SshEndpoint.open(server, logins, ServerHostKey.load(store), this::settings);
        } catch (Exception e) {
            String address = Texts.quote(settings().host() + ":" + settings().port());
            throw file.temporaryProblem("host, port: cannot listen on " + address + ", and will keep trying: " + e);
        }
    }

    private void stopListening() {
        server.endSessions();
        Optional.ofNullable(endpoint).ifPresent(SshEndpoint::close);
        endpoint = null;
    }
}
