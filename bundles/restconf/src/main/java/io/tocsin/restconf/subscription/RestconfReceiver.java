package io.tocsin.restconf.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.internal.text.Texts;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.runtime.Failures;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.subscription.ReceiverSession;
import io.tocsin.servercore.subscription.RestconfBinding;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one subscription and the event stream that carries it. It ends when either of them does. Its state is touched only
 * by tasks of its own serial executor.
 */
abstract class RestconfReceiver {
    /** What a request does to the subscription. */
    interface Task {
        void run() throws RpcException;
    }

    private static final Logger LOG = LoggerFactory.getLogger(RestconfReceiver.class);

    /** A busy receiver must not keep a thread from the others. */
    private static final int TASKS_PER_TURN = 1;

    final ReceiverTable table;
    final SerialExecutor executor;
    final EventStreamOutput output;
    final ReceiverSession session;
    final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    RestconfReceiver(
            ReceiverTable table, RestconfRequest request, Encoding encoding, Optional<RestconfBinding> binding) {
        this.table = table;
        executor = new SerialExecutor(table.threads, table.threads, TASKS_PER_TURN, this::failed);
        output = new EventStreamOutput(encoding, table.schema, executor);
        InetSocketAddress client = request.call().remoteAddress();
        session = new ReceiverSession(
                "restconf " + client.getHostString() + ":" + client.getPort(),
                request.view(),
                output,
                executor,
                () -> abort("its subscription has failed, or Tocsin is stopping"),
                executor.signal(this::endIfUnsubscribed),
                binding);
    }

    /** Returns the id of its subscription, if that is open. Any thread may call it. */
    abstract List<Long> ids();

    /** Ends its subscription without a notification. */
    abstract void unsubscribe();

    /**
     * Runs a task on the executor, and then either {@code onSuccess} or the call's error response. A receiver that is left
     * without a subscription has ended by then.
     */
    final void run(HttpCall call, Task task, Runnable onSuccess) {
        executor.executeHere(() -> {
            try {
                try {
                    task.run();
                } finally {
                    endIfUnsubscribed();
                }
                onSuccess.run();
            } catch (RpcException e) {
                call.fail(RestconfException.of(e));
            } catch (RefusedException e) {
                call.fail(RestconfException.of(e));
            } catch (HttpException e) {
                call.fail(e);
            } catch (RuntimeException | Error e) {
                call.fail(e);
                throw e;
            }
        });
    }

    /**
     * Responds with the event stream. When its client leaves, the subscription ends: what was on its way is then lost, so a
     * second stream could not continue it.
     */
    final void attach(HttpCall call) {
        output.attach(call.openEventStream());
        call.onClose(() -> executor.execute(this::end));
    }

    /** Ends the subscription and completes the stream. */
    final void end() {
        if (!ended.isDone()) {
            try {
                unsubscribe();
                output.end();
            } finally {
                table.remove(this);
                ended.complete(true);
            }
        }
    }

    /** Ends the subscription and cuts the stream. */
    final void abort(String cause) {
        if (!ended.isDone()) {
            output.abort(cause);
            end();
        }
    }

    private void endIfUnsubscribed() {
        if (ids().isEmpty()) {
            end();
        }
    }

    private void failed(Throwable cause) {
        try {
            table.failures.add("A RESTCONF subscription was ended after an unexpected error: "
                    + Texts.quote(Failures.rootCause(cause).toString()));
            LOG.error("A RESTCONF subscription is ended after an unexpected error", cause);
        } finally {
            abort("an unexpected error");
        }
    }
}
