package io.tocsin.http.stream;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Some bytes that wait in the queue of one stream. */
interface OutputPart {
    /** A write is no larger than this, because the JDK copies it into memory that each thread keeps. */
    int MAX_PIECE_SIZE = 128 << 10;

    /** Returns the next bytes to write, which are none at the end. */
    ByteBuffer nextPiece() throws IOException;

    long size();

    /** Gives back what the part holds. It is called once. */
    void release();
}
