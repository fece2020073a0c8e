package io.tocsin.northbound.ssh;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.sshd.common.channel.Channel;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;

/**
 * Answers SSH requests of an unknown name with a failure, as RFC 4254 sections 4 and 5.4 say, and logs nothing. Clients
 * send such requests as keepalives, under any name they like, and SSHD would log a warning for each.
 */
final class UnknownRequests {
    private UnknownRequests() {}

    /** Sets up the server's global requests, and its only type of channel, {@code session}. */
    static void declineQuietly(SshServer server) {
        List<RequestHandler<ConnectionService>> handlers = new ArrayList<>(server.getGlobalRequestHandlers());
        handlers.add((connection, name, wantsReply, data) -> RequestHandler.Result.ReplyFailure);
        server.setGlobalRequestHandlers(handlers);
        server.setChannelFactories(List.of(new ChannelSessionFactory() {
            @Override
            public Channel createChannel(Session connection) {
                return new QuietChannel();
            }
        }));
    }

    static final class QuietChannel extends ChannelSession {
        @Override
        protected RequestHandler.Result handleInternalRequest(String name, boolean wantsReply, Buffer data)
                throws IOException {
            RequestHandler.Result result = super.handleInternalRequest(name, wantsReply, data);
            return result == RequestHandler.Result.Unsupported ? RequestHandler.Result.ReplyFailure : result;
        }
    }
}
