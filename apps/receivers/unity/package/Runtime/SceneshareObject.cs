using System.Collections.Generic;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>Marks one object of the drawing. The receiver adds it; its parts, tags, light and camera are children.</summary>
    [AddComponentMenu("")]
    [SelectionBase]
    [DisallowMultipleComponent]
    public sealed class SceneshareObject : MonoBehaviour
    {
        [System.NonSerialized] internal Node Node;
        [System.NonSerialized] internal Folder<Transform> Folder;
        [System.NonSerialized] internal Transform LightHolder, CameraHolder;
        [System.NonSerialized] internal SceneshareReceiver Receiver;
        internal readonly List<Transform> Parts = new List<Transform>(), Tags = new List<Transform>();
        [System.NonSerialized] Vector3 knownPosition;
        [System.NonSerialized] Quaternion knownRotation;

        /// <summary>A GUID that stays the same across restarts and re-imports.</summary>
        public string Id => Node?.Entry.Id;

        /// <summary>The drawing's own id of the object, unique within its source.</summary>
        public string ObjectId => Node?.Entry.ObjectId;

        public string Source => Node?.Entry.Source;

        /// <summary>The point that the object turns about, local to its transform.</summary>
        public Vector3 PivotPoint => Node == null ? Vector3.zero : (Node.Entry.PivotPoint - Node.Anchor).ToVector();

        /// <summary>
        /// Each value is a bool, a double, a string, an IReadOnlyList of values or an IReadOnlyDictionary of them.
        /// Distances are in metres.
        /// </summary>
        public IReadOnlyDictionary<string, object> Props => (Node?.Entry.Props ?? PropSet.Empty).Values;

        /// <summary>The drawing's layers, which are not the engine's.</summary>
        public IReadOnlyList<string> Layers => Node?.Entry.Layers ?? System.Array.Empty<string>();

        /// <summary>Whether it is a highlight or a marker, and no part of the drawing.</summary>
        public bool IsOverlay => Node?.Entry.Vessel != null;

        /// <summary>Whether it has been moved since the receiver last placed it or sent its pose.</summary>
        internal bool IsDisplaced => transform.localPosition != knownPosition || !transform.localRotation.Equals(knownRotation);

        internal void NotePose()
        {
            knownPosition = transform.localPosition;
            knownRotation = transform.localRotation;
        }
    }
}
