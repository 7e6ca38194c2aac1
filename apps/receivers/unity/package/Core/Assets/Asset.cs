using System;
using System.IO;
using System.Security.Cryptography;

namespace Sceneshare
{
    /// <summary>A mesh or an image file that matches its hash.</summary>
    internal sealed class Asset
    {
        public readonly string Hash;
        public readonly byte[] Bytes;
        /// <summary>Null for an image.</summary>
        public readonly MeshArrays Mesh;

        public Asset(string hash, byte[] bytes, bool isMesh)
        {
            using (var sha = SHA256.Create())
            {
                string actual = BitConverter.ToString(sha.ComputeHash(bytes)).Replace("-", "").ToLowerInvariant();
                if (actual != hash) throw new InvalidDataException($"the asset {hash} does not match its hash");
            }
            Hash = hash;
            Bytes = bytes;
            if (isMesh) Mesh = new MeshArrays(new WireReader(new ArraySegment<byte>(bytes)));
        }
    }
}
