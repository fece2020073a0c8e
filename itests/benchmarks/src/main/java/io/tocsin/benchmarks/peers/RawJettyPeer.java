package io.tocsin.benchmarks.peers;

import io.tocsin.benchmarks.probe.ControlChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.Callback;

/** Shows the most that Jetty can send. It answers any request with the bytes of one file, from memory. */
public final class RawJettyPeer {
    /** The size of one write, which is Tocsin's too. */
    private static final int WRITE_SIZE = 64 << 10;

    private RawJettyPeer() {}

    /** Serves the command {@code serve FILE}, which answers with the port. */
    public static void main(String[] unused) throws Exception {
        Server server = new Server(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        try {
            ControlChannel.serve(Map.of("serve", file -> {
                server.setHandler(new Sender(Files.readAllBytes(Path.of(file))));
                server.start();
                return server.getURI().getPort();
            }));
        } finally {
            server.stop();
        }
    }

    private static final class Sender extends Handler.Abstract {
        private final byte[] body;

        Sender(byte[] body) {
            this.body = body;
        }

        @Override
        public boolean handle(Request request, Response response, Callback callback) throws IOException {
            response.getHeaders().put(HttpHeader.CONTENT_TYPE, "text/event-stream");
            for (int sent = 0; sent < body.length; sent += WRITE_SIZE) {
                Content.Sink.write(
                        response, false, ByteBuffer.wrap(body, sent, Math.min(WRITE_SIZE, body.length - sent)));
            }
            callback.succeeded();
            return true;
        }
    }
}
