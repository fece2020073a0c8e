package io.tocsin.southbound.netconf;

import io.tocsin.protocol.framing.Framing;
import io.tocsin.southbound.settings.WireSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Learns from one session to the next how a device has to be spoken to. A device cannot tell us that it needs an XML
 * declaration, that it does not chunk although its hello says so, or that a request crashes its session. It only stays
 * silent or hangs up. So each session that ends without an answer makes the next one try something else, and what got
 * an answer is kept.
 *
 * <p>All sessions of a device share one instance, which is thread-safe.
 */
public final class DeviceWorkarounds {
    /** This many sessions in a row must fail before something that once worked is given up. */
    private static final int MAX_FAILURES_OF_WHAT_WORKED = 3;

    /** Discovery is worth another try after a while, because it gives the evidence that a replay is whole. */
    private static final Duration DISCOVERY_PAUSE = Duration.ofHours(1);

    /**
     * How one session writes and reads its messages.
     *
     * @param offersChunks whether our hello lists base 1.1
     */
    record WireFormat(boolean offersChunks, boolean xmlDeclaration) {}

    private final WireSettings settings;
    private WireFormat format;
    private boolean formatHasWorked;
    private int unansweredSessions;
    private int formatsTriedWithFraming;
    private int failedDiscoveries;
    private Instant discoveryResumes = Instant.MIN;
    private int lastMisframedMessage;
    private boolean ignoresChunkSizes;

    public DeviceWorkarounds(WireSettings settings) {
        this.settings = settings;
        this.format = firstFormat();
    }

    /** Returns an instance that starts with what this one has learned, and teaches it nothing. */
    public synchronized DeviceWorkarounds copy() {
        DeviceWorkarounds copy = new DeviceWorkarounds(settings);
        copy.answered(format);
        copy.ignoresChunkSizes = ignoresChunkSizes;
        return copy;
    }

    synchronized WireFormat format() {
        return format;
    }

    boolean requiresChunks() {
        return settings.framing().equals(Optional.of(Framing.CHUNKED));
    }

    synchronized boolean formatHasWorked() {
        return formatHasWorked;
    }

    synchronized boolean skipsDiscovery(Instant now) {
        return now.isBefore(discoveryResumes);
    }

    synchronized boolean ignoresChunkSizes() {
        return ignoresChunkSizes;
    }

    /** Records that the device understood a request in this format. */
    synchronized void answered(WireFormat used) {
        format = used;
        formatHasWorked = true;
        unansweredSessions = 0;
        formatsTriedWithFraming = 0;
    }

    /**
     * Records that a session ended before the device had understood any request.
     *
     * @param helloReceived whether the device's hello came; if not, the framing cannot have been the cause
     * @param listsChunks whether that hello listed base 1.1
     */
    synchronized void unanswered(WireFormat used, boolean helloReceived, boolean listsChunks) {
        if (!used.equals(format) || (formatHasWorked && ++unansweredSessions <= MAX_FAILURES_OF_WHAT_WORKED)) {
            return;
        }
        boolean offersChunks = format.offersChunks();
        if (helloReceived && ++formatsTriedWithFraming >= declarationChoices()) {
            formatsTriedWithFraming = 0;
            offersChunks ^= framingChoices(listsChunks) > 1;
        }
        format = new WireFormat(offersChunks, settings.xmlDeclaration().orElse(!format.xmlDeclaration()));
    }

    /** Records that a session got as far as asking for its subscription, so discovery did it no harm. */
    synchronized void discoverySurvived() {
        failedDiscoveries = 0;
    }

    /**
     * Records that a session ended while it waited for the answer to a discovery request. One such end may be an
     * ordinary outage. If nothing was ever answered, the format is as likely a cause, so all formats are tried first.
     */
    synchronized void discoveryFailed(boolean listsChunks, Instant now) {
        int limit = formatHasWorked
                ? MAX_FAILURES_OF_WHAT_WORKED
                : Math.max(2, declarationChoices() * framingChoices(listsChunks));
        if (++failedDiscoveries >= limit) {
            failedDiscoveries = 0;
            discoveryResumes = now.plus(DISCOVERY_PAUSE);
        }
    }

    /**
     * Records that a message did not fit its chunk sizes. A replay normally brings it again, intact. If the same message
     * is wrong twice, it always will be and would block all later events, so the sizes are no longer believed.
     */
    synchronized void misframed(int messageHash) {
        ignoresChunkSizes |= messageHash == lastMisframedMessage;
        lastMisframedMessage = messageHash;
    }

    private WireFormat firstFormat() {
        return new WireFormat(
                settings.framing().orElse(Framing.CHUNKED) == Framing.CHUNKED,
                settings.xmlDeclaration().orElse(false));
    }

    private int declarationChoices() {
        return settings.xmlDeclaration().isEmpty() ? 2 : 1;
    }

    private int framingChoices(boolean listsChunks) {
        return settings.framing().isEmpty() && listsChunks ? 2 : 1;
    }
}
