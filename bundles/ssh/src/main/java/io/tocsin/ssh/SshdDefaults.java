package io.tocsin.ssh;

import io.tocsin.runtime.Threads;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.common.NamedFactory;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.cipher.Cipher;
import org.apache.sshd.common.helpers.AbstractFactoryManager;
import org.apache.sshd.common.io.nio2.Nio2ServiceFactoryFactory;
import org.apache.sshd.common.util.threads.SshThreadPoolExecutor;

/** Settings that every use of Apache MINA SSHD needs. */
public final class SshdDefaults {
    private SshdDefaults() {}

    /** The ciphers of today, fastest first: AES-GCM carries five times what SSHD's default, ChaCha20, does. */
    public static List<NamedFactory<Cipher>> ciphers() {
        return List.of(
                BuiltinCiphers.aes128gcm,
                BuiltinCiphers.aes256gcm,
                BuiltinCiphers.aes128ctr,
                BuiltinCiphers.aes192ctr,
                BuiltinCiphers.aes256ctr,
                BuiltinCiphers.cc20p1305_openssh);
    }

    /**
     * Gives a client or server, before it starts, I/O threads that are named {@code name-N} and have SSHD's class
     * loader. They end when it closes.
     */
    public static void useThreads(AbstractFactoryManager manager, String name, int count) {
        ThreadFactory threads = threads(name);
        manager.setIoServiceFactoryFactory(new Nio2ServiceFactoryFactory(() ->
                new SshThreadPoolExecutor(count, count, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), threads)));
    }

    /** Makes daemon threads that are named {@code name-N} and may call SSHD. */
    public static ThreadFactory threads(String name) {
        return Threads.factory(name, BuiltinCiphers.class);
    }

    /** SSHD finds its parts through the context class loader, which in OSGi is whatever the last caller left. */
    public static <T> T withClassLoader(Callable<T> work) throws Exception {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(BuiltinCiphers.class.getClassLoader());
        try {
            return work.call();
        } finally {
            thread.setContextClassLoader(before);
        }
    }
}
