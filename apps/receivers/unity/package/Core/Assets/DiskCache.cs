using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using System.Threading.Tasks;

namespace Sceneshare
{
    /// <summary>
    /// Assets as files named by their hashes. Any thread, and any number of programs, may use one folder.
    /// A disk that fails costs only downloads, and no file is touched that the cache did not write.
    /// </summary>
    internal sealed class DiskCache
    {
        const string Extension = ".sceneshare";
        static readonly Regex AssetName = new Regex(@"^[0-9a-f]{64}\.sceneshare\z");
        static readonly Regex PartName = new Regex(@"^[0-9a-f]{64}\.sceneshare\.[0-9a-f]{32}\z");

        readonly string folder;
        readonly long limit;
        readonly Task scan;
        readonly object gate = new object();
        // Least recently used first.
        readonly LinkedList<KeyValuePair<string, long>> sizes = new LinkedList<KeyValuePair<string, long>>();
        readonly Dictionary<string, LinkedListNode<KeyValuePair<string, long>>> byHash =
            new Dictionary<string, LinkedListNode<KeyValuePair<string, long>>>();
        long total;

        /// <summary>With no folder, nothing is kept.</summary>
        public DiskCache(string folder, long limit)
        {
            this.folder = folder;
            this.limit = limit;
            scan = Task.Run(() => Attempt(Scan));
        }

        public bool IsReady => scan.IsCompleted;

        /// <summary>The latest reason why the disk could not be used, or null.</summary>
        public string Trouble { get; private set; }

        public bool Has(string hash)
        {
            lock (gate) return byHash.ContainsKey(hash);
        }

        public string[] NewestFirst()
        {
            lock (gate) return sizes.Select(file => file.Key).Reverse().ToArray();
        }

        public void Store(Asset asset) => Attempt(() =>
        {
            string path = PathOf(asset.Hash), part = $"{path}.{Guid.NewGuid():N}";
            Directory.CreateDirectory(folder);
            try
            {
                File.WriteAllBytes(part, asset.Bytes);
                File.Delete(path);
                File.Move(part, path);
            }
            finally
            {
                File.Delete(part);
            }
            Remember(asset.Hash, asset.Bytes.Length);
        });

        /// <summary>Null when the file is gone or damaged.</summary>
        public Asset Load(string hash, bool isMesh)
        {
            if (!Has(hash)) return null;
            try
            {
                var asset = new Asset(hash, File.ReadAllBytes(PathOf(hash)), isMesh);
                Attempt(() =>
                {
                    File.SetLastWriteTimeUtc(PathOf(hash), DateTime.UtcNow);
                    Remember(hash, asset.Bytes.Length);
                });
                return asset;
            }
            catch (Exception)
            {
                lock (gate) Forget(hash);
                return null;
            }
        }

        string PathOf(string hash) => Path.Combine(folder, hash + Extension);

        void Scan()
        {
            if (!Directory.Exists(folder)) return;
            foreach (var file in new DirectoryInfo(folder).GetFiles().OrderBy(each => each.LastWriteTimeUtc))
            {
                if (AssetName.IsMatch(file.Name)) Remember(file.Name.Substring(0, 64), file.Length);
                else if (PartName.IsMatch(file.Name) && file.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-1)) file.Delete();
            }
        }

        void Remember(string hash, long size)
        {
            var evicted = new List<string>();
            lock (gate)
            {
                Forget(hash);
                byHash[hash] = sizes.AddLast(new KeyValuePair<string, long>(hash, size));
                for (total += size; total > limit && sizes.Count > 0;)
                {
                    evicted.Add(sizes.First.Value.Key);
                    Forget(sizes.First.Value.Key);
                }
            }
            foreach (string old in evicted) File.Delete(PathOf(old));
        }

        void Forget(string hash)
        {
            LinkedListNode<KeyValuePair<string, long>> node;
            if (!byHash.TryGetValue(hash, out node)) return;
            byHash.Remove(hash);
            sizes.Remove(node);
            total -= node.Value.Value;
        }

        void Attempt(Action work)
        {
            if (string.IsNullOrEmpty(folder)) return;
            try
            {
                work();
            }
            catch (Exception error)
            {
                Trouble = $"the cache in {folder} cannot be used: {error.Message}";
            }
        }
    }
}
