package io.tocsin.shell.listings;

import io.tocsin.query.NodeServices;
import io.tocsin.query.listing.Listing;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.karaf.shell.api.console.Command;
import org.apache.karaf.shell.api.console.SessionFactory;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Gives each {@link Listing} service a command, for as long as the service is registered. */
@Component(service = {})
public final class ListingCommands {
    private final SessionFactory shell;
    private final NodeServices node;
    private final Map<Listing<?>, Command> commands = new ConcurrentHashMap<>();

    @Activate
    public ListingCommands(@Reference SessionFactory shell, @Reference NodeServices node) {
        this.shell = shell;
        this.node = node;
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    public void addListing(Listing<?> listing) {
        Command command = new ListingCommand(listing, node);
        commands.put(listing, command);
        shell.getRegistry().register(command);
    }

    public void removeListing(Listing<?> listing) {
        Command command = commands.remove(listing);
        if (command != null) {
            shell.getRegistry().unregister(command);
        }
    }
}
