package io.tocsin.alarms.views;

import io.tocsin.alarms.events.AlarmXml;
import io.tocsin.api.Registration;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.alarm.AlarmViews;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.ServerCore;
import io.tocsin.servercore.data.DatastoreSection;
import io.tocsin.servercore.schema.YangModule;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Serves module {@code tocsin-alarms}, whose {@code /alarms} has the active alarms for get and YANG-Push. */
@Component(
        service = {},
        immediate = true)
public final class AlarmSection {
    private static final String MODULE = "/META-INF/yang/tocsin-alarms.yang";

    private final List<Registration> registrations;

    /** The module is part of every start, so unlike a {@code StateProvider}'s it is not announced as a change. */
    @Activate
    public AlarmSection(@Reference ServerCore core, @Reference AlarmViews alarms) {
        QName root = new QName(AlarmEntries.NAMESPACE, "alarms");
        registrations = List.of(
                core.modules().add(YangModule.of(moduleText(), List.of(), true)),
                core.datastores()
                        .add(new DatastoreSection(
                                root,
                                Map.of("alarms/alarm", List.of("id")),
                                context -> write(alarms.of(context.view())))));
    }

    @Deactivate
    void deactivate() {
        registrations.forEach(Registration::close);
    }

    /** Returns nothing while the table is being loaded, which marks a push update as incomplete. */
    static Optional<String> write(AlarmView view) {
        if (!view.isLoaded()) {
            return Optional.empty();
        }
        XmlWriter xml = new XmlWriter().start(AlarmEntries.NAMESPACE, "alarms");
        for (Alarm alarm : view.active()) {
            AlarmXml.writeLeaves(alarm, xml.start("alarm"));
            xml.end();
        }
        return Optional.of(xml.toString());
    }

    private static String moduleText() {
        try (InputStream module = Objects.requireNonNull(AlarmSection.class.getResourceAsStream(MODULE))) {
            return new String(module.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
