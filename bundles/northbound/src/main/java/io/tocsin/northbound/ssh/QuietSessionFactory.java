package io.tocsin.northbound.ssh;

import io.tocsin.ssh.BurstSession;
import java.io.IOException;
import org.apache.sshd.common.SshException;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.server.ServerFactoryManager;
import org.apache.sshd.server.session.ServerSessionImpl;
import org.apache.sshd.server.session.SessionFactory;

/**
 * Creates SSH sessions that do not log a lost connection. SSHD warns of each one, so a health check of the port would
 * fill the log.
 */
final class QuietSessionFactory extends SessionFactory {
    QuietSessionFactory(ServerFactoryManager server) {
        super(server);
    }

    @Override
    protected ServerSessionImpl doCreateSession(IoSession socket) throws Exception {
        return new BurstSession(getServer(), socket) {
            @Override
            public void exceptionCaught(Throwable cause) {
                if (cause instanceof IOException && !(cause instanceof SshException)) {
                    log.debug("The connection from {} is lost", socket.getRemoteAddress(), cause);
                    close(true);
                } else {
                    super.exceptionCaught(cause);
                }
            }
        };
    }
}
