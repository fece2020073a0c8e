package io.tocsin.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds and probes TCP ports on the loopback address. */
public final class Ports {
    // These ports lie below the ephemeral range, in which an outgoing connection could take a port while its server
    // restarts.
    private static final int FIRST_PORT = 10_000;
    private static final int PORT_COUNT = 22_000;
    private static final AtomicInteger NEXT_OFFSET =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(PORT_COUNT));

    private Ports() {}

    /** Returns a port that nothing listens on, and that this method has not returned before. */
    public static int free() {
        for (int tries = 0; tries < PORT_COUNT; tries++) {
            int port = FIRST_PORT + NEXT_OFFSET.getAndIncrement() % PORT_COUNT;
            if (canBind(port)) {
                return port;
            }
        }
        throw new IllegalStateException("no free port");
    }

    public static boolean listening(int port) {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return probe.isConnected();
        } catch (IOException refused) {
            return false;
        }
    }

    private static boolean canBind(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (IOException taken) {
            return false;
        }
    }
}
