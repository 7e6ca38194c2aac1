using System.Collections.Generic;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>Marks one object of the drawing. The receiver adds it; its parts, light and camera are children.</summary>
    [AddComponentMenu("")]
    [SelectionBase]
    [DisallowMultipleComponent]
    public sealed class SceneshareObject : MonoBehaviour
    {
        [System.NonSerialized] internal Node Node;
        [System.NonSerialized] internal Folder<Transform> Folder;
        [System.NonSerialized] internal Transform LightHolder, CameraHolder;
        internal readonly List<Transform> Parts = new List<Transform>();

        /// <summary>A GUID that stays the same across restarts and re-imports.</summary>
        public string Id => Node?.Entry.Id;

        /// <summary>The drawing's own id of the object, unique within its source.</summary>
        public string ObjectId => Node?.Entry.ObjectId;

        public string Source => Node?.Entry.Source;

        /// <summary>The point that the object turns about, local to its transform.</summary>
        public Vector3 PivotPoint => Node == null ? Vector3.zero : (Node.Entry.PivotPoint - Node.Anchor).ToVector();
    }
}
