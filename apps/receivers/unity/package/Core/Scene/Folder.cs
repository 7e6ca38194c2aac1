using System;
using System.Collections.Generic;

namespace Sceneshare
{
    /// <summary>A folder of the outliner, which lasts while it holds an entry. T is the stage's object for it.</summary>
    internal sealed class Folder<T>
    {
        public readonly T View;
        readonly Folder<T> parent;
        readonly string name;
        readonly Dictionary<string, Folder<T>> children = new Dictionary<string, Folder<T>>();
        int entries;

        public Folder(T view, Folder<T> parent = null, string name = null)
        {
            View = view;
            this.parent = parent;
            this.name = name;
        }

        /// <summary>Counts an entry into the folder at this path below, and makes what is missing on the way.</summary>
        public Folder<T> Enter(IEnumerable<string> path, Func<T, string, T> make)
        {
            var folder = this;
            foreach (string step in path)
            {
                Folder<T> child;
                if (!folder.children.TryGetValue(step, out child))
                {
                    folder.children[step] = child = new Folder<T>(make(folder.View, step), folder, step);
                }
                folder = child;
            }
            folder.entries++;
            return folder;
        }

        public void Leave(Action<T> destroy)
        {
            entries--;
            for (var folder = this; folder.parent != null && folder.entries + folder.children.Count == 0; folder = folder.parent)
            {
                folder.parent.children.Remove(folder.name);
                destroy(folder.View);
            }
        }
    }
}
