using System;
using System.IO;

namespace Sceneshare
{
    internal sealed class Welcome
    {
        public uint HeartbeatMs;
        public bool CanWrite;
    }

    internal sealed class Reply
    {
        public uint Request;
        /// <summary>Null when the request was carried out.</summary>
        public Failure Failure;

        public static Reply Read(WireReader wire)
        {
            var reply = new Reply();
            while (wire.Next())
            {
                if (wire.Field == 1) reply.Request = wire.UInt32();
                else if (wire.Field == 3) reply.Failure = Failure.Read(wire.Message());
            }
            return reply;
        }
    }

    /// <summary>Why a connection or a request failed, by the service's word or by our own.</summary>
    internal sealed class Failure
    {
        public string Message = "";
        public bool Retry;

        public static Failure Read(WireReader wire)
        {
            var failure = new Failure();
            while (wire.Next())
            {
                if (wire.Field == 2) failure.Message = wire.String();
                else if (wire.Field == 4) failure.Retry = wire.Bool();
            }
            return failure;
        }
    }

    /// <summary>Turns the messages of one socket into what they carry, joining fragments and chunks.</summary>
    internal sealed class MessageDecoder
    {
        // Both grow with the bytes that come, never by a size that a message claims.
        MemoryStream fragments = new MemoryStream();
        MemoryStream chunks;
        string chunksHash;

        /// <summary>A Welcome, Failure, Step, Asset or Reply, or null when the message completes nothing that is known.</summary>
        public object Decode(ArraySegment<byte> message) => ReadBody(new WireReader(message), false);

        object ReadBody(WireReader wire, bool joined)
        {
            object body = null;
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: body = ReadWelcome(wire.Message()); break;
                    case 2:
                        if (joined) throw new InvalidDataException("a fragment lies within fragments");
                        body = ReadFragment(wire.Message());
                        break;
                    case 3: body = Failure.Read(wire.Message()); break;
                    case 5: body = Step.Read(wire.Message()); break;
                    case 6: body = ReadChunk(wire.Message()); break;
                    case 7: body = Reply.Read(wire.Message()); break;
                }
            }
            return body;
        }

        static Welcome ReadWelcome(WireReader wire)
        {
            var welcome = new Welcome();
            while (wire.Next())
            {
                if (wire.Field == 3) welcome.HeartbeatMs = wire.UInt32();
                else if (wire.Field == 8) welcome.CanWrite = wire.Bool();
            }
            return welcome;
        }

        object ReadFragment(WireReader wire)
        {
            bool last = false;
            while (wire.Next())
            {
                if (wire.Field == 1) Append(fragments, wire.Bytes());
                else if (wire.Field == 2) last = wire.Bool();
            }
            if (!last) return null;
            var whole = new ArraySegment<byte>(fragments.GetBuffer(), 0, (int)fragments.Length);
            fragments = new MemoryStream();
            return ReadBody(new WireReader(whole), true);
        }

        Asset ReadChunk(WireReader wire)
        {
            string hash = "";
            uint type = 0, size = 0, offset = 0;
            var data = default(ArraySegment<byte>);
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: hash = wire.String(); break;
                    case 2: type = wire.UInt32(); break;
                    case 3: size = wire.UInt32(); break;
                    case 4: offset = wire.UInt32(); break;
                    case 5: data = wire.Bytes(); break;
                }
            }
            if (offset == 0)
            {
                chunks = new MemoryStream();
                chunksHash = hash;
            }
            if (hash != chunksHash || offset != chunks.Length) throw new InvalidDataException($"a chunk of {hash} is out of order");
            Append(chunks, data);
            if (chunks.Length > size) throw new InvalidDataException($"the chunks of {hash} exceed its size");
            if (chunks.Length < size) return null;

            byte[] bytes = chunks.ToArray();
            chunks = null;
            chunksHash = null;
            const uint MeshType = 1, TextureType = 2;
            return type == MeshType || type == TextureType ? new Asset(hash, bytes, type == MeshType) : null;
        }

        static void Append(MemoryStream stream, ArraySegment<byte> data)
        {
            if (data.Count > 0) stream.Write(data.Array, data.Offset, data.Count);
        }
    }
}
