using System.Collections.Generic;
using System.Linq;

namespace Sceneshare.Conformance
{
    /// <summary>Writes down what the core hands to a stage, with positions narrowed to floats as a Transform keeps them.</summary>
    internal sealed class RecordingStage : IStage
    {
        sealed class Shown
        {
            public int Serial;
            public Entry Entry;
            public Double3 Anchor, Position;
            public Rotation Rot;
            public Folder<string[]> Folder;
        }

        readonly HashSet<Shown> nodes = new HashSet<Shown>();
        readonly Json materials = new Json(), meshes = new Json(), textures = new Json();
        readonly Folder<string[]> root = new Folder<string[]>(new string[0]);
        int serials;

        public void AddAsset(Asset asset)
        {
            if (asset.Mesh != null) meshes.Add(asset.Hash, Summarise(asset.Mesh));
            else textures.Add(asset.Hash, new Json { ["size"] = asset.Bytes.Length });
        }

        public void RemoveAsset(string hash)
        {
            meshes.Remove(hash);
            textures.Remove(hash);
        }

        public void SetMaterial(Surface material)
        {
            var values = new Json().With(material);
            // An image that comes later shows only if the core sets the material again.
            foreach (var slot in values.Where(field => field.Value is TextureSlot).ToList())
            {
                if (!textures.ContainsKey(((TextureSlot)slot.Value).Texture)) values.Remove(slot.Key);
            }
            materials[material.Id] = values;
        }

        public void RemoveMaterial(string id) => materials.Remove(id);

        public void SetNode(Node node)
        {
            var shown = (Shown)(node.View = node.View ?? new Shown { Serial = serials++ });
            nodes.Add(shown);
            var before = shown.Folder;
            shown.Folder = root.Enter(node.Entry.Path, (parent, name) => parent.Concat(new[] { name }).ToArray());
            before?.Leave(Destroy);
            shown.Entry = node.Entry;
            shown.Anchor = node.Anchor;
        }

        public void Place(Node node, Double3 position) => Put(node, position, node.Rot);

        /// <summary>Moves the object alone, as a user does.</summary>
        public void Put(Node node, Double3 position, Rotation rot)
        {
            var shown = (Shown)node.View;
            shown.Position = Narrow(position);
            shown.Rot = rot;
        }

        public void RemoveNode(Node node)
        {
            nodes.Remove((Shown)node.View);
            ((Shown)node.View).Folder.Leave(Destroy);
        }

        public Json AddTo(Json dump)
        {
            dump["entries"] = nodes.Select(Describe);
            dump["materials"] = materials;
            dump["meshes"] = meshes;
            dump["textures"] = textures;
            return dump;
        }

        /// <summary>An entry that is left in a destroyed folder then shows a wrong path.</summary>
        static void Destroy(string[] folder) => folder[0] = "destroyed";

        static Double3 Narrow(Double3 v) => new Double3((float)v.X, (float)v.Y, (float)v.Z);

        static Json Describe(Shown shown)
        {
            var entry = new Json().With(shown.Entry);
            entry.Remove("parts");
            entry["props"] = shown.Entry.Props.Values;
            entry["propDefs"] = shown.Entry.Props.Defs;
            entry["serial"] = shown.Serial;
            entry["path"] = shown.Folder.View;
            entry["pos"] = shown.Position;
            entry["rot"] = shown.Rot;
            entry["meshes"] = shown.Entry.Parts.Select(part =>
            {
                var json = new Json().With(part);
                json["pos"] = Narrow(part.Pos - shown.Anchor);
                return json;
            });
            return entry;
        }

        static Json Summarise(MeshArrays mesh)
        {
            double volume = 0;
            float[] p = mesh.Positions;
            for (int i = 0; i < mesh.Indices.Length; i += 3)
            {
                for (int axis = 0; axis < 3; axis++)
                {
                    int a = mesh.Indices[i] * 3, b = mesh.Indices[i + 1] * 3, c = mesh.Indices[i + 2] * 3;
                    int next = (axis + 1) % 3, last = (axis + 2) % 3;
                    volume += p[a + axis] * ((double)p[b + next] * p[c + last] - (double)p[b + last] * p[c + next]) / 6;
                }
            }
            return new Json
            {
                ["triangleCount"] = mesh.Indices.Length / 3,
                ["volume"] = volume,
                ["positions"] = Mean(mesh, mesh.Positions),
                ["normals"] = Mean(mesh, mesh.Normals),
                ["uvs"] = Mean(mesh, mesh.Uvs),
                ["uvs1"] = Mean(mesh, mesh.Uvs1),
                ["tangents"] = Mean(mesh, mesh.Tangents),
                ["colors"] = Mean(mesh, mesh.Colors),
            };
        }

        static double[] Mean(MeshArrays mesh, float[] values)
        {
            if (values.Length == 0) return null;
            var mean = new double[values.Length / mesh.VertexCount];
            foreach (int index in mesh.Indices)
            {
                for (int k = 0; k < mean.Length; k++) mean[k] += (double)values[index * mean.Length + k] / mesh.Indices.Length;
            }
            return mean;
        }
    }
}
