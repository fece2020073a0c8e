package io.tocsin.shell.devices;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.ConditionPoller;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.jline.reader.EndOfFileException;
import org.jline.reader.UserInterruptException;
import org.jspecify.annotations.Nullable;

/** Implements {@code tocsin:device-add}. It leaves checking to the southbound bundle, so the rules are stated once. */
@Service
@Command(
        scope = "tocsin",
        name = "device-add",
        description = "Writes a device's configuration file, and reports how connecting to it goes.",
        detailedDescription = """
                Without --password, --password-file or --key-file, it asks for the password. A password is kept \
                in a file of its own, which only Karaf's user can read.

                tocsin:device-add --username ops edge-1 192.0.2.1
                tocsin:device-add --username ops --key-file id_ed25519 core-1 core-1.example:22
                tocsin:device-add --username ops --set backfill=1d edge-2 192.0.2.2
                tocsin:device-add --username ops --set "command=xml-mode netconf need-trailer" old-1 192.0.2.3:22""")
public final class DeviceAddCommand extends TocsinCommand {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?:\\[(.+)]|([^:]+))(?::([^:]*))?");

    @Option(name = "--username", description = "The user to log in as", required = true)
    String username = "";

    @Option(name = "--password", description = "The password; leave it out to be asked instead", censor = true)
    @Nullable
    String password;

    @Option(name = "--password-file", description = "A file on the Karaf host that holds the password")
    @Completion(FileCompleter.class)
    @Nullable
    String passwordFile;

    @Option(name = "--key-file", description = "A file on the Karaf host that holds a private SSH key")
    @Completion(FileCompleter.class)
    @Nullable
    String keyFile;

    @Option(name = "--port", description = "The device's NETCONF port", valueToShowInHelp = "830")
    @Nullable
    String port;

    @Option(
            name = "--host-key",
            description = "The device's SHA256: fingerprint; without it, the first key seen is trusted and remembered")
    @Nullable
    String hostKey;

    @Option(
            name = "--streams",
            description = "The device's streams, with commas between",
            valueToShowInHelp = "NETCONF")
    @Nullable
    String streams;

    @Option(name = "--callhome", description = "The device calls Tocsin; it needs --host-key and no host")
    boolean callHome;

    @Option(
            name = "--set",
            description = "KEY=VALUE for any other key of the file; repeat it for more",
            multiValued = true,
            valueToShowInHelp = "")
    List<String> others = List.of();

    @Argument(name = "name", description = "The device's name, which is the source of its events", required = true)
    String name = "";

    @Argument(index = 1, name = "host", description = "HOST or HOST:PORT", multiValued = true, valueToShowInHelp = "")
    List<String> hosts = List.of();

    @Override
    protected void run(NodeView caller, CommandOutput console) throws InterruptedException {
        caller.requireAdmin("add devices");
        DeviceFiles files = new DeviceFiles(node.etc());
        if (name.contains("*")) {
            throw new CommandFailedException(
                    Texts.quote(name) + " cannot be a device's name: in a list of sources, * is a wildcard");
        }
        Path file = files.configuration(name);
        Map<String, String> settings = settings();
        if (Files.exists(file)) {
            throw new CommandFailedException(
                    "device " + name + " exists; edit " + file + ", or use tocsin:device-remove first");
        }
        status(caller).ifPresent(device -> {
            throw new CommandFailedException("device " + name + " exists, and comes from " + device.origin()
                    + "; change it there, or write " + file + " to replace it");
        });
        if (passwordFile == null && keyFile == null) {
            String secret = password == null ? askForPassword(console) : password;
            settings.put("password.file", files.writePassword(name, secret));
        }
        files.write(name, settings);
        Optional<DeviceStatus> status = awaitOutcome(caller);
        if (status.isPresent()
                && status.get().state() == DeviceStatus.State.DISABLED
                && settings.keySet().stream().noneMatch("enabled"::equalsIgnoreCase)) {
            // It was an earlier device of this name that was disabled.
            caller.device(name).ifPresent(device -> DeviceSwitchCommand.setEnabled(device, true));
            status = awaitOutcome(caller);
        }
        if (status.isPresent() && status.get().state() == DeviceStatus.State.INVALID) {
            files.remove(name);
            ConditionPoller.until(() -> caller.device(name).isEmpty());
            String cause = status.get().error().orElse("").replace(file.getFileName() + ": ", "");
            throw new CommandFailedException(cause + "; the device was not added");
        }
        console.line("Wrote " + file);
        console.paragraph(status.map(this::outcome)
                .orElse("The device has not started: it needs bundle io.tocsin.southbound and the store."));
    }

    private Map<String, String> settings() {
        if (Stream.of(password, passwordFile, keyFile).filter(Objects::nonNull).count() > 1) {
            throw new CommandFailedException("give only one of --password, --password-file and --key-file");
        }
        Map<String, String> settings = address();
        settings.put("username", username);
        Optional.ofNullable(passwordFile).ifPresent(given -> settings.put("password.file", readable(given)));
        Optional.ofNullable(keyFile).ifPresent(given -> settings.put("key.file", readable(given)));
        Optional.ofNullable(hostKey).ifPresent(given -> settings.put("host.key", given));
        Optional.ofNullable(streams).ifPresent(given -> settings.put("streams", given));
        for (String setting : others) {
            String[] parts = setting.split("=", 2);
            if (parts.length < 2 || !parts[0].matches("[\\w.-]+")) {
                throw new CommandFailedException("--set takes KEY=VALUE, such as keepalive=10s");
            }
            if (parts[0].matches("(?i)password|password\\.file|key\\.file")) {
                throw new CommandFailedException(
                        "use --" + parts[0].replace('.', '-') + " rather than --set " + parts[0]);
            }
            settings.put(parts[0], parts[1]);
        }
        return settings;
    }

    private Map<String, String> address() {
        Optional<String> host = lastArgument("host", hosts);
        Map<String, String> settings = new LinkedHashMap<>();
        if (callHome) {
            if (host.isPresent() || port != null || hostKey == null) {
                throw new CommandFailedException(
                        "a device that calls home is known by --host-key, and has no host or port");
            }
            settings.put("callhome", "true");
            return settings;
        }
        String address = host.orElseThrow(
                () -> new CommandFailedException("give a name and then a host, as in edge-1 192.0.2.1"));
        Matcher parts = HOST_AND_PORT.matcher(address);
        boolean split = parts.matches();
        if (address.contains("@") || address.contains("/")) {
            throw new CommandFailedException(
                    "the host is a bare name or address, with :PORT if need be; the user goes in --username");
        }
        settings.put("host", split ? Objects.requireNonNullElse(parts.group(1), parts.group(2)) : address);
        String inline = split ? parts.group(3) : null;
        if (inline != null && port != null) {
            throw new CommandFailedException("give the port either with --port or in " + Texts.quote(address));
        }
        Optional.ofNullable(inline != null ? inline : port)
                .ifPresent(given -> settings.put("port", Long.toString(number("port", given, 1, 65_535))));
        return settings;
    }

    private String readable(String given) {
        Path file = file(given);
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw new CommandFailedException(file + " is not a file that Karaf can read");
        }
        return file.toString();
    }

    private String askForPassword(CommandOutput console) throws InterruptedException {
        if (!console.isTerminal()) {
            throw new CommandFailedException(
                    "give --password-file, --key-file or --password, as there is no terminal to ask on");
        }
        try {
            String typed = session.readLine("Password for " + Texts.printable(username + " on " + name) + ": ", '*');
            if (typed == null || typed.isEmpty()) {
                throw new CommandFailedException("no password was given; the device was not added");
            }
            return typed;
        } catch (UserInterruptException | EndOfFileException | IOException cancelled) {
            throw new InterruptedException();
        }
    }

    private Optional<DeviceStatus> awaitOutcome(NodeView caller) throws InterruptedException {
        ConditionPoller.until(
                () -> status(caller).filter(DeviceAddCommand::isSettled).isPresent());
        return status(caller);
    }

    private Optional<DeviceStatus> status(NodeView caller) {
        return caller.device(name).map(ManagedDevice::status);
    }

    private static boolean isSettled(DeviceStatus device) {
        return switch (device.state()) {
            case CONNECTING -> device.error().isPresent();
            case STANDBY -> !device.owner().isEmpty();
            default -> true;
        };
    }

    private String outcome(DeviceStatus device) {
        return switch (device.state()) {
            case SUBSCRIBED -> name + " is subscribed. tocsin:tail device/" + name + " shows its events.";
            case WAITING ->
                device.error()
                        .map(error -> name + " is waiting: " + error + ".")
                        .orElse("Waiting for " + name + " to call home.");
            case DISABLED -> name + " is disabled. tocsin:device-enable " + name + " starts it.";
            case STANDBY -> name + " is left to the cluster; tocsin:devices shows its owner.";
            default ->
                name + " is not connected yet"
                        + device.error().map(error -> ": " + error).orElse("")
                        + ". Tocsin keeps trying; tocsin:device-test " + name + " says what to do.";
        };
    }
}
