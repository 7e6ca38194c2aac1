using System;
using System.IO;
using System.Linq;
using UnityEngine;

namespace Sceneshare
{
    /// <summary>Keeps a space of a Sceneshare service live in the scene, for as long as it is enabled.</summary>
    [ExecuteAlways]
    [AddComponentMenu("Sceneshare/Sceneshare Receiver")]
    public sealed class SceneshareReceiver : MonoBehaviour
    {
        [Tooltip("The address of the service.")]
        public string address = "http://127.0.0.1:7420";
        [Tooltip("The space to follow. It need not exist yet.")]
        public string space = "";
        [Tooltip("It is saved with the scene. When empty, the variable SCENESHARE_TOKEN is used.")]
        public string token = "";
        [Tooltip("The point of the drawing, in Unity's axes and metres, that stands at this transform.")]
        public Double3 origin;
        [Tooltip("The milliseconds of each frame that loading may take.")]
        [Min(0.5f)] public float frameBudgetMs = 8;
        [Tooltip("Multiplies the intensity of the drawing's lights.")]
        [Min(0)] public float lightScale = 1;
        [Tooltip("Where meshes and textures are kept between sessions. When empty, the application's cache folder.")]
        public string cacheFolder = "";
        [Tooltip("The most that the cache holds.")]
        [Min(0)] public int cacheMegabytes = 4096;

        [NonSerialized] Receiver receiver;
        [NonSerialized] UnityStage stage;
        [NonSerialized] string logged = "";

        public ReceiverState State => receiver?.State ?? ReceiverState.Off;

        /// <summary>Why it is not live, or empty.</summary>
        public string Error => receiver?.Error ?? "";

        /// <summary>The latest trouble that did not end the connection, or empty.</summary>
        public string Warning => receiver?.Warning ?? "";

        /// <summary>How many objects and assets have yet to be shown.</summary>
        public int Pending => receiver?.Pending ?? 0;

        /// <summary>What holds the drawing, or null while it is off. It follows this transform.</summary>
        public Transform Root => stage?.Root;

        internal Receiver Core => receiver;

        /// <summary>Starts afresh on the next frame, with the fields as they then are.</summary>
        public void Reconnect()
        {
            receiver?.Dispose();
            stage?.Dispose();
            receiver = null;
            stage = null;
        }

        /// <summary>Sets the origin to a whole number of metres near the middle of the drawing.</summary>
        public void CentreOrigin()
        {
            var places = receiver?.Scene.Nodes.Values.Where(node => node.Entry.Parts.Length > 0).Select(node => node.Place(default(Double3))).ToList();
            if (places == null || places.Count == 0) return;
            var middle = places.OrderBy(place => place.X).ElementAt(places.Count / 2);
            origin = new Double3(Math.Round(middle.X), Math.Round(places.Min(place => place.Y)), Math.Round(middle.Z));
        }

        void OnEnable()
        {
#if UNITY_EDITOR
            UnityEditor.EditorApplication.update += EditorTick;
#endif
        }

        void OnDisable()
        {
#if UNITY_EDITOR
            UnityEditor.EditorApplication.update -= EditorTick;
#endif
            Reconnect();
        }

        void Update()
        {
            if (Application.IsPlaying(gameObject)) Tick();
        }

#if UNITY_EDITOR
        /// <summary>In edit mode, Update runs only when the user changes something.</summary>
        void EditorTick()
        {
            if (Application.isPlaying) return;
            Tick();
            if (stage == null || !stage.Touched) return;
            stage.Touched = false;
            UnityEditor.EditorApplication.QueuePlayerLoopUpdate();
            UnityEditor.SceneView.RepaintAll();
        }
#endif

        void Tick()
        {
            if (stage != null && stage.Root == null) Reconnect();
            if (receiver == null && !TryStart()) return;
            if (transform.localToWorldMatrix != stage.Root.localToWorldMatrix)
            {
                stage.Root.SetPositionAndRotation(transform.position, transform.rotation);
                stage.Root.localScale = transform.lossyScale;
            }
            receiver.Origin = origin;
            receiver.Pump(frameBudgetMs);

            string trouble = Error != "" ? Error : Warning;
            if (trouble != logged && trouble != "") Debug.LogWarning($"Sceneshare: {trouble}", this);
            logged = trouble;
        }

        bool TryStart()
        {
            if (string.IsNullOrWhiteSpace(space)) return false;
            var options = new ReceiverOptions
            {
                Address = address,
                Space = space.Trim(),
                Token = (string.IsNullOrWhiteSpace(token) ? Environment.GetEnvironmentVariable("SCENESHARE_TOKEN") ?? "" : token).Trim(),
                Client = $"Unity {Application.unityVersion}",
                CacheFolder = string.IsNullOrWhiteSpace(cacheFolder) ? Path.Combine(Application.temporaryCachePath, "Sceneshare") : cacheFolder,
                CacheBytes = (long)cacheMegabytes << 20,
            };
            stage = new UnityStage(gameObject, $"{options.Space} (Sceneshare)", lightScale, message => receiver.Warn(message));
            receiver = new Receiver(options, stage);
            return true;
        }
    }
}
