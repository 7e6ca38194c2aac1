using System;

namespace Sceneshare
{
    internal sealed class Pixels
    {
        public readonly int Width, Height;
        public readonly byte[] Rgba;

        public Pixels(int width, int height)
        {
            Width = width;
            Height = height;
            Rgba = new byte[width * height * 4];
        }

        /// <summary>Where the pixel lies that covers one of another image.</summary>
        public int Under(Pixels other, int x, int y) => 4 * (y * Height / other.Height * Width + x * Width / other.Width);
    }

    /// <summary>The packed map that all three pipelines read: metallic in red, occlusion in green, smoothness in alpha.</summary>
    internal static class MaskMap
    {
        /// <summary>Either image may be null. The factors are baked in, since the shaders ignore them beside a map.</summary>
        public static Pixels Pack(Pixels metallicRoughness, Pixels occlusion, Surface surface)
        {
            var mask = new Pixels(
                Math.Max(metallicRoughness?.Width ?? 1, occlusion?.Width ?? 1),
                Math.Max(metallicRoughness?.Height ?? 1, occlusion?.Height ?? 1));
            byte[] metallic = Table(value => value * surface.Metallic), smoothness = Table(value => 1 - value * surface.Roughness);
            byte[] light = Table(value => 1 + surface.OcclusionStrength * (value - 1));
            for (int y = 0, at = 0; y < mask.Height; y++)
            {
                for (int x = 0; x < mask.Width; x++, at += 4)
                {
                    int from = metallicRoughness?.Under(mask, x, y) ?? 0;
                    mask.Rgba[at] = metallic[metallicRoughness?.Rgba[from + 2] ?? 255];
                    mask.Rgba[at + 1] = light[occlusion?.Rgba[occlusion.Under(mask, x, y)] ?? 255];
                    mask.Rgba[at + 3] = smoothness[metallicRoughness?.Rgba[from + 1] ?? 255];
                }
            }
            return mask;
        }

        static byte[] Table(Func<double, double> curve)
        {
            var table = new byte[256];
            for (int i = 0; i < 256; i++) table[i] = (byte)Math.Round(255 * Math.Min(1, Math.Max(0, curve(i / 255.0))));
            return table;
        }
    }
}
