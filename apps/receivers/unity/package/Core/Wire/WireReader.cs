using System;
using System.IO;
using System.Text;

namespace Sceneshare
{
    /// <summary>Reads one protobuf message. Bytes that make no sense raise InvalidDataException.</summary>
    internal struct WireReader
    {
        const int VarintType = 0, Fixed64Type = 1, BytesType = 2, Fixed32Type = 5;

        readonly byte[] bytes;
        readonly int end;
        int at;
        int wireType;
        bool unread;

        public WireReader(ArraySegment<byte> message) : this()
        {
            bytes = message.Array;
            at = message.Offset;
            end = at + message.Count;
        }

        public int Field { get; private set; }

        public bool AtEnd => at >= end;

        /// <summary>Goes to the next field. One whose value was not read is skipped.</summary>
        public bool Next()
        {
            if (unread) Skip();
            if (AtEnd) return false;
            ulong key = RawVarint();
            if (key < 8 || key > uint.MaxValue) throw new InvalidDataException("a field has no valid number");
            Field = (int)(key >> 3);
            wireType = (int)(key & 7);
            unread = true;
            return true;
        }

        public ulong Varint()
        {
            Take(VarintType);
            return RawVarint();
        }

        public bool Bool() => Varint() != 0;

        public uint UInt32() => unchecked((uint)Varint());

        public double Double()
        {
            Take(Fixed64Type);
            return Finite(BitConverter.ToDouble(bytes, Advance(8)));
        }

        public ArraySegment<byte> Bytes()
        {
            Take(BytesType);
            ulong length = RawVarint();
            return new ArraySegment<byte>(bytes, Advance(length), (int)length);
        }

        public string String()
        {
            var text = Bytes();
            return Encoding.UTF8.GetString(bytes, text.Offset, text.Count);
        }

        public WireReader Message() => new WireReader(Bytes());

        /// <summary>A packed field of exactly this many doubles.</summary>
        public double[] Doubles(int count)
        {
            var packed = Bytes();
            if (packed.Count != count * 8) throw new InvalidDataException($"field {Field} should hold {count} numbers");
            var values = new double[count];
            for (int i = 0; i < count; i++) values[i] = Finite(BitConverter.ToDouble(bytes, packed.Offset + i * 8));
            return values;
        }

        public Double3 Double3()
        {
            var values = Doubles(3);
            return new Double3(values[0], values[1], values[2]);
        }

        public Rotation Rotation()
        {
            var values = Doubles(4);
            return new Rotation(values[0], values[1], values[2], values[3]);
        }

        /// <summary>A varint with no key, as in a packed field.</summary>
        public ulong RawVarint()
        {
            ulong value = 0;
            for (int shift = 0; shift < 70 && at < end; shift += 7)
            {
                byte next = bytes[at++];
                value |= (ulong)(next & 0x7f) << shift;
                if (next < 0x80) return value;
            }
            throw new InvalidDataException("a number has no end");
        }

        /// <summary>Copies a column of little-endian numbers, which every platform of Unity reads as they are.</summary>
        public static T[] Column<T>(ArraySegment<byte> column, int itemSize) where T : struct
        {
            if (column.Count % itemSize != 0) throw new InvalidDataException("a column ends within a number");
            var values = new T[column.Count / itemSize];
            if (values.Length > 0) Buffer.BlockCopy(column.Array, column.Offset, values, 0, column.Count);
            return values;
        }

        public static double Finite(double value)
        {
            if (value >= double.MinValue && value <= double.MaxValue) return value;
            throw new InvalidDataException("a number is not finite");
        }

        void Skip()
        {
            if (wireType == VarintType) Varint();
            else if (wireType == BytesType) Bytes();
            else if (wireType == Fixed64Type) Advance(8);
            else if (wireType == Fixed32Type) Advance(4);
            else throw new InvalidDataException($"field {Field} has the unknown wire type {wireType}");
            unread = false;
        }

        void Take(int expected)
        {
            if (wireType != expected) throw new InvalidDataException($"field {Field} has the wrong wire type");
            unread = false;
        }

        int Advance(ulong length)
        {
            if (length > (ulong)(end - at)) throw new InvalidDataException($"field {Field} is longer than its message");
            at += (int)length;
            return at - (int)length;
        }
    }
}
