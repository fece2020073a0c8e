package io.tocsin.store.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;

/** Creates, replaces and syncs files. On POSIX file systems only their owner can read them. */
public final class PrivateFiles {
    private PrivateFiles() {}

    /** Creates a directory and its parents, unless it exists. */
    public static void createDirectory(Path directory) throws IOException {
        if (Files.isDirectory(directory)) {
            return;
        }
        if (isPosix(directory)) {
            Files.createDirectories(
                    directory, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        } else {
            Files.createDirectories(directory);
        }
        syncDirectoryOf(directory);
    }

    /**
     * Replaces a file's content atomically. Calls for the same file must not overlap.
     *
     * @param durable whether it must be on the disk when this returns
     */
    public static void replace(Path file, ByteBuffer content, boolean durable) throws IOException {
        // An interrupt would close the channel, and a thread that is told to stop still has its state to save.
        boolean interrupted = Thread.interrupted();
        try {
            replace(file, channel -> {
                while (content.hasRemaining()) {
                    channel.write(content);
                }
                if (durable) {
                    channel.force(true);
                }
            });
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        if (durable) {
            syncDirectoryOf(file);
        }
    }

    /** Writes the content of a new file. */
    public interface ContentWriter {
        void writeTo(FileChannel channel) throws IOException;
    }

    /** Writes a temporary file and renames it. The caller syncs the content and the directory if it needs to. */
    public static void replace(Path file, ContentWriter content) throws IOException {
        Path temporary = file.resolveSibling(file.getFileName() + ".tmp");
        try {
            try (FileChannel channel = FileChannel.open(
                    temporary,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.WRITE)) {
                if (isPosix(temporary)) {
                    Files.setPosixFilePermissions(temporary, PosixFilePermissions.fromString("rw-------"));
                }
                content.writeTo(channel);
            }
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            try {
                Files.deleteIfExists(temporary);
            } catch (IOException also) {
                e.addSuppressed(also);
            }
            throw withFileName(file, e);
        }
    }

    /** Makes a file's content durable, whoever wrote it. */
    public static void sync(Path file) throws IOException {
        force(file, StandardOpenOption.WRITE);
    }

    /** Makes the creation, renaming or deletion of a file durable. Only POSIX systems allow and need this. */
    public static void syncDirectoryOf(Path file) throws IOException {
        Path directory = file.toAbsolutePath().getParent();
        if (directory != null && isPosix(directory)) {
            force(directory, StandardOpenOption.READ);
        }
    }

    private static void force(Path path, StandardOpenOption mode) throws IOException {
        // An interrupt would close the channel, and a thread that is told to stop still has its state to save.
        boolean interrupted = Thread.interrupted();
        try (FileChannel channel = FileChannel.open(path, mode)) {
            channel.force(true);
        } catch (IOException e) {
            throw withFileName(path, e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Wraps a failure so that its message names the file, which the JDK leaves out for reads, writes and syncs. */
    public static IOException withFileName(Path file, IOException cause) {
        String message = describe(cause);
        return new IOException(message.contains(file.toString()) ? message : file + ": " + message, cause);
    }

    /**
     * Describes a failure and its causes for an operator. The JDK expresses some causes only through the exception's
     * class.
     */
    public static String describe(Throwable e) {
        if (e instanceof AccessDeniedException) {
            return e.getMessage() + ": permission denied";
        }
        if (e instanceof NoSuchFileException) {
            return e.getMessage() + ": no such file or directory";
        }
        if (e instanceof FileAlreadyExistsException) {
            return e.getMessage() + ": not a directory";
        }
        String message = e instanceof IOException && e.getMessage() != null ? e.getMessage() : e.toString();
        Throwable cause = e.getCause();
        if (cause == null || (cause.getMessage() != null && message.contains(cause.getMessage()))) {
            return message;
        }
        String reason = describe(cause);
        return message.contains(reason) ? message : message + ": " + reason;
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
