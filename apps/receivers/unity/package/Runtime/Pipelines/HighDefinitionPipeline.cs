#if SCENESHARE_HDRP
using UnityEngine;
using UnityEngine.Rendering.HighDefinition;

namespace Sceneshare
{
    internal sealed class HighDefinitionPipeline : Pipeline
    {
        protected override string LitShader => "HDRP/Lit";

        public override void SetIntensity(Light light, float intensity)
        {
            bool isSun = light.type == LightType.Directional;
#if UNITY_2023_3_OR_NEWER
            Transient.Ensure<HDAdditionalLightData>(light.transform);
            light.lightUnit = isSun ? UnityEngine.Rendering.LightUnit.Lux : UnityEngine.Rendering.LightUnit.Candela;
            light.intensity = intensity;
#else
            Transient.Ensure<HDAdditionalLightData>(light.transform).SetIntensity(intensity, isSun ? LightUnit.Lux : LightUnit.Candela);
#endif
        }

        protected override void Dress(Material material, Look look)
        {
            SetLinearColor(material, "_BaseColor", look.Albedo);
            material.SetTexture("_BaseColorMap", look.Maps.BaseColor);
            SetTiling(material, "_BaseColorMap", look.Surface);
            material.SetFloat("_Metallic", look.Metallic);
            material.SetFloat("_Smoothness", look.Smoothness);
            material.SetTexture("_MaskMap", look.Maps.Mask);
            material.SetTexture("_NormalMap", look.Maps.Normal);
            material.SetFloat("_NormalScale", (float)look.Surface.NormalScale);
            material.SetFloat("_CoatMask", (float)look.Surface.Clearcoat);
            SetLinearColor(material, "_EmissiveColor", look.Glow);
            material.SetTexture("_EmissiveColorMap", look.Maps.Emissive);
            SetTiling(material, "_EmissiveColorMap", look.Surface);
            // A drawing's emission is relative to the picture, not in nits.
            material.SetFloat("_EmissiveExposureWeight", 0);
            material.SetFloat("_DoubleSidedEnable", look.Surface.DoubleSided ? 1 : 0);
            HDMaterial.SetSurfaceType(material, look.Alpha == AlphaMode.Blend);
            HDMaterial.SetAlphaClipping(material, look.Alpha == AlphaMode.Mask);
            HDMaterial.SetAlphaCutoff(material, (float)look.Surface.AlphaCutoff);
            HDMaterial.ValidateMaterial(material);
        }
    }
}
#endif
