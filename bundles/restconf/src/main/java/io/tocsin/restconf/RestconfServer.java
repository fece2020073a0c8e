package io.tocsin.restconf;

import io.tocsin.api.Registration;
import io.tocsin.http.api.HttpCall;
import io.tocsin.restconf.data.ApiResource;
import io.tocsin.restconf.data.DataResource;
import io.tocsin.restconf.data.ModuleResource;
import io.tocsin.restconf.data.RestconfStateSection;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.restconf.subscription.OperationResource;
import io.tocsin.restconf.subscription.ReceiverTable;
import io.tocsin.restconf.subscription.StreamResource;
import io.tocsin.servercore.ServerCore;
import io.tocsin.servercore.data.Datastores;
import java.util.List;

/** Leads each request under {@code /restconf} to its resource, for as long as one server core runs. It is thread-safe. */
final class RestconfServer implements AutoCloseable {
    private final ServerCore core;
    private final ReceiverTable receivers;
    private final DataResource data;
    private final ModuleResource modules;
    private final StreamResource streams;
    private final OperationResource operations;
    private final Registration state;

    RestconfServer(ServerCore core) {
        this.core = core;
        ServerSchema schema = new ServerSchema(core.modules());
        receivers = new ReceiverTable(core.publisher(), schema);
        data = new DataResource(core.datastores(), schema);
        modules = new ModuleResource(core.modules());
        streams = new StreamResource(core.publisher(), receivers);
        operations = new OperationResource(receivers, schema);
        state = core.datastores().add(RestconfStateSection.create());
    }

    boolean runsOn(ServerCore other) {
        return core.equals(other);
    }

    ReceiverTable receivers() {
        return receivers;
    }

    void handle(HttpCall call) {
        RestconfRequest request = new RestconfRequest(call);
        List<String> path = request.rawSegments();
        List<String> rest = path.subList(Math.min(1, path.size()), path.size());
        switch (path.isEmpty() ? "" : path.get(0)) {
            case "" -> request.serveGet(rest, 0, () -> ApiResource.root(request));
            case "yang-library-version" -> request.serveGet(rest, 0, () -> ApiResource.libraryVersion(request));
            case "data" -> request.serveGet(() -> data.get(request, Datastores.Name.OPERATIONAL, rest));
            case "ds" -> {
                Datastores.Name datastore =
                        DataResource.datastore(rest.isEmpty() ? "" : RestconfRequest.decode(rest.get(0)));
                request.serveGet(() -> data.get(request, datastore, rest.subList(1, rest.size())));
            }
            case "yang" -> request.serveGet(() -> modules.get(request, RestconfRequest.decode(rest)));
            case "operations" -> operations.serve(request, RestconfRequest.decode(rest));
            case "streams" -> request.serveGet(() -> streams.getStream(request, RestconfRequest.decode(rest)));
            case "subscriptions" -> request.serveGet(rest, 1, () -> streams.getSubscription(request, rest.get(0)));
            default -> throw request.notFound();
        }
    }

    @Override
    public void close() {
        state.close();
        receivers.close();
    }
}
