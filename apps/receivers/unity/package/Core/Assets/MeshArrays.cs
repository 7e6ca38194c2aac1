using System.IO;

namespace Sceneshare
{
    /// <summary>A mesh that is safe to hand to the engine. An array that it lacks is empty.</summary>
    internal sealed class MeshArrays
    {
        public readonly float[] Positions = { }, Normals = { }, Uvs = { }, Uvs1 = { }, Tangents = { }, Colors = { };
        public readonly int[] Indices = { };

        public MeshArrays(WireReader wire)
        {
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: Positions = WireReader.Column<float>(wire.Bytes(), 4); break;
                    case 2: Normals = WireReader.Column<float>(wire.Bytes(), 4); break;
                    case 3: Uvs = WireReader.Column<float>(wire.Bytes(), 4); break;
                    case 4: Indices = WireReader.Column<int>(wire.Bytes(), 4); break;
                    case 5: Tangents = WireReader.Column<float>(wire.Bytes(), 4); break;
                    case 6: Colors = WireReader.Column<float>(wire.Bytes(), 4); break;
                    case 7: Uvs1 = WireReader.Column<float>(wire.Bytes(), 4); break;
                }
            }
            Check(Positions, 3, "positions", true);
            Check(Normals, 3, "normals", true);
            Check(Uvs, 2, "uvs", false);
            Check(Uvs1, 2, "uvs1", false);
            Check(Tangents, 4, "tangents", false);
            Check(Colors, 4, "colors", false);
            foreach (float value in Positions) WireReader.Finite(value);
            if (Indices.Length % 3 != 0) throw new InvalidDataException("a mesh ends within a triangle");
            int vertices = VertexCount;
            foreach (int index in Indices)
            {
                if (index < 0 || index >= vertices) throw new InvalidDataException("a mesh has an index beyond its vertices");
            }
        }

        public int VertexCount => Positions.Length / 3;

        void Check(float[] values, int width, string name, bool required)
        {
            if (values.Length == VertexCount * width || (values.Length == 0 && !required)) return;
            throw new InvalidDataException($"the {name} of a mesh do not match its {VertexCount} vertices");
        }
    }
}
