using System;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>Sets up lights and cameras, which look along their own +Z.</summary>
    internal static class Optics
    {
        /// <summary>A light with no range ends where it gives this many lux.</summary>
        const double DarkLux = 0.01;
        const double EndlessFar = 100000;

        public static void Show(Transform holder, Lamp lamp, Pipeline pipeline, float scale)
        {
            holder.localRotation = Quaternion.FromToRotation(Vector3.forward, lamp.Direction.ToVector());
            var light = Transient.Ensure<Light>(holder);
            light.type = lamp.Type == LampType.Spot ? LightType.Spot : lamp.Type == LampType.Directional ? LightType.Directional : LightType.Point;
            pipeline.SetIntensity(light, (float)lamp.Intensity * scale);
            light.useColorTemperature = false;
            light.color = lamp.Color.ToColor().gamma;
            light.range = (float)(lamp.Range ?? Math.Sqrt(lamp.Intensity / DarkLux));
            light.spotAngle = 2 * Mathf.Rad2Deg * (float)lamp.OuterConeAngle;
            light.innerSpotAngle = 2 * Mathf.Rad2Deg * (float)lamp.InnerConeAngle;
            light.shadows = lamp.Type == LampType.Directional ? LightShadows.Soft : LightShadows.None;
        }

        public static void Show(Transform holder, Viewpoint view)
        {
            holder.localRotation = Quaternion.LookRotation(view.Forward.ToVector(), view.Up.ToVector());
            if (!holder.TryGetComponent(out Camera camera))
            {
                // It would take over the Game view, so that is left to the user.
                camera = holder.gameObject.AddComponent<Camera>();
                camera.enabled = false;
            }
            camera.orthographic = view.Type == Projection.Orthographic;
            camera.orthographicSize = (float)view.Height / 2;
            camera.fieldOfView = Mathf.Rad2Deg * (float)view.Yfov;
            camera.nearClipPlane = (float)view.Near;
            camera.farClipPlane = (float)(view.Far ?? EndlessFar);
            if (view.Aspect.HasValue) camera.aspect = (float)view.Aspect.Value;
            else camera.ResetAspect();
        }
    }
}
