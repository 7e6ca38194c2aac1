using System.Collections.Generic;

namespace Sceneshare
{
    /// <summary>The ClientMessages of a renderer.</summary>
    internal static class Requests
    {
        public static byte[] Hello(ReceiverOptions options, Position resume, IEnumerable<string> have)
        {
            var hello = new WireWriter()
                .String(2, options.Space)
                .String(3, options.Token)
                .String(4, options.Client)
                .String(6, "unity");
            if (resume != null)
            {
                hello.Message(8, new WireWriter().String(1, resume.Epoch).Varint(2, resume.Revision).Varint(3, resume.Sequence));
            }
            return Body(1, hello.Strings(9, have));
        }

        public static byte[] Ack(ulong messages) => Body(3, new WireWriter().Varint(1, messages));

        public static byte[] Drop(string hash) => Body(4, new WireWriter().String(1, hash));

        static byte[] Body(int field, WireWriter body) => new WireWriter().Message(field, body).ToArray();
    }
}
