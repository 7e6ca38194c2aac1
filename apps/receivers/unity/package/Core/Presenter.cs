using System;
using System.Diagnostics;
using System.Linq;

namespace Sceneshare
{
    /// <summary>Brings a stage up to date with the scene, one piece at a time.</summary>
    internal sealed class Presenter
    {
        readonly SceneState scene;
        readonly AssetLedger assets;
        readonly IStage stage;
        readonly Action<Exception> report;
        readonly Func<bool> move, change, addAsset, release;
        Double3 origin;

        public Presenter(SceneState scene, AssetLedger assets, IStage stage, Action<Exception> report)
        {
            this.scene = scene;
            this.assets = assets;
            this.stage = stage;
            this.report = report;
            move = Move;
            change = Change;
            addAsset = AddAsset;
            release = Release;
        }

        public Double3 Origin
        {
            get { return origin; }
            set
            {
                if ((value - origin).Length == 0) return;
                origin = value;
                foreach (var node in scene.Nodes.Values) scene.MarkMoved(node);
            }
        }

        /// <summary>
        /// Works until a Stopwatch timestamp. Each kind of work has a share of the time and gets at least one turn,
        /// so that none starves. Nothing is released within a step, which may yet come to use it.
        /// </summary>
        public void Present(long deadline, bool withinStep)
        {
            Work(move, deadline, 2);
            Work(change, deadline, 2);
            Work(addAsset, deadline, 1);
            Work(change, deadline, 1);
            Work(move, deadline, 1);
            if (!withinStep && scene.ChangedNodes.Count + scene.ChangedMaterials.Count == 0) Work(release, deadline, 1);
        }

        void Work(Func<bool> next, long deadline, int shares)
        {
            long now = Stopwatch.GetTimestamp(), end = now + (deadline - now) / shares;
            do
            {
                try
                {
                    if (!next()) return;
                }
                catch (Exception error)
                {
                    report(error);
                }
            }
            while (Stopwatch.GetTimestamp() < end);
        }

        bool Move()
        {
            // A move costs little more than a look at the clock.
            for (int i = 0; i < 32 && scene.MovedNodes.Count > 0; i++)
            {
                var node = scene.MovedNodes.Dequeue();
                node.Moved = false;
                if (node.View != null && !node.Changed && !node.Removed) Place(node);
            }
            return scene.MovedNodes.Count > 0;
        }

        void Place(Node node)
        {
            if (node.Holds == 0) stage.Place(node, node.Place(origin));
        }

        bool Change()
        {
            if (scene.ChangedMaterials.Count > 0)
            {
                Surface material;
                if (scene.Materials.TryGetValue(scene.ChangedMaterials.Dequeue(), out material)) stage.SetMaterial(material);
                return true;
            }
            if (scene.ChangedNodes.Count == 0) return false;
            var node = scene.ChangedNodes.Dequeue();
            node.Changed = false;
            if (!node.Removed)
            {
                stage.SetNode(node);
                Place(node);
            }
            else if (node.View != null)
            {
                stage.RemoveNode(node);
            }
            return true;
        }

        bool AddAsset()
        {
            assets.Load();
            var asset = assets.TakeArrived();
            if (asset == null) return false;
            stage.AddAsset(asset);
            if (asset.Mesh != null) return true;
            foreach (var material in scene.Materials.Values)
            {
                if (material.Images.Contains(asset.Hash)) scene.ChangedMaterials.Enqueue(material.Id);
            }
            return true;
        }

        bool Release()
        {
            if (scene.RemovedMaterials.Count > 0)
            {
                string id = scene.RemovedMaterials.Dequeue();
                if (!scene.Materials.ContainsKey(id)) stage.RemoveMaterial(id);
                return true;
            }
            string hash = assets.TakeUnused();
            if (hash != null) stage.RemoveAsset(hash);
            return hash != null;
        }
    }
}
