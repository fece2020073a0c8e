package io.tocsin.servercore.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.SerialExecutor;
import java.util.Optional;

/**
 * One NETCONF session or one RESTCONF event stream, as its subscriptions see it. All that they do runs on its executor, except passing on events.
 *
 * @param name for listings
 * @param endSession ends the session
 * @param onSubscriptionEnd tells the session that one of its subscriptions has ended
 * @param restconf empty for a NETCONF session
 */
public record ReceiverSession(
        String name,
        AccessView view,
        ReceiverOutput output,
        SerialExecutor executor,
        Runnable endSession,
        Runnable onSubscriptionEnd,
        Optional<RestconfBinding> restconf) {
    /** Returns the identity of RFC 8639 for the encoding of its notifications. */
    String encoding() {
        return restconf.filter(RestconfBinding::json).isPresent()
                ? SubscriptionTerms.ENCODE_JSON
                : SubscriptionTerms.ENCODE_XML;
    }

    /** Hides the cause of a refusal where it would quote a named filter that the user may not read. */
    RefusedException redact(RefusedException refusal, Optional<String> filterName) {
        if (filterName.isEmpty()
                || view.seesEverything()
                || refusal.reason() != RefusedException.Reason.INVALID_FILTER) {
            return refusal;
        }
        return new RefusedException(
                refusal.reason(),
                "filter " + Texts.quote(filterName.get()) + " cannot be used here; an admin can see why");
    }
}
