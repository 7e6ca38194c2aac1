using System;
using UnityEngine;
using UnityEngine.Rendering;

namespace Sceneshare
{
    /// <summary>Draws item tags as text in the scene, with their leaders.</summary>
    internal sealed class Labels : IDisposable
    {
        const float LetterHeight = 0.08f, LeaderWidth = 0.004f;
        /// <summary>A TextMesh draws this many points of its font in one unit.</summary>
        const int PointsPerUnit = 10, FontSize = 64;

        /// <summary>The text runs along the drawing's +X, which is the engine's -X.</summary>
        static readonly Quaternion Facing = Quaternion.Euler(0, 180, 0);

        Font font;
        Material ink;

        public void Show(Transform holder, ItemTag tag, Double3 anchor)
        {
            if (font == null) font = Resources.GetBuiltinResource<Font>("LegacyRuntime.ttf");
            if (ink == null) ink = Transient.Mark(new Material(font.material.shader));
            holder.name = $"Tag {tag.Key}";
            holder.SetLocalPositionAndRotation((tag.Pos - anchor).ToVector(), tag.Rot.ToQuaternion() * Facing);
            var renderer = Transient.Ensure<MeshRenderer>(holder);
            var text = Transient.Ensure<TextMesh>(holder);
            text.richText = false;
            text.text = tag.Text;
            text.font = font;
            text.fontSize = FontSize;
            text.characterSize = LetterHeight * PointsPerUnit / FontSize;
            text.anchor = TextAnchor.LowerCenter;
            renderer.sharedMaterial = font.material;
            renderer.shadowCastingMode = ShadowCastingMode.Off;

            var leader = holder.Find("Leader");
            if (tag.Leader == null)
            {
                Transient.Destroy(leader);
                return;
            }
            var line = Transient.Ensure<LineRenderer>(leader != null ? leader : Transient.Child(holder, "Leader"));
            line.useWorldSpace = false;
            line.widthMultiplier = LeaderWidth;
            line.sharedMaterial = ink;
            line.shadowCastingMode = ShadowCastingMode.Off;
            line.positionCount = 2;
            line.SetPosition(0, Vector3.zero);
            line.SetPosition(1, Quaternion.Inverse(holder.localRotation) * (tag.Leader.Value - tag.Pos).ToVector());
        }

        public void Dispose() => Transient.Destroy(ink);
    }
}
