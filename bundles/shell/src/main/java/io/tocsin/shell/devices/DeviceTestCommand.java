package io.tocsin.shell.devices;

import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:device-test}, which prints each step of a trial connection to a device. */
@Service
@Command(
        scope = "tocsin",
        name = "device-test",
        description = "Tries a device step by step, and says which step fails and what to do.",
        detailedDescription = "The steps are connect, host key, login, hello and streams. The test uses a connection"
                + " of its own, stores no event and remembers no host key.")
public final class DeviceTestCommand extends TocsinCommand {
    private static final int LABEL_WIDTH = "FAILED  configuration  ".length();

    @Argument(name = "name", description = "A device from tocsin:devices", required = true)
    @Completion(DeviceCompleter.class)
    String name = "";

    @Override
    protected void run(NodeView caller, CommandOutput console) throws InterruptedException {
        caller.requireAdmin("test devices");
        ManagedDevice device = caller.device(name).orElseThrow(this::notRunning);
        List<String> failed = new CopyOnWriteArrayList<>();
        device.test(step -> {
            show(step, console);
            if (!step.passed()) {
                failed.add(step.step());
            }
        });
        if (!failed.isEmpty()) {
            throw new CommandFailedException(name + " fails at step " + Texts.quote(failed.get(0)));
        }
        console.line(name + " passed.");
    }

    private CommandFailedException notRunning() {
        return new CommandFailedException(
                node.configuredDevices().contains(name)
                        ? "device " + name + " is not running; it needs bundle io.tocsin.southbound and the store"
                        : "there is no device " + Texts.quote(name) + "; tocsin:devices lists them");
    }

    private static void show(DeviceTestStep step, CommandOutput console) {
        console.labelled((step.passed() ? "ok      " : "FAILED  ") + step.step(), LABEL_WIDTH, step.detail());
        if (!step.advice().isEmpty()) {
            console.labelled("        what to do", LABEL_WIDTH, step.advice());
        }
        console.flush();
    }
}
