package io.tocsin.shell.ssh;

import io.tocsin.api.Registration;
import io.tocsin.runtime.Deadlines;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.util.tracker.ServiceTracker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets the output of {@code ssh HOST COMMAND} arrive whole. When a command ends, Karaf starts to close the channel and at
 * once closes the connection too. If that overtakes the channel's last message, the client drops all that its reader has
 * not yet taken, and still reports success. This class holds Karaf's thread back between the two steps until the client
 * has closed the channel, which it does only after handing on all output (RFC 4254 section 5.3).
 *
 * <p>It uses reflection because the server belongs to the host's SSHD, which no bundle of Tocsin may import.
 */
@Component(service = {})
public final class SshCommandDrain {
    private static final Logger LOG = LoggerFactory.getLogger(SshCommandDrain.class);
    private static final String SERVER = "org.apache.sshd.server.SshServer";
    private static final String KARAF_COMMAND = "org.apache.karaf.shell.ssh.ShellCommand";
    private static final long POLL_MILLIS = 20;

    /** A client that is given the time to hang up first does not complain that the server has. */
    private static final Duration HANG_UP_TIMEOUT = Duration.ofSeconds(1);

    private final ServiceTracker<Object, Registration> servers;

    @Activate
    public SshCommandDrain(BundleContext context) {
        servers = new ServiceTracker<>(context, SERVER, null) {
            @Override
            public Registration addingService(ServiceReference<Object> server) {
                return install(context.getService(server));
            }

            @Override
            public void removedService(ServiceReference<Object> server, Registration installed) {
                installed.close();
                context.ungetService(server);
            }
        };
        servers.open(true);
    }

    @Deactivate
    void deactivate() {
        servers.close();
    }

    /** Wraps the server's factory of commands, until the result is closed. */
    private static Registration install(Object server) {
        try {
            Method getter = server.getClass().getMethod("getCommandFactory");
            Method setter = server.getClass().getMethod("setCommandFactory", getter.getReturnType());
            Object factory = getter.invoke(server);
            Object wrapper = proxy(getter.getReturnType(), (self, method, arguments) -> {
                Object made = forward(method, factory, arguments);
                return made != null && made.getClass().getName().equals(KARAF_COMMAND)
                        ? wrapCommand(method.getReturnType(), made, arguments[0])
                        : made;
            });
            setter.invoke(server, wrapper);
            return () -> {
                try {
                    if (getter.invoke(server) == wrapper) {
                        setter.invoke(server, factory);
                    }
                } catch (ReflectiveOperationException e) {
                    LOG.warn("Cannot give Karaf's SSH server its own factory of commands back: {}", e.toString());
                }
            };
        } catch (ReflectiveOperationException | RuntimeException e) {
            LOG.warn("This Karaf may cut off the output of ssh HOST COMMAND; use --output there: {}", e.toString());
            return () -> {};
        }
    }

    private static Object wrapCommand(Class<?> type, Object command, Object channel) {
        return proxy(type, (self, method, arguments) -> {
            if (method.getName().equals("setExitCallback")) {
                return forward(
                        method, command, new Object[] {wrapExit(method.getParameterTypes()[0], arguments[0], channel)});
            }
            return forward(method, command, arguments);
        });
    }

    private static Object wrapExit(Class<?> type, Object callback, Object channel) {
        return proxy(type, (self, method, arguments) -> {
            Object result = forward(method, callback, arguments);
            if (method.getName().equals("onExit")) {
                awaitClient(channel);
            }
            return result;
        });
    }

    /** A client that never answers is ended by Karaf's idle timeout, which closes the channel too. */
    private static void awaitClient(Object channel) {
        try {
            Object session = channel.getClass().getMethod("getSession").invoke(channel);
            while (!isClosed(channel) && !isClosed(session)) {
                TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
            }
            long deadline = Deadlines.after(HANG_UP_TIMEOUT);
            while (!isClosed(session) && !Deadlines.isPast(deadline)) {
                TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ReflectiveOperationException e) {
            LOG.warn("Cannot wait for an SSH client to read a command's output: {}", e.toString());
        }
    }

    private static boolean isClosed(Object closeable) throws ReflectiveOperationException {
        return Boolean.TRUE.equals(closeable.getClass().getMethod("isClosed").invoke(closeable));
    }

    private static Object proxy(Class<?> type, InvocationHandler handler) {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
    }

    private static @Nullable Object forward(Method method, Object target, Object @Nullable [] arguments)
            throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw Objects.requireNonNullElse(e.getCause(), e);
        }
    }
}
