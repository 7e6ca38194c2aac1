using System;
using UnityEngine;
using UnityEngine.SceneManagement;

namespace Sceneshare
{
    /// <summary>Shows the scene as GameObjects that share their meshes and materials, so the engine can instance them.</summary>
    internal sealed class UnityStage : IStage, IDisposable
    {
        readonly Pipeline pipeline = Pipeline.Current();
        readonly MeshShelf meshes = new MeshShelf();
        readonly TextureShelf textures;
        readonly MaterialShelf materials;
        readonly Folder<Transform> folders;
        readonly float lightScale;

        public UnityStage(GameObject owner, string name, float lightScale, Action<string> warn)
        {
            this.lightScale = lightScale;
            textures = new TextureShelf(warn);
            materials = new MaterialShelf(pipeline, textures);
            // Not a child of the owner: children are copied with it, and cannot be destroyed while it is being disabled.
            var root = new GameObject(name) { layer = owner.layer };
            SceneManager.MoveGameObjectToScene(root, owner.scene);
            folders = new Folder<Transform>(Transient.Mark(root).transform);
        }

        public Transform Root => folders.View;

        /// <summary>Whether anything has changed since this was last cleared.</summary>
        public bool Touched { get; set; }

        public void AddAsset(Asset asset)
        {
            Touched = true;
            if (asset.Mesh != null) meshes.Fill(asset.Hash, asset.Mesh);
            else textures.AddImage(asset.Hash, asset.Bytes);
        }

        public void RemoveAsset(string hash)
        {
            meshes.Remove(hash);
            textures.RemoveImage(hash);
        }

        public void SetMaterial(Surface material)
        {
            Touched = true;
            materials.Set(material);
        }

        public void RemoveMaterial(string id) => materials.Remove(id);

        public void SetNode(Node node)
        {
            var entry = node.Entry;
            var view = (SceneshareObject)node.View;
            var before = view?.Folder;
            var folder = folders.Enter(entry.Path, Transient.Child);
            // The user may have deleted it.
            if (view == null) node.View = view = Transient.Child(folder.View, "").gameObject.AddComponent<SceneshareObject>();
            else if (folder != before) view.transform.SetParent(folder.View, false);
            view.Node = node;
            view.Folder = folder;
            view.name = entry.Name;
            before?.Leave(Transient.Destroy);

            SetParts(view);
            if (Hold(view, ref view.LightHolder, "Light", entry.Light != null)) Optics.Show(view.LightHolder, entry.Light, pipeline, lightScale);
            if (Hold(view, ref view.CameraHolder, "Camera", entry.Camera != null)) Optics.Show(view.CameraHolder, entry.Camera);
        }

        public void Place(Node node, Double3 position)
        {
            Touched = true;
            var view = (SceneshareObject)node.View;
            if (view != null) view.transform.SetLocalPositionAndRotation(position.ToVector(), node.Rot.ToQuaternion());
        }

        public void RemoveNode(Node node)
        {
            Touched = true;
            var view = (SceneshareObject)node.View;
            if (view != null) Transient.Destroy(view.gameObject);
            view.Folder.Leave(Transient.Destroy);
        }

        public void Dispose()
        {
            Transient.Destroy(Root);
            materials.Dispose();
            meshes.Dispose();
        }

        void SetParts(SceneshareObject view)
        {
            var parts = view.Node.Entry.Parts;
            var holders = view.Parts;
            holders.RemoveAll(holder => holder == null);
            for (; holders.Count > parts.Length; holders.RemoveAt(holders.Count - 1)) Transient.Destroy(holders[holders.Count - 1]);
            while (holders.Count < parts.Length) holders.Add(Transient.Child(view.transform, ""));
            for (int i = 0; i < parts.Length; i++)
            {
                var (part, holder) = (parts[i], holders[i]);
                holder.name = part.Name == "" ? $"Part {i + 1}" : part.Name;
                holder.SetLocalPositionAndRotation((part.Pos - view.Node.Anchor).ToVector(), part.Rot.ToQuaternion());
                holder.localScale = part.Scale.ToVector();
                Transient.Ensure<MeshFilter>(holder).sharedMesh = meshes.Get(part.Mesh);
                Transient.Ensure<MeshRenderer>(holder).sharedMaterial = materials.Get(part.Material);
            }
        }

        /// <summary>Makes or destroys a child at the entry's origin, and answers whether it is there.</summary>
        static bool Hold(SceneshareObject view, ref Transform holder, string name, bool wanted)
        {
            if (!wanted) Transient.Destroy(holder);
            else if (holder == null) holder = Transient.Child(view.transform, name);
            if (wanted) holder.localPosition = -view.Node.Anchor.ToVector();
            return wanted;
        }
    }
}
