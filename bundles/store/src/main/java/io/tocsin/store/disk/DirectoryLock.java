package io.tocsin.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Ensures that only one log uses a directory. The operating system releases the lock when the process ends, even after
 * a crash.
 */
public final class DirectoryLock implements Closeable {
    /**
     * The directories that this process has locked. Closing any channel to a file drops the process's POSIX lock on it,
     * so a second channel must never be opened.
     */
    private static final Set<Path> LOCKED_DIRECTORIES = ConcurrentHashMap.newKeySet();

    private final Path directory;
    private final FileChannel channel;

    private DirectoryLock(Path directory, FileChannel channel) {
        this.directory = directory;
        this.channel = channel;
    }

    /** Locks a directory, and creates it first if it does not exist. */
    public static DirectoryLock acquire(Path directory) throws IOException {
        PrivateFiles.createDirectory(directory);
        Path realPath = directory.toRealPath();
        if (!LOCKED_DIRECTORIES.add(realPath)) {
            throw new IOException(directory + " is in use in this process");
        }
        try {
            return new DirectoryLock(realPath, lock(realPath));
        } catch (IOException | RuntimeException e) {
            LOCKED_DIRECTORIES.remove(realPath);
            throw e;
        }
    }

    private static FileChannel lock(Path directory) throws IOException {
        FileChannel channel =
                FileChannel.open(directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw new IOException(directory + " is locked by another process");
            }
            return channel;
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    @Override
    public void close() throws IOException {
        try {
            channel.close();
        } finally {
            LOCKED_DIRECTORIES.remove(directory);
        }
    }
}
