using System;
using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Rendering;
using UnityEngine.SceneManagement;

namespace Sceneshare
{
    /// <summary>Shows the scene as GameObjects that share their meshes and materials, so the engine can instance them.</summary>
    internal sealed class UnityStage : IStage, IDisposable
    {
        readonly Pipeline pipeline = Pipeline.Current();
        readonly MeshShelf meshes = new MeshShelf();
        readonly Labels labels = new Labels();
        readonly SceneshareReceiver owner;
        readonly TextureShelf textures;
        readonly MaterialShelf materials;
        readonly Folder<Transform> folders;

        public UnityStage(SceneshareReceiver owner, string name, Action<string> warn)
        {
            this.owner = owner;
            textures = new TextureShelf(warn);
            materials = new MaterialShelf(pipeline, textures);
            // Not a child of the owner: children are copied with it, and cannot be destroyed while it is being disabled.
            var root = new GameObject(name) { layer = owner.gameObject.layer };
            SceneManager.MoveGameObjectToScene(root, owner.gameObject.scene);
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
            var folder = folders.Enter(entry.Path, NewFolder);
            // The user may have deleted it.
            if (view == null) node.View = view = Transient.Child(folder.View, "").gameObject.AddComponent<SceneshareObject>();
            else if (folder != before) view.transform.SetParent(folder.View, false);
            view.Node = node;
            view.Receiver = owner;
            view.Folder = folder;
            view.name = entry.Name;
            before?.Leave(Transient.Destroy);

            SetParts(view);
            Resize(view.Tags, entry.Tags.Count, view.transform);
            for (int i = 0; i < entry.Tags.Count; i++) labels.Show(view.Tags[i], entry.Tags[i], node.Anchor);
            if (Hold(view, ref view.LightHolder, "Light", entry.Light != null)) Optics.Show(view.LightHolder, entry.Light, pipeline, owner.lightScale);
            if (Hold(view, ref view.CameraHolder, "Camera", entry.Camera != null)) Optics.Show(view.CameraHolder, entry.Camera);
#if UNITY_EDITOR
            // A highlight would catch the clicks that are meant for what it surrounds.
            if (view.IsOverlay) UnityEditor.SceneVisibilityManager.instance.DisablePicking(view.gameObject, true);
#endif
        }

        public void Place(Node node, Double3 position)
        {
            Touched = true;
            var view = (SceneshareObject)node.View;
            if (view == null) return;
            view.transform.SetLocalPositionAndRotation(position.ToVector(), node.Rot.ToQuaternion());
            view.NotePose();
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
            labels.Dispose();
        }

        void SetParts(SceneshareObject view)
        {
            var parts = view.Node.Entry.Parts;
            Resize(view.Parts, parts.Length, view.transform);
            for (int i = 0; i < parts.Length; i++)
            {
                var (part, holder) = (parts[i], view.Parts[i]);
                holder.name = part.Name == "" ? $"Part {i + 1}" : part.Name;
                holder.SetLocalPositionAndRotation((part.Pos - view.Node.Anchor).ToVector(), part.Rot.ToQuaternion());
                holder.localScale = part.Scale.ToVector();
                Transient.Ensure<MeshFilter>(holder).sharedMesh = meshes.Get(part.Mesh);
                var renderer = Transient.Ensure<MeshRenderer>(holder);
                renderer.sharedMaterial = materials.Get(part.Material);
                if (view.IsOverlay) renderer.shadowCastingMode = ShadowCastingMode.Off;
            }
        }

        /// <summary>A folder carries no transform, so the editor may not give it one.</summary>
        static Transform NewFolder(Transform parent, string name)
        {
            var folder = Transient.Child(parent, name);
            folder.gameObject.hideFlags |= HideFlags.NotEditable;
            return folder;
        }

        static void Resize(List<Transform> holders, int count, Transform parent)
        {
            holders.RemoveAll(holder => holder == null);
            for (; holders.Count > count; holders.RemoveAt(holders.Count - 1)) Transient.Destroy(holders[holders.Count - 1]);
            while (holders.Count < count) holders.Add(Transient.Child(parent, ""));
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
