using System.IO;
using UnityEditor;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>A build keeps only the shader variants that its materials use, so this saves a material for each.</summary>
    internal static class ShaderVariants
    {
        const string Folder = "Assets/Sceneshare/Resources";

        public static void Save()
        {
            Directory.CreateDirectory(Folder);
            AssetDatabase.Refresh();
            var map = new Texture2D(4, 4);
            AssetDatabase.CreateAsset(map, $"{Folder}/SceneshareVariants.asset");
            var pipeline = Pipeline.Current();
            foreach (var alpha in new[] { AlphaMode.Opaque, AlphaMode.Mask, AlphaMode.Blend })
            {
                for (int features = 0; features < 64; features++)
                {
                    System.Func<int, bool> has = bit => (features >> bit & 1) != 0;
                    var surface = new Surface { AlphaMode = alpha, DoubleSided = has(0), Clearcoat = has(1) ? 1 : 0 };
                    if (has(2)) surface.Emissive = new double[] { 1, 1, 1 };
                    var maps = new Maps { Emissive = has(3) ? map : null, Normal = has(4) ? map : null, Mask = has(5) ? map : null };
                    var material = pipeline.NewMaterial();
                    material.name = $"{alpha} {features}";
                    pipeline.Dress(material, surface, maps);
                    AssetDatabase.AddObjectToAsset(material, map);
                }
            }
            AssetDatabase.SaveAssets();
            Debug.Log($"Sceneshare: the shader variants of this pipeline are saved in {Folder}.", map);
        }
    }
}
