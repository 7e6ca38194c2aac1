using UnityEngine;

namespace Sceneshare
{
    /// <summary>Engine objects that are never saved with a scene, and so must be destroyed by hand.</summary>
    internal static class Transient
    {
        public static T Mark<T>(T made) where T : Object
        {
            made.hideFlags = HideFlags.DontSave;
            return made;
        }

        public static Transform Child(Transform parent, string name)
        {
            var child = Mark(new GameObject(name)).transform;
            child.gameObject.layer = parent.gameObject.layer;
            child.SetParent(parent, false);
            return child;
        }

        public static T Ensure<T>(Transform holder) where T : Component =>
            holder.TryGetComponent(out T component) ? component : holder.gameObject.AddComponent<T>();

        /// <summary>At once in play mode too: a deferred Destroy would not run when play mode is ending.</summary>
        public static void Destroy(Object made)
        {
            if (made is Transform transform && transform != null) made = transform.gameObject;
            if (made != null) Object.DestroyImmediate(made);
        }
    }
}
