package io.tocsin.harness;

import io.tocsin.ssh.SshdDefaults;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Set;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelExec;
import org.apache.sshd.client.channel.ClientChannelEvent;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.core.CoreModuleProperties;

/** Logs in to the harness's own servers on the loopback address. */
public final class Ssh {
    private static final SshClient CLIENT = client();

    private Ssh() {}

    /** Opens a connection without logging in. */
    public static ClientSession connect(int port, String user) throws IOException {
        return CLIENT.connect(user, Karaf.HOST, port).verify(Wait.TIMEOUT).getSession();
    }

    public static ClientSession login(int port, String user) throws IOException {
        ClientSession session = connect(port, user);
        try {
            session.addPasswordIdentity(Karaf.PASSWORD);
            session.auth().verify(Wait.TIMEOUT);
            return session;
        } catch (IOException e) {
            session.close(true);
            throw e;
        }
    }

    /** Runs one command and returns what it prints. Karaf closes the connection after each command. */
    static String execute(int port, String user, String command) throws IOException {
        try (ClientSession session = login(port, user)) {
            // This window never needs adjusting. An adjustment that crosses the close would cut long output short.
            CoreModuleProperties.WINDOW_SIZE.set(session, (long) Integer.MAX_VALUE);
            ChannelExec channel = session.createExecChannel(command);
            ByteArrayOutputStream output = new ByteArrayOutputStream();
            channel.setOut(output);
            channel.setErr(output);
            channel.open().verify(Wait.TIMEOUT);
            if (channel.waitFor(Set.of(ClientChannelEvent.CLOSED), Wait.TIMEOUT).contains(ClientChannelEvent.TIMEOUT)) {
                throw new IOException("no end after " + output.toString(StandardCharsets.UTF_8));
            }
            return output.toString(StandardCharsets.UTF_8);
        }
    }

    private static SshClient client() {
        SshClient client = SshClient.setUpDefaultClient();
        client.setCipherFactories(SshdDefaults.ciphers());
        client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        // Each Karaf makes its host key as it starts.
        client.setServerKeyVerifier((session, address, key) -> true);
        CoreModuleProperties.IDLE_TIMEOUT.set(client, Duration.ZERO);
        // Despite its name, this also bounds a read from a channel.
        CoreModuleProperties.WINDOW_TIMEOUT.set(client, Wait.TIMEOUT);
        client.start();
        return client;
    }
}
