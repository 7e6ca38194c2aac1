using UnityEngine;

namespace Sceneshare
{
    /// <summary>The service has done the axes, so these only narrow doubles.</summary>
    internal static class Conversions
    {
        public static Vector3 ToVector(this Double3 v) => new Vector3((float)v.X, (float)v.Y, (float)v.Z);

        public static Quaternion ToQuaternion(this Rotation q) => new Quaternion((float)q.X, (float)q.Y, (float)q.Z, (float)q.W);

        public static Vector2 ToVector2(this double[] v) => new Vector2((float)v[0], (float)v[1]);

        /// <summary>Still linear. Most of the engine's colours are given as its gamma.</summary>
        public static Color ToColor(this double[] c) => new Color((float)c[0], (float)c[1], (float)c[2], c.Length > 3 ? (float)c[3] : 1);
    }
}
