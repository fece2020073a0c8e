package io.tocsin.inventory;

import io.tocsin.inventory.source.InventorySource;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads an inventory's source again and again, on a thread of its own, so that a slow source delays no other. */
final class InventoryReader implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(InventoryReader.class);
    private static final Duration FIRST_READ_TIMEOUT = Duration.ofSeconds(10);

    private final Inventory inventory;
    private final InventorySource source;
    private final DeviceDefaults defaults;
    private final Runnable onChange;
    private final CountDownLatch firstRead = new CountDownLatch(1);
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread thread;

    InventoryReader(Inventory inventory, InventorySource source, DeviceDefaults defaults, Runnable onChange) {
        this.inventory = inventory;
        this.source = source;
        this.defaults = defaults;
        this.onChange = onChange;
        thread = Threads.create(
                "tocsin-inventory-" + inventory.file().name(), InventoryReader.class, this::readUntilClosed);
    }

    /** Starts, and waits a while for the first read, so that rows which were edited meanwhile never run as they were. */
    void start() {
        thread.start();
        try {
            if (!firstRead.await(FIRST_READ_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                synchronized (this) {
                    if (firstRead.getCount() > 0) {
                        inventory.fail(defaults, source.location() + " is still being read");
                    }
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Once this returns the inventory is not changed any more, even if the thread is stuck in a read. */
    @Override
    public void close() {
        synchronized (this) {
            closed.countDown();
        }
        thread.interrupt();
    }

    private void readUntilClosed() {
        try (source) {
            do {
                read();
            } while (!closed.await(source.interval().toMillis(), TimeUnit.MILLISECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void read() {
        try {
            source.read().ifPresent(contents -> update(() -> inventory.accept(defaults, contents, source.location())));
        } catch (IOException e) {
            update(() -> inventory.fail(defaults, String.valueOf(e.getMessage())));
        } catch (RuntimeException | OutOfMemoryError e) {
            // The exception's own message could quote a secret.
            String cause = source.location() + " could not be read because of a "
                    + e.getClass().getName();
            update(() -> {
                boolean isNew = inventory.fail(defaults, cause);
                if (isNew) {
                    LOG.error("Could not read inventory {}", inventory.file().fileName(), e);
                }
                return isNew;
            });
        }
    }

    private synchronized void update(BooleanSupplier change) {
        if (closed.getCount() > 0 && change.getAsBoolean()) {
            onChange.run();
        }
        firstRead.countDown();
    }
}
