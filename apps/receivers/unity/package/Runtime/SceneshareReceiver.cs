using System;
using System.Collections.Generic;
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
        [Tooltip("Which of the drawing's layers to show, such as: furniture and not glass. When empty, all.")]
        [Delayed] public string layers = "";
        [Tooltip("Whether what is selected and moved in the editor goes back to the drawing. It takes write access.")]
        public bool sendEditorEdits = true;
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
        [NonSerialized] string logged = "", sentLayers = "";
        [NonSerialized] internal bool IsDraggedInEditor;

        public ReceiverState State => receiver?.State ?? ReceiverState.Off;

        /// <summary>Why it is not live, or empty.</summary>
        public string Error => receiver?.Error ?? "";

        /// <summary>The latest trouble that did not end the connection, or empty.</summary>
        public string Warning => receiver?.Warning ?? "";

        /// <summary>How many objects and assets have yet to be shown.</summary>
        public int Pending => receiver?.Pending ?? 0;

        /// <summary>What holds the drawing, or null while it is off. It follows this transform.</summary>
        public Transform Root => stage?.Root;

        /// <summary>The props of the space, with values as in SceneshareObject.Props.</summary>
        public IReadOnlyDictionary<string, object> Props => (receiver?.Scene.Props ?? PropSet.Empty).Values;

        /// <summary>Whether the token lets it select, drag and change props.</summary>
        public bool CanWrite => receiver?.Review.CanWrite ?? false;

        /// <summary>Why the latest filter, selection, drag or prop was refused, or empty.</summary>
        public string Refusal => receiver?.Review.Refusal ?? "";

        internal Receiver Core => receiver;

        /// <summary>Sets the whole selection, which everyone sees as highlights.</summary>
        public void Select(IEnumerable<SceneshareObject> objects) => receiver?.Review.Select(Own(objects).Select(each => each.Node));

        /// <summary>Shows everyone the present transforms of these objects. Call it on each frame of a drag, and then EndDrag.</summary>
        public void Drag(IEnumerable<SceneshareObject> objects) => receiver?.Review.Drag(Own(objects).Select(PlacementOf));

        /// <summary>Stores the drag in the drawing. If it is cancelled or refused, the objects go back.</summary>
        public void EndDrag(bool commit = true)
        {
            IsDraggedInEditor = false;
            receiver?.Review.EndDrag(commit);
        }

        /// <summary>Asks for a new value of a prop that the object has. It shows once the service has accepted it.</summary>
        public void SetProp(SceneshareObject holder, string key, object value) => receiver?.Review.SetProp(holder.Node, key, value);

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

        IEnumerable<SceneshareObject> Own(IEnumerable<SceneshareObject> objects) => objects.Where(each => each != null && each.Receiver == this);

        static Placement PlacementOf(SceneshareObject moved)
        {
            var position = moved.transform.localPosition;
            var turn = moved.transform.localRotation;
            moved.NotePose();
            return new Placement
            {
                Node = moved.Node,
                Position = new Double3(position.x, position.y, position.z),
                Rot = new Rotation(turn.x, turn.y, turn.z, turn.w),
            };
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
            // A greeting is refused for a bad expression too.
            if (layers != sentLayers && State == ReceiverState.Failed) Reconnect();
            if (receiver == null && !TryStart()) return;
            if (transform.localToWorldMatrix != stage.Root.localToWorldMatrix)
            {
                stage.Root.SetPositionAndRotation(transform.position, transform.rotation);
                stage.Root.localScale = transform.lossyScale;
            }
            if (layers != sentLayers) receiver.Review.SetLayers(sentLayers = layers);
            receiver.Origin = origin;
            receiver.Pump(frameBudgetMs);

            string trouble = Error != "" ? Error : Refusal != "" ? Refusal : Warning;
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
                Layers = sentLayers = layers,
                Client = $"Unity {Application.unityVersion}",
                CacheFolder = string.IsNullOrWhiteSpace(cacheFolder) ? Path.Combine(Application.temporaryCachePath, "Sceneshare") : cacheFolder,
                CacheBytes = (long)cacheMegabytes << 20,
            };
            stage = new UnityStage(this, $"{options.Space} (Sceneshare)", message => receiver.Warn(message));
            receiver = new Receiver(options, stage);
            return true;
        }
    }
}
