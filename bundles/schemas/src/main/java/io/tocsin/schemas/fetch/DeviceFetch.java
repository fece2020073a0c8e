package io.tocsin.schemas.fetch;

import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.schemas.store.DevicePeriod;
import io.tocsin.schemas.store.FetchResult;
import io.tocsin.schemas.store.Hashes;
import io.tocsin.schemas.store.ListedModule;
import io.tocsin.schemas.store.ModuleSet;
import io.tocsin.schemas.store.SchemaCatalog;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * Decides what to ask one connected device next, and records its answers. In order of urgency:
 *
 * <ol>
 *   <li>Which modules it has, unless its hello shows that they are as before.
 *   <li>The modules that its events need and that no device of its set has sent.
 *   <li>Its own text of the modules that its events need and that another device has sent, since two devices can hold
 *       different texts under one name and revision. That is done at once if an event does not fit.
 *   <li>The rest of the set, with pauses, if no other device is being asked for that.
 * </ol>
 *
 * <p>It sends nothing itself, and is used on the executor of its {@link FetchContext}.
 */
final class DeviceFetch {
    private static final Duration LIST_LIFETIME = Duration.ofMinutes(10);
    private static final int MAX_NAMESPACES = 1_024;
    private static final int MAX_SAMPLES = 32;

    /** One request, and what to do with its outcome. */
    interface Step {
        String request();

        void answered(Element reply) throws IOException;

        /** The device has refused the request, or has so often failed to answer it that it is given up. */
        void refused(String reason);

        /** The request is over, with whatever outcome. */
        default void ended() {}

        /** Says whether no event waits for it. */
        default boolean isBackground() {
            return false;
        }
    }

    private final FetchContext context;
    private final ConnectedDevice device;
    private final Function<ModuleSet, SetFetch> sets;
    private final String helloHash;
    private final Set<String> usedNamespaces = new LinkedHashSet<>();
    private final Set<String> contradictedNamespaces = new HashSet<>();
    private final Set<String> asked = new HashSet<>();
    private final List<EventSample> uncheckedSamples = new ArrayList<>();
    private @Nullable ModuleListReader lists;
    private @Nullable SetFetch set;
    private Instant changedSince;
    private Instant listedAt;
    private Instant confirmationDue = Instant.MAX;
    private Instant relistDue = Instant.MAX;
    private String problem = "";

    /** Starts anew for each connection. {@code listedAt} is when this node last read the device's lists. */
    DeviceFetch(FetchContext context, ConnectedDevice device, Instant listedAt, Function<ModuleSet, SetFetch> sets) {
        this.context = context;
        this.device = device;
        this.sets = sets;
        this.listedAt = listedAt;
        this.changedSince = device.since().truncatedTo(ChronoUnit.MILLIS);
        this.helloHash = Hashes.of(String.join("\n", new TreeSet<>(device.capabilities())));
        boolean trustsHello = ModuleListReader.hasLibraryId(device) || now().isBefore(listedAt.plus(LIST_LIFETIME));
        set = period().filter(period -> trustsHello && period.helloHash().equals(helloHash))
                .flatMap(period -> context.catalog().set(period.setId()))
                .map(sets)
                .orElse(null);
        lists = set == null ? new ModuleListReader(device) : null;
    }

    Instant listedAt() {
        return listedAt;
    }

    Optional<SetFetch> set() {
        return Optional.ofNullable(set);
    }

    /** Returns why nothing can be fetched from the device, or an empty text. */
    String problem() {
        return problem;
    }

    /** Returns when {@link #next} may have a step without any further news, or {@link Instant#MAX}. */
    Instant deadline() {
        return Collections.min(List.of(confirmationDue, relistDue));
    }

    void eventSeen(EventSample sample) {
        sample.namespaces().stream()
                .limit(MAX_NAMESPACES - usedNamespaces.size())
                .forEach(usedNamespaces::add);
        if (uncheckedSamples.size() < MAX_SAMPLES) {
            uncheckedSamples.add(sample);
        }
        Instant due = now().plus(context.pace().get().confirmationDelay());
        confirmationDue = Collections.min(List.of(confirmationDue, due));
        boolean unlisted =
                set != null && set.moduleOf(sample.type().getNamespaceURI()).isEmpty();
        if (lists == null && relistDue.equals(Instant.MAX) && (unlisted || sample.announcesOtherModules())) {
            relistDue = due;
            changedSince = sample.received().truncatedTo(ChronoUnit.MILLIS);
        }
    }

    /**
     * Returns the next request, if there is one now.
     *
     * @param mayFetchRest says whether this device is the one to be asked for the rest of a set
     */
    Optional<Step> next(Predicate<SetFetch> mayFetchRest) {
        if (!now().isBefore(relistDue)) {
            relistDue = Instant.MAX;
            lists = new ModuleListReader(device);
        }
        ModuleListReader reader = lists;
        if (reader != null) {
            Optional<ModuleListReader.Source> source = reader.next();
            if (source.isPresent()) {
                return Optional.of(new ListStep(reader, source.get()));
            }
            lists = null;
            listed(ModuleSet.of(reader.modules(), now()));
        }
        SetFetch current = set;
        if (current == null
                || !(device.has(ModuleListReader.MONITORING)
                        || current.moduleOf(ModuleListReader.MONITORING).isPresent())) {
            confirmationDue = Instant.MAX;
            uncheckedSamples.clear();
            return Optional.empty();
        }
        return nextForEvents(current)
                .<Step>map(module -> new ModuleStep(current, module, true))
                .or(() -> Optional.of(current)
                        .filter(mayFetchRest)
                        .flatMap(SetFetch::nextRemaining)
                        .filter(current::isFree)
                        .map(module -> new ModuleStep(current, module, false)));
    }

    private void listed(ModuleSet listed) {
        listedAt = now();
        Optional<DevicePeriod> current = period();
        boolean tellsNothingNew = listed.modules().stream()
                .allMatch(module -> context.library().local().hasBuiltIn(module.name(), module.revision())
                        && !module.namespace().equals(ModuleListReader.MONITORING));
        if (tellsNothingNew && current.isEmpty()) {
            return;
        }
        if (!SchemaCatalog.fits(listed)) {
            problem = "its list of " + listed.modules().size() + " modules is too large to be stored";
            return;
        }
        context.catalog().put(listed);
        context.catalog()
                .put(
                        device.name(),
                        current.filter(period -> period.setId().equals(listed.id()))
                                .map(period -> period.withHello(helloHash))
                                .orElseGet(() -> DevicePeriod.begin(changedSince, listed.id(), helloHash)));
        set = sets.apply(context.catalog().set(listed.id()).orElseThrow());
        if (!period().equals(current)) {
            context.onChange().run();
        }
    }

    private Optional<ListedModule> nextForEvents(SetFetch current) {
        List<ListedModule> used = modulesOf(usedNamespaces, current);
        List<ListedModule> missing = used.stream()
                .filter(module -> resultOf(module, current) == null)
                .toList();
        if (!missing.isEmpty()) {
            return missing.stream().filter(current::isFree).findFirst();
        }
        current.publishIfHolding(used);
        for (EventSample sample : uncheckedSamples) {
            if (current.moduleOf(sample.type().getNamespaceURI()).isPresent()
                    && sample.contradicts(
                            context.library().schemaOf(device.name(), sample.type(), sample.received()))) {
                contradictedNamespaces.addAll(sample.namespaces());
            }
        }
        uncheckedSamples.clear();
        List<ListedModule> contradicted = modulesOf(contradictedNamespaces, current);
        boolean due = !now().isBefore(confirmationDue);
        Optional<ListedModule> doubtful = used.stream()
                .filter(module -> !asked.contains(module.key()))
                .filter(module -> contradicted.contains(module) || needsConfirmation(module, current, due))
                .findFirst();
        if (due && doubtful.isEmpty()) {
            confirmationDue = Instant.MAX;
        }
        return doubtful;
    }

    /** A text that devices with the same modules have sent is very likely right, so it can wait until it is due. */
    private boolean needsConfirmation(ListedModule module, SetFetch current, boolean due) {
        FetchResult shared = current.resultOf(module.key());
        return shared != null
                && !hasSent(module, current)
                && (due || !shared.hasText() || shared.device().isEmpty());
    }

    /** Says whether the result that counts for this device is its own. */
    private boolean hasSent(ListedModule module, SetFetch current) {
        FetchResult shared = current.resultOf(module.key());
        return (shared != null && shared.device().equals(device.name()))
                || period().filter(period -> period.confirmed().contains(module.key())
                                || period.ownTexts().containsKey(module.key()))
                        .isPresent();
    }

    /** Returns the modules of these namespaces and, as far as their texts are known, all that they need. */
    private List<ListedModule> modulesOf(Set<String> namespaces, SetFetch current) {
        List<ListedModule> modules = new ArrayList<>();
        namespaces.forEach(namespace -> current.moduleOf(namespace).ifPresent(modules::add));
        Set<ListedModule> seen = new HashSet<>(modules);
        for (int index = 0;
                index < modules.size() && index < context.limits().get().modules();
                index++) {
            context.texts().find(resultOf(modules.get(index), current)).stream()
                    .flatMap(text -> text.dependencies().stream())
                    .map(current::moduleOf)
                    .filter(seen::add)
                    .forEach(modules::add);
        }
        return modules.subList(
                0, Math.min(modules.size(), context.limits().get().modules()));
    }

    private @Nullable FetchResult resultOf(ListedModule module, SetFetch current) {
        return period().map(period -> period.ownTexts().get(module.key()))
                .orElseGet(() -> current.resultOf(module.key()));
    }

    private Optional<DevicePeriod> period() {
        return context.catalog().currentPeriod(device.name());
    }

    private Instant now() {
        return context.clock().instant();
    }

    private record ListStep(ModuleListReader reader, ModuleListReader.Source source) implements Step {
        @Override
        public String request() {
            return source.request();
        }

        @Override
        public void answered(Element reply) {
            reader.read(source, reply);
        }

        @Override
        public void refused(String reason) {
            reader.skip(source);
        }
    }

    private final class ModuleStep implements Step {
        private final SetFetch target;
        private final ListedModule module;
        private final boolean neededByEvent;

        ModuleStep(SetFetch target, ListedModule module, boolean neededByEvent) {
            this.target = target;
            this.module = module;
            this.neededByEvent = neededByEvent;
            target.started(module);
        }

        /** The format is left out, as YANG is its default and devices disagree on how to write the identity. */
        @Override
        public String request() {
            XmlWriter xml = new XmlWriter()
                    .start(ModuleListReader.MONITORING, "get-schema")
                    .leaf("identifier", module.name());
            return (module.revision().isEmpty() ? xml : xml.leaf("version", module.revision())).toString();
        }

        @Override
        public void answered(Element reply) throws IOException {
            String text = Xml.child(reply, "data").map(Element::getTextContent).orElse("");
            FetchResult known = resultOf(module, target);
            boolean isKnown = known != null && known.hash().equals(Hashes.of(text));
            Optional<String> refusal = isKnown ? Optional.empty() : target.refusal(text.length());
            if (text.isBlank()) {
                refused("the reply has no text");
            } else if (refusal.isPresent()) {
                take(FetchResult.failure(refusal.get(), device.name()));
            } else {
                take(new FetchResult(context.catalog().texts().put(text), text.length(), "", device.name()));
            }
        }

        @Override
        public void refused(String reason) {
            take(FetchResult.failure("get-schema failed: " + reason, device.name()));
        }

        @Override
        public void ended() {
            target.ended(module);
        }

        @Override
        public boolean isBackground() {
            return !neededByEvent;
        }

        private void take(FetchResult result) {
            asked.add(module.key());
            FetchResult shared = target.resultOf(module.key());
            if (shared == null || !shared.hasText()) {
                target.add(module, result);
            } else if (result.hasText()) {
                period().ifPresent(period -> takeOwnText(period, result, shared));
            }
        }

        /** A text that differs from one that this device has sent before begins a period, so older events keep theirs. */
        private void takeOwnText(DevicePeriod period, FetchResult result, FetchResult shared) {
            boolean changed = hasSent(module, target)
                    && !period.ownTexts()
                            .getOrDefault(module.key(), shared)
                            .hash()
                            .equals(result.hash());
            DevicePeriod next =
                    period.withText(module.key(), result, result.hash().equals(shared.hash()));
            context.catalog().put(device.name(), changed ? next.startingAt(changedSince) : next);
            context.onChange().run();
        }
    }
}
