package io.tocsin.northbound.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.server.SshServer;
import org.junit.jupiter.api.Test;

/** SSHD logs a warning exactly when every handler calls a request unsupported. */
class UnknownRequestsTest {
    @Test
    void aKeepaliveOfAnyNameIsDeclinedRatherThanUnsupported() throws Exception {
        SshServer server = SshServer.setUpDefaultServer();
        UnknownRequests.declineQuietly(server);

        List<RequestHandler<ConnectionService>> handlers = server.getGlobalRequestHandlers();
        assertThat(handlers.get(handlers.size() - 1).process(null, "ping@example.net", true, new ByteArrayBuffer()))
                .isEqualTo(RequestHandler.Result.ReplyFailure);
        var channel = (UnknownRequests.QuietChannel)
                server.getChannelFactories().get(0).createChannel(null);
        assertThat(channel.handleInternalRequest("ping@example.net", true, new ByteArrayBuffer()))
                .isEqualTo(RequestHandler.Result.ReplyFailure);
    }
}
