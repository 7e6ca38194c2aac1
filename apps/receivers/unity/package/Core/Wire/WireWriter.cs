using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;

namespace Sceneshare
{
    /// <summary>Writes one protobuf message.</summary>
    internal sealed class WireWriter
    {
        readonly List<byte> bytes = new List<byte>();

        public WireWriter Varint(int field, ulong value) => RawVarint((ulong)field << 3).RawVarint(value);

        public WireWriter Bytes(int field, byte[] value)
        {
            RawVarint((ulong)field << 3 | 2).RawVarint((ulong)value.Length);
            bytes.AddRange(value);
            return this;
        }

        public WireWriter String(int field, string value) => Bytes(field, Encoding.UTF8.GetBytes(value ?? ""));

        public WireWriter Strings(int field, IEnumerable<string> values)
        {
            foreach (string value in values) String(field, value);
            return this;
        }

        public WireWriter Double(int field, double value)
        {
            RawVarint((ulong)field << 3 | 1).bytes.AddRange(BitConverter.GetBytes(value));
            return this;
        }

        public WireWriter Doubles(int field, params double[] values) =>
            Bytes(field, values.SelectMany(value => BitConverter.GetBytes(value)).ToArray());

        public WireWriter Message(int field, WireWriter message) => Bytes(field, message.ToArray());

        public WireWriter RawVarint(ulong value)
        {
            for (; value >= 0x80; value >>= 7) bytes.Add((byte)(value & 0x7f | 0x80));
            bytes.Add((byte)value);
            return this;
        }

        public byte[] ToArray() => bytes.ToArray();
    }
}
