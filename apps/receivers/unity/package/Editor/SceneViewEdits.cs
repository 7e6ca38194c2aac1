using System.Collections.Generic;
using System.Linq;
using UnityEditor;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>Sends what the user selects and moves in the editor back to the service.</summary>
    [InitializeOnLoad]
    internal static class SceneViewEdits
    {
        static readonly Dictionary<SceneshareReceiver, SceneshareObject[]> Selected = new Dictionary<SceneshareReceiver, SceneshareObject[]>();

        static SceneViewEdits()
        {
            Selection.selectionChanged += Select;
            EditorApplication.update += Follow;
        }

        static void Select()
        {
            var objects = Selection.gameObjects
                .Select(each => each.GetComponentInParent<SceneshareObject>())
                .Where(each => each != null && each.Receiver != null && each.Receiver.sendEditorEdits)
                .Distinct()
                .ToLookup(each => each.Receiver);
            foreach (var receiver in Selected.Keys.Union(objects.Select(group => group.Key)).ToArray())
            {
                Selected.Remove(receiver);
                if (receiver == null) continue;
                receiver.EndDrag();
                receiver.Select(objects[receiver]);
                if (objects.Contains(receiver)) Selected[receiver] = objects[receiver].ToArray();
            }
        }

        static void Follow()
        {
            foreach (var pair in Selected)
            {
                if (pair.Key == null) continue;
                if (pair.Value.Any(each => each != null && each.IsDisplaced))
                {
                    pair.Key.Drag(pair.Value);
                    pair.Key.IsDraggedInEditor = true;
                }
                // A handle holds the mouse for as long as it is dragged.
                if (!pair.Key.IsDraggedInEditor || GUIUtility.hotControl != 0) continue;
                pair.Key.EndDrag();
            }
        }
    }
}
