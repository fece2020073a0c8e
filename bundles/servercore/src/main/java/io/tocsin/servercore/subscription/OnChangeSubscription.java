package io.tocsin.servercore.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.servercore.data.ChangeTracker;
import io.tocsin.servercore.data.DataQuery;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.memory.MemoryBudget;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.w3c.dom.Element;

/**
 * Sends what changed in its selection (RFC 8641 section 3.3). It takes a sample whenever the registry announces a
 * change, and at intervals for the rest. Changes add up while it cannot send, so a slow receiver misses none.
 */
final class OnChangeSubscription extends PushSubscription {
    private static final long MAX_PATCH_ID = 0xFFFF_FFFFL;

    private final ResettableTimer timer;
    private final ChangeTracker changes;
    private final MemoryBudget.Share memoryShare;
    private Datastores.Snapshot lastSnapshot;
    private DataQuery lastQuery;
    private Instant lastUpdate = Instant.EPOCH;
    private boolean needsSync;
    private boolean listening;
    private long patchId;

    OnChangeSubscription(PublisherContext publisher, ReceiverSession receiver, SubscriptionTerms terms) {
        super(publisher, receiver, terms);
        timer = receiver.executor().timer(scheduleWork);
        closeOnEnd(timer::cancel);
        needsSync = target().syncOnStart();
        lastQuery = query();
        lastSnapshot = snapshot(lastQuery, false);
        changes = new ChangeTracker(Datastores.select(lastQuery, lastSnapshot), lastSnapshot.shape());
        memoryShare = publisher.memory().onChangeState().newShare();
        closeOnEnd(memoryShare::release);
        reserveMemory(lastSnapshot, changes.data());
    }

    /**
     * Counts a sample against the budget of all on-change subscriptions.
     *
     * @throws RefusedException if there is no room for it
     */
    private void reserveMemory(Datastores.Snapshot snapshot, Element selected) {
        if (!memoryShare.resize(snapshot.xml().length() + changes.estimateHeap(selected))) {
            String cause = "its copy of the state does not fit in what is left of "
                    + ServerMemory.describe(publisher.memory().onChangeState().limit(), "on-change subscriptions");
            if (!isSuspended()) {
                publisher
                        .memory()
                        .shortages()
                        .add("An on-change subscription of " + receiver.name() + " was refused or suspended: " + cause);
            }
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, cause);
        }
    }

    @Override
    void check(DataQuery wanted, SubscriptionTerms newTerms, ErrorHints hints) throws RpcException {
        if (wanted.isEmpty()) {
            throw ReasonIdentity.UNCHANGING_SELECTION.refusal("an empty subtree filter never selects anything");
        }
        Element selected = Datastores.select(wanted, snapshot(wanted, false));
        if (!selected.hasChildNodes()
                && Datastores.select(wanted, snapshot(wanted, true)).hasChildNodes()) {
            throw ReasonIdentity.ON_CHANGE_UNSUPPORTED.refusal(
                    "the filter selects only counters, which are not watched for changes; subscribe to them periodically");
        }
        if (((SubscriptionTerms.OnChange) newTerms.target()).syncOnStart()) {
            checkSize(update(selected, false), ReasonIdentity.SYNC_TOO_BIG, hints);
        }
    }

    @Override
    void startSending() {
        if (!listening) {
            listening = true;
            closeOnEnd(publisher.views().onChange(scheduleWork));
            closeOnEnd(publisher.namedFilters().onChange(scheduleWork));
        }
        scheduleWork.run();
    }

    /** Performs {@code resync-subscription}. */
    void resync(RpcCall call) throws RpcException {
        if (!target().syncOnStart()) {
            throw ReasonIdentity.ON_CHANGE_SYNC_UNSUPPORTED.refusal(
                    "subscription " + id() + " has sync-on-start false");
        }
        try {
            sample();
        } catch (RefusedException e) {
            throw receiver.redact(e, terms().filterName());
        }
        checkSize(update(changes.data(), false), ReasonIdentity.SYNC_TOO_BIG, new ErrorHints(ErrorHints.RESYNC, true));
        needsSync = true;
        call.ok();
        scheduleWork.run();
    }

    @Override
    void sendDueUpdate() {
        Duration poll = publisher.settings().get().pushPoll();
        timer.set(poll);
        sample();
        Instant now = publisher.clock().instant();
        Duration damped =
                lastUpdate.isAfter(now) ? Duration.ZERO : target().dampening().minus(Duration.between(lastUpdate, now));
        if (!needsSync && damped.compareTo(Duration.ZERO) > 0) {
            timer.set(damped.compareTo(poll) < 0 ? damped : poll);
        } else if (receiver.output().hasRoom(scheduleWork) && (needsSync ? sync(now) : patch(now))) {
            changes.clear();
        }
    }

    private void sample() {
        Datastores.Snapshot latest = snapshot(query(), false);
        if (!latest.equals(lastSnapshot) || !query().equals(lastQuery)) {
            Element selected = Datastores.select(query(), latest);
            reserveMemory(latest, selected);
            changes.observe(selected, latest.shape());
            lastSnapshot = latest;
            lastQuery = query();
        }
    }

    private boolean sync(Instant now) {
        if (!send(update(changes.data(), lastSnapshot.incomplete()), ReasonIdentity.SYNC_TOO_BIG)) {
            return false;
        }
        needsSync = false;
        patchId = 0;
        lastUpdate = now;
        return true;
    }

    private boolean patch(Instant now) {
        List<ChangeTracker.Edit> edits = changes.edits().stream()
                .filter(edit -> !target().excluded().contains(edit.operation()))
                .toList();
        if (edits.isEmpty()) {
            resume();
            return true;
        }
        if (!send(changeUpdate(edits), ReasonIdentity.UPDATE_TOO_BIG)) {
            return false;
        }
        patchId = (patchId + 1) & MAX_PATCH_ID;
        lastUpdate = now;
        return true;
    }

    private byte[] changeUpdate(List<ChangeTracker.Edit> edits) {
        XmlWriter xml = notification(Namespaces.YANG_PUSH, "push-change-update")
                .start("datastore-changes")
                .start("yang-patch")
                .leaf("patch-id", patchId);
        int number = 0;
        for (ChangeTracker.Edit edit : edits) {
            xml.start("edit")
                    .leaf("edit-id", "edit" + ++number)
                    .leaf("operation", edit.operation())
                    .leaf("target", edit.target());
            edit.value().ifPresent(value -> xml.start("value").element(value).end());
            xml.end();
        }
        return finish(xml.end().end(), lastSnapshot.incomplete());
    }

    private SubscriptionTerms.OnChange target() {
        return (SubscriptionTerms.OnChange) terms().target();
    }
}
