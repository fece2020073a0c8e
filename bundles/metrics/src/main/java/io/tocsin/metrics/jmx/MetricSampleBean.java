package io.tocsin.metrics.jmx;

import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;
import javax.management.ReflectionException;

/** A read-only MBean for the latest sample of one thing. The metric {@code lag_seconds} becomes LagSeconds. */
final class MetricSampleBean implements DynamicMBean {
    private static final String EVENTS = "events";

    private record Value(String name, Object value, String help) {}

    private record Latest(MetricSample sample, Instant time, double eventsPerSecond) {}

    private volatile Latest latest;

    MetricSampleBean(MetricSample sample, Instant time) {
        latest = new Latest(sample, time, 0);
    }

    /** Returns a name such as {@code io.tocsin:type=Device,name=edge-1}, with quotes only where they are needed. */
    static ObjectName nameOf(MetricSample sample) throws MalformedObjectNameException {
        String member = sample.labels().values().stream()
                .findFirst()
                .map(Texts::printable)
                .map(name -> name.chars().anyMatch(c -> ",=:\"*?\\".indexOf(c) >= 0) ? ObjectName.quote(name) : name)
                .map(name -> ",name=" + name)
                .orElse("");
        return new ObjectName("io.tocsin:type=" + camelCase(sample.kind()) + member);
    }

    void update(MetricSample sample, Instant time) {
        Latest before = latest;
        long earlier = events(before.sample()).orElse(0L);
        long now = events(sample).orElse(0L);
        long millis = Math.max(1, Duration.between(before.time(), time).toMillis());
        // A counter that went down has started again.
        latest = new Latest(sample, time, (now >= earlier ? now - earlier : now) * 1000.0 / millis);
    }

    @Override
    public Object getAttribute(String name) throws AttributeNotFoundException {
        return values().stream()
                .filter(value -> value.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new AttributeNotFoundException(name))
                .value();
    }

    @Override
    public AttributeList getAttributes(String[] names) {
        List<Value> values = values();
        AttributeList found = new AttributeList();
        for (String name : names) {
            values.stream()
                    .filter(value -> value.name().equals(name))
                    .forEach(value -> found.add(new Attribute(name, value.value())));
        }
        return found;
    }

    @Override
    public MBeanInfo getMBeanInfo() {
        MBeanAttributeInfo[] attributes = values().stream()
                .map(value -> new MBeanAttributeInfo(
                        value.name(), value.value().getClass().getName(), value.help(), true, false, false))
                .toArray(MBeanAttributeInfo[]::new);
        String description = "Metrics of a Tocsin " + latest.sample().kind();
        return new MBeanInfo(MetricSampleBean.class.getName(), description, attributes, null, null, null);
    }

    @Override
    public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
        throw new AttributeNotFoundException(attribute.getName() + " cannot be set");
    }

    @Override
    public AttributeList setAttributes(AttributeList attributes) {
        return new AttributeList();
    }

    @Override
    public Object invoke(String operation, Object[] arguments, String[] signature) throws ReflectionException {
        throw new ReflectionException(new NoSuchMethodException(operation));
    }

    private List<Value> values() {
        Latest current = latest;
        MetricSample sample = current.sample();
        List<Value> values = new ArrayList<>();
        sample.labels()
                .forEach((label, text) ->
                        values.add(new Value(camelCase(label), Texts.printable(text), "Its " + label + ".")));
        sample.values()
                .forEach((metric, value) -> values.add(new Value(
                        camelCase(metric.name()),
                        value instanceof String text ? Texts.printable(text) : value,
                        metric.help())));
        if (events(sample).isPresent()) {
            values.add(new Value("EventsPerSecond", current.eventsPerSecond(), "How fast Events grew lately."));
        }
        return values;
    }

    private static Optional<Long> events(MetricSample sample) {
        return sample.values().entrySet().stream()
                .filter(value -> value.getKey().name().equals(EVENTS))
                .map(value -> (Long) value.getValue())
                .findFirst();
    }

    private static String camelCase(String snakeCase) {
        return Arrays.stream(snakeCase.split("_", -1))
                .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
                .collect(Collectors.joining());
    }
}
