package io.tocsin.ssh;

import java.util.List;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.compression.BuiltinCompressions;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.mac.BuiltinMacs;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.session.ServerSessionImpl;
import org.apache.sshd.server.session.SessionFactory;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** All that holds of SSHD's own packets holds of bursts, for each way in which a packet can be sealed. */
@ParameterizedClass
@CsvSource({
    "aes128gcm, hmacsha256, none, 32768",
    "aes128ctr, hmacsha512, delayedZlib, 5000",
    "aes256ctr, hmacsha256etm, none, 1000000",
    "cc20p1305_openssh, hmacsha256, none, 32768"
})
class BurstSessionTest extends ChannelTest {
    @Parameter(0)
    BuiltinCiphers cipher;

    @Parameter(1)
    BuiltinMacs mac;

    @Parameter(2)
    BuiltinCompressions compression;

    @Parameter(3)
    long packetBytes;

    @Override
    void prepare(SshServer server, SshClient client) {
        server.setSessionFactory(new SessionFactory(server) {
            @Override
            protected ServerSessionImpl doCreateSession(IoSession socket) throws Exception {
                return new BurstSession(server, socket);
            }
        });
        client.setCipherFactories(List.of(cipher));
        client.setMacFactories(List.of(mac));
        client.setCompressionFactories(List.of(compression));
        CoreModuleProperties.MAX_PACKET_SIZE.set(client, packetBytes);
    }
}
