package io.tocsin.http.api;

import io.tocsin.json.JsonObject;

/** Refuses a request. The message names the cause, and is sent to the client. */
public class HttpException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public HttpException(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    public int status() {
        return status;
    }

    public String detail() {
        return String.valueOf(getMessage());
    }

    /** Returns the problem details of RFC 9457. */
    public JsonObject json() {
        return new JsonObject().put("status", status).put("detail", detail());
    }
}
