package io.tocsin.kafka;

import io.tocsin.internal.log.EventLog;
import io.tocsin.store.contract.EventLogContract;
import java.io.IOException;

class KafkaLogContractIT extends EventLogContract {
    private final TestTopic topic = TestTopic.fresh();
    private Node node;

    @Override
    protected EventLog open() throws IOException {
        node = Node.join(topic, "only");
        return node.log();
    }

    @Override
    protected void close() {
        node.close();
    }

    @Override
    protected void expireAll() throws IOException {
        topic.empty();
    }
}
