package io.tocsin.harness;

import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Lists the TCP sockets that a process holds, by reading Linux's {@code /proc}. */
public final class Sockets {
    // These are 127.0.0.1, its IPv6 mapping and ::1, as the kernel of a little-endian machine prints them.
    private static final Set<String> LOOPBACK =
            Set.of("0100007F", "0000000000000000FFFF00000100007F", "00000000000000000000000001000000");
    private static final String LISTEN = "0A";

    /** One TCP socket. A listening socket has the remote port 0. */
    public record Tcp(boolean loopback, int localPort, int remotePort, boolean listening) {}

    private Sockets() {}

    public static List<Tcp> of(long pid) {
        Path process = Path.of("/proc", Long.toString(pid));
        return Io.get("could not read " + process, () -> {
            Set<String> descriptorTargets = new HashSet<>();
            try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
                descriptors.map(Sockets::target).forEach(descriptorTargets::add);
            }
            List<Tcp> sockets = new ArrayList<>();
            for (String name : List.of("net/tcp", "net/tcp6")) {
                Path table = process.resolve(name);
                for (String line : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
                    String[] fields = line.trim().split("\\s+", -1);
                    if (descriptorTargets.contains("socket:[" + fields[9] + "]")) {
                        boolean loopback = LOOPBACK.contains(fields[1].substring(0, fields[1].indexOf(':')));
                        sockets.add(new Tcp(loopback, port(fields[1]), port(fields[2]), fields[3].equals(LISTEN)));
                    }
                }
            }
            return sockets;
        });
    }

    private static String target(Path descriptor) {
        return Io.get("could not read " + descriptor, () -> {
            try {
                return Files.readSymbolicLink(descriptor).toString();
            } catch (NoSuchFileException closedMeanwhile) {
                return "";
            }
        });
    }

    private static int port(String address) {
        return Integer.parseInt(address.substring(address.indexOf(':') + 1), 16);
    }
}
