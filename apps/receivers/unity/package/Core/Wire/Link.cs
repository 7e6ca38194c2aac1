using System;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.IO;
using System.Net.WebSockets;
using System.Threading;

namespace Sceneshare
{
    /// <summary>One socket. It reads, decodes, checks and caches on threads of its own, so that a frame never waits.</summary>
    internal sealed class Link : IDisposable
    {
        const int LargestMessage = 256 * 1024;
        const int SilentIntervals = 3;

        readonly Uri address;
        readonly DiskCache cache;
        readonly ClientWebSocket socket = new ClientWebSocket();
        readonly BlockingCollection<byte[]> outbox = new BlockingCollection<byte[]>();
        readonly ConcurrentQueue<object> inbox = new ConcurrentQueue<object>();
        readonly Stopwatch age = Stopwatch.StartNew();
        // Until the Welcome gives the real interval: a large space takes a while to load.
        long heartbeatMs = 20000;
        long silentAtMs = 20000 * SilentIntervals;

        public Link(Uri address, byte[] hello, DiskCache cache)
        {
            this.address = address;
            this.cache = cache;
            outbox.Add(hello);
            Start(Read);
        }

        public bool IsSilent => age.ElapsedMilliseconds > Interlocked.Read(ref silentAtMs);

        public int Waiting => inbox.Count;

        /// <summary>One item for each WebSocket message, as MessageDecoder gives it. A Failure is the last.</summary>
        public bool TryTake(out object item) => inbox.TryDequeue(out item);

        public void Send(byte[] message) => outbox.Add(message);

        public void Dispose()
        {
            outbox.CompleteAdding();
            socket.Abort();
            socket.Dispose();
        }

        static void Start(ThreadStart work) => new Thread(work) { IsBackground = true, Name = "Sceneshare" }.Start();

        void Read()
        {
            string trouble = "cannot reach";
            try
            {
                socket.ConnectAsync(address, CancellationToken.None).GetAwaiter().GetResult();
                trouble = "lost the connection to";
                Start(Write);
                var decoder = new MessageDecoder();
                var buffer = new byte[LargestMessage + 1];
                object item;
                do
                {
                    item = decoder.Decode(ReadMessage(buffer));
                    if (item is Asset) cache.Store((Asset)item);
                    var welcome = item as Welcome;
                    if (welcome != null && welcome.HeartbeatMs > 0) heartbeatMs = welcome.HeartbeatMs;
                    Interlocked.Exchange(ref silentAtMs, age.ElapsedMilliseconds + heartbeatMs * SilentIntervals);
                    inbox.Enqueue(item);
                }
                while (!(item is Failure));
            }
            catch (Exception error)
            {
                if (error is InvalidDataException) trouble = "bad message from";
                inbox.Enqueue(new Failure { Message = $"{trouble} {address}: {error.GetBaseException().Message}", Retry = true });
            }
        }

        ArraySegment<byte> ReadMessage(byte[] buffer)
        {
            for (int length = 0; ;)
            {
                var room = new ArraySegment<byte>(buffer, length, buffer.Length - length);
                var piece = socket.ReceiveAsync(room, CancellationToken.None).GetAwaiter().GetResult();
                if (piece.MessageType == WebSocketMessageType.Close) throw new IOException("the socket was closed");
                if (piece.MessageType == WebSocketMessageType.Text) throw new InvalidDataException("it is text");
                length += piece.Count;
                if (length > LargestMessage) throw new InvalidDataException("it is over 256 KiB");
                if (piece.EndOfMessage) return new ArraySegment<byte>(buffer, 0, length);
            }
        }

        void Write()
        {
            try
            {
                foreach (byte[] message in outbox.GetConsumingEnumerable())
                {
                    socket.SendAsync(new ArraySegment<byte>(message), WebSocketMessageType.Binary, true, CancellationToken.None).Wait();
                }
            }
            catch (Exception)
            {
                // The reader meets the same end, and may have the service's own reason before it.
            }
        }
    }
}
