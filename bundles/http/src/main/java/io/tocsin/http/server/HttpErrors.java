package io.tocsin.http.server;

import io.tocsin.api.RefusedException;
import io.tocsin.config.UnitParser;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.query.QueryException;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;

/** Gives each failure its status. */
final class HttpErrors {
    private HttpErrors() {}

    /** Returns what to tell the client, or nothing if the failure is Tocsin's own fault. */
    static Optional<HttpException> expected(Throwable failure) {
        String detail = String.valueOf(failure.getMessage());
        if (failure instanceof CompletionException && failure.getCause() != null) {
            return expected(failure.getCause());
        } else if (failure instanceof HttpException error) {
            return Optional.of(error);
        } else if (failure instanceof QueryException query) {
            return Optional.of(new HttpException(status(query.reason()), detail));
        } else if (failure instanceof RefusedException refusal) {
            return Optional.of(new HttpException(status(refusal.reason()), detail));
        }
        return Optional.empty();
    }

    /** Answers what Jetty refuses before any route is known. Its own answer would be HTML. */
    static boolean respondForJetty(Request request, Response response, Callback callback, HttpSettings settings) {
        int status = response.getStatus();
        String limit = UnitParser.formatSize(settings.maxHeaderSize()) + ", the limit header.size";
        String detail = switch (status) {
            case 414 -> "the URL is longer than " + limit;
            case 431 -> "the URL and the headers are larger than " + limit;
            case 400 -> "the request is malformed: " + request.getAttribute(ErrorHandler.ERROR_MESSAGE);
            default -> HttpStatus.getMessage(status);
        };
        CrossSiteGuard.addHeaders(response);
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, "application/problem+json");
        Content.Sink.write(response, true, new HttpException(status, detail).json() + "\n", callback);
        return true;
    }

    private static int status(QueryException.Reason reason) {
        return switch (reason) {
            case FORBIDDEN -> 403;
            case UNAVAILABLE -> 503;
            default -> 400;
        };
    }

    private static int status(RefusedException.Reason reason) {
        return switch (reason) {
            case NO_SUCH_STREAM -> 404;
            case NAME_TAKEN -> 409;
            case UNAVAILABLE -> 503;
            default -> 400;
        };
    }
}
