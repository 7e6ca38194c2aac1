using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.InteropServices;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>
    /// Textures, shared by the materials that use them. Unity keeps the colour space and the sampler in the texture,
    /// so one image may become several.
    /// </summary>
    internal sealed class TextureShelf
    {
        readonly Dictionary<string, byte[]> images = new Dictionary<string, byte[]>();
        readonly Dictionary<string, Texture2D> byRecipe = new Dictionary<string, Texture2D>();
        readonly Dictionary<Texture2D, (string Recipe, int Users)> uses = new Dictionary<Texture2D, (string, int)>();
        readonly Action<string> warn;

        public TextureShelf(Action<string> warn)
        {
            this.warn = warn;
        }

        public void AddImage(string hash, byte[] file) => images[hash] = file;

        public void RemoveImage(string hash) => images.Remove(hash);

        /// <summary>The textures of a material whose images have come. Give them back with Release.</summary>
        public Maps Acquire(Surface surface)
        {
            var maps = new Maps { BaseColor = Plain(surface.BaseColorTexture, false) };
            if (surface.Unlit) return maps;
            maps.Normal = Plain(surface.NormalTexture, true);
            maps.Emissive = Plain(surface.EmissiveTexture, false);
            maps.Mask = Mask(surface);
            return maps;
        }

        public void Release(Maps maps)
        {
            foreach (var texture in new[] { maps.BaseColor, maps.Normal, maps.Emissive, maps.Mask }.Where(each => each is object))
            {
                var (recipe, users) = uses[texture];
                uses[texture] = (recipe, users - 1);
                if (users > 1) continue;
                uses.Remove(texture);
                byRecipe.Remove(recipe);
                Transient.Destroy(texture);
            }
        }

        bool Has(TextureSlot slot) => slot != null && images.ContainsKey(slot.Texture);

        Texture2D Plain(TextureSlot slot, bool linear) => Has(slot) ? Share($"{slot.Texture} {linear}", slot, () => Decode(slot, linear)) : null;

        Texture2D Mask(Surface surface)
        {
            TextureSlot packed = surface.MetallicRoughnessTexture, occlusion = surface.OcclusionTexture;
            // The stock shaders sample every map with the first UV set.
            if (occlusion?.UvSet != 0) occlusion = null;
            var slots = new[] { packed, occlusion }.Where(slot => slot != null).ToArray();
            if (slots.Length == 0 || !slots.All(Has)) return null;
            string recipe = $"{packed?.Texture} {occlusion?.Texture} {surface.Metallic} {surface.Roughness} {surface.OcclusionStrength}";
            return Share(recipe, slots[0], () =>
            {
                var map = MaskMap.Pack(ReadPixels(packed), ReadPixels(occlusion), surface);
                var texture = new Texture2D(map.Width, map.Height, TextureFormat.RGBA32, slots[0].Mipmaps, true);
                texture.SetPixelData(map.Rgba, 0);
                texture.Apply(true, true);
                return texture;
            });
        }

        Texture2D Share(string recipe, TextureSlot slot, Func<Texture2D> make)
        {
            recipe += $" {slot.WrapU} {slot.WrapV} {slot.MagFilter} {slot.Mipmaps}";
            if (!byRecipe.TryGetValue(recipe, out var texture))
            {
                texture = make();
                if (texture == null) return null;
                texture.name = slot.Texture;
                texture.wrapModeU = ToWrapMode(slot.WrapU);
                texture.wrapModeV = ToWrapMode(slot.WrapV);
                texture.filterMode = slot.MagFilter == Filter.Nearest ? FilterMode.Point : FilterMode.Trilinear;
                byRecipe[recipe] = Transient.Mark(texture);
            }
            uses[texture] = (recipe, uses.GetValueOrDefault(texture).Users + 1);
            return texture;
        }

        Texture2D Decode(TextureSlot slot, bool linear, bool readable = false)
        {
            var texture = new Texture2D(4, 4, TextureFormat.RGBA32, slot.Mipmaps && !readable, linear);
            if (texture.LoadImage(images[slot.Texture], !readable)) return texture;
            Transient.Destroy(texture);
            warn($"the image {slot.Texture} is left out: Unity reads only PNG and JPEG files");
            return null;
        }

        Pixels ReadPixels(TextureSlot slot)
        {
            var texture = slot == null ? null : Decode(slot, true, true);
            if (texture == null) return null;
            var pixels = new Pixels(texture.width, texture.height);
            MemoryMarshal.AsBytes(texture.GetPixels32().AsSpan()).CopyTo(pixels.Rgba);
            Transient.Destroy(texture);
            return pixels;
        }

        static TextureWrapMode ToWrapMode(Wrap wrap) =>
            wrap == Wrap.Clamp ? TextureWrapMode.Clamp : wrap == Wrap.Mirror ? TextureWrapMode.Mirror : TextureWrapMode.Repeat;
    }

    /// <summary>Each may be null. Mask is a MaskMap.</summary>
    internal struct Maps
    {
        public Texture2D BaseColor, Normal, Mask, Emissive;
    }
}
