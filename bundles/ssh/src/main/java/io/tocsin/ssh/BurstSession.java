package io.tocsin.ssh;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.Channel;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.io.IoWriteFuture;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.server.ServerFactoryManager;
import org.apache.sshd.server.session.ServerSessionImpl;

/**
 * A server's session on which a {@link ChannelWriter} sends several packets with one write to the socket. SSHD alone
 * spends a system call and two futures on each packet, and in Karaf each future walks the stack to find its logger.
 */
public class BurstSession extends ServerSessionImpl {
    private static final int MAX_PACKETS = 8;

    /** More than the header, padding and MAC of a packet take. */
    private static final int PACKET_OVERHEAD = 160;

    public BurstSession(ServerFactoryManager server, IoSession socket) throws Exception {
        super(server, socket);
    }

    /**
     * Holds several packets' worth of data for one channel, but looks like one packet to SSHD. So SSHD holds it back
     * during a key exchange like any other, and passes it to {@link #doWritePacket} in the right order.
     */
    private static final class Burst extends ByteArrayBuffer {
        private final long recipient;
        private final int packetBytes;
        private final ByteBuffer data;

        Burst(long recipient, int packetBytes, ByteBuffer data) {
            super(new byte[] {SshConstants.SSH_MSG_CHANNEL_DATA});
            this.recipient = recipient;
            this.packetBytes = packetBytes;
            this.data = data;
        }
    }

    /**
     * Returns how many of {@code length} bytes one burst can take now. That is 0 if the session cannot send bursts or
     * the channel's window is used up.
     */
    static int room(Channel channel, int length) {
        if (!(channel.getSession() instanceof BurstSession)) {
            return 0;
        }
        return (int)
                Math.min(channel.getRemoteWindow().getSize(), Math.min(length, MAX_PACKETS * packetBytes(channel)));
    }

    /** Sends what there is {@link #room} for. Nothing else may be writing to the channel. */
    static IoWriteFuture send(Channel channel, ByteBuffer data) throws IOException {
        channel.getRemoteWindow().consume(data.remaining());
        return channel.writePacket(new Burst(channel.getRecipient(), packetBytes(channel), data));
    }

    private static int packetBytes(Channel channel) {
        return (int) Math.min(channel.getRemoteWindow().getPacketSize(), ChannelWriter.PACKET_BYTES);
    }

    @Override
    protected IoWriteFuture doWritePacket(Buffer buffer) throws IOException {
        if (!(buffer instanceof Burst burst)) {
            return super.doWritePacket(buffer);
        }
        encodeLock.lock();
        try {
            return getIoSession().writeBuffer(encodePackets(burst));
        } finally {
            encodeLock.unlock();
        }
    }

    @SuppressWarnings("ByteBufferBackingArray")
    private Buffer encodePackets(Burst burst) throws IOException {
        ByteBuffer data = burst.data;
        int count = 1 + data.remaining() / burst.packetBytes;
        Buffer packets = new ByteArrayBuffer(data.remaining() + count * PACKET_OVERHEAD, false);
        for (int at = data.position(); at < data.limit(); at += burst.packetBytes) {
            int length = Math.min(burst.packetBytes, data.limit() - at);
            int payload = packets.wpos() + SshConstants.SSH_PACKET_HEADER_LEN;
            packets.wpos(payload);
            packets.rpos(payload);
            packets.putByte(SshConstants.SSH_MSG_CHANNEL_DATA);
            packets.putUInt(burst.recipient);
            packets.putBytes(data.array(), data.arrayOffset() + at, length);
            // In place, as it leaves room for the header.
            encode(packets);
        }
        packets.rpos(0);
        return packets;
    }
}
