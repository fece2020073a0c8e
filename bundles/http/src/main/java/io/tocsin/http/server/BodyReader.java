package io.tocsin.http.server;

import io.tocsin.config.UnitParser;
import io.tocsin.http.api.HttpException;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.IntConsumer;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.BufferUtil;

/** Collects the body of a request as it arrives, with no thread waiting for it. */
final class BodyReader implements Runnable {
    private final Request request;
    private final int maxSize;
    private final String limitName;
    private final IntConsumer reserve;
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private final CompletableFuture<byte[]> result = new CompletableFuture<>();

    private BodyReader(Request request, int maxSize, String limitName, IntConsumer reserve) {
        this.request = request;
        this.maxSize = maxSize;
        this.limitName = limitName;
        this.reserve = reserve;
    }

    /** {@code reserve} is told of each piece before it is kept, and throws if there is no memory for it. */
    static CompletableFuture<byte[]> read(Request request, int maxSize, String limitName, IntConsumer reserve) {
        BodyReader reader = new BodyReader(request, maxSize, limitName, reserve);
        reader.run();
        return reader.result;
    }

    @Override
    public void run() {
        try {
            checkSize(request.getLength());
            for (Content.Chunk chunk = request.read(); chunk != null; chunk = request.read()) {
                add(chunk);
                if (chunk.isLast()) {
                    result.complete(body.toByteArray());
                    return;
                }
            }
            request.demand(this);
        } catch (RuntimeException | Error e) {
            result.completeExceptionally(e);
        }
    }

    private void add(Content.Chunk chunk) {
        if (Content.Chunk.isFailure(chunk)) {
            throw chunk.getFailure() instanceof TimeoutException
                    ? new HttpException(408, "the body did not arrive within the limit request.timeout")
                    : new HttpException(400, "the body is cut off or wrongly chunked");
        }
        try {
            checkSize((long) body.size() + chunk.remaining());
            reserve.accept(chunk.remaining());
            body.writeBytes(BufferUtil.toArray(chunk.getByteBuffer()));
        } finally {
            chunk.release();
        }
    }

    private void checkSize(long size) {
        if (size > maxSize) {
            throw new HttpException(
                    413, "the body is larger than " + UnitParser.formatSize(maxSize) + ", " + limitName);
        }
    }
}
