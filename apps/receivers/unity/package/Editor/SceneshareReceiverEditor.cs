using UnityEditor;
using UnityEngine;

namespace Sceneshare
{
    [CustomEditor(typeof(SceneshareReceiver))]
    internal sealed class SceneshareReceiverEditor : Editor
    {
        bool edited;

        [MenuItem("GameObject/Sceneshare Receiver", false, 10)]
        static void Create()
        {
            var made = new GameObject("Sceneshare", typeof(SceneshareReceiver));
            Undo.RegisterCreatedObjectUndo(made, "Create Sceneshare Receiver");
            Selection.activeGameObject = made;
        }

        public override bool RequiresConstantRepaint() => true;

        void OnDisable()
        {
            if (edited && target != null) ((SceneshareReceiver)target).Reconnect();
        }

        public override void OnInspectorGUI()
        {
            var receiver = (SceneshareReceiver)target;
            serializedObject.Update();
            EditorGUI.BeginChangeCheck();
            // Delayed, so that no half-typed address is tried.
            EditorGUILayout.DelayedTextField(serializedObject.FindProperty(nameof(receiver.address)));
            EditorGUILayout.DelayedTextField(serializedObject.FindProperty(nameof(receiver.space)));
            var token = serializedObject.FindProperty(nameof(receiver.token));
            token.stringValue = EditorGUILayout.PasswordField(new GUIContent("Token", token.tooltip), token.stringValue);
            edited |= EditorGUI.EndChangeCheck();
            DrawStatus(receiver);
            bool reconnect = GUILayout.Button("Reconnect") || (edited && !EditorGUIUtility.editingTextField);
            edited &= !reconnect;

            EditorGUILayout.Space();
            DrawPropertiesExcluding(serializedObject, "m_Script", nameof(receiver.address), nameof(receiver.space), nameof(receiver.token));
            serializedObject.ApplyModifiedProperties();
            if (reconnect) receiver.Reconnect();

            if (GUILayout.Button("Centre the origin on the drawing"))
            {
                Undo.RecordObject(receiver, "Centre the origin");
                receiver.CentreOrigin();
                PrefabUtility.RecordPrefabInstancePropertyModifications(receiver);
            }
            if (GUILayout.Button("Include shaders in builds")) ShaderVariants.Save();
        }

        static void DrawStatus(SceneshareReceiver receiver)
        {
            switch (receiver.State)
            {
                case ReceiverState.Off:
                    EditorGUILayout.HelpBox(receiver.isActiveAndEnabled ? "Enter the name of a space." : "Disabled.", MessageType.Info);
                    break;
                case ReceiverState.Connecting:
                    EditorGUILayout.HelpBox($"Connecting. {receiver.Error}", receiver.Error == "" ? MessageType.Info : MessageType.Warning);
                    break;
                case ReceiverState.Failed:
                    EditorGUILayout.HelpBox($"Refused: {receiver.Error}", MessageType.Error);
                    break;
                default:
                    var scene = receiver.Core.Scene;
                    string loading = receiver.Pending > 0 ? $", {receiver.Pending:N0} things to load" : "";
                    string warning = $"\n{receiver.Refusal}\n{receiver.Warning}".TrimEnd().Replace("\n\n", "\n");
                    EditorGUILayout.HelpBox(
                        $"Live: {scene.Nodes.Count:N0} objects at revision {scene.Revision}{loading}.{warning}",
                        warning == "" ? MessageType.Info : MessageType.Warning);
                    break;
            }
        }
    }
}
