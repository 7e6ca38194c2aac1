using System;
using System.Collections;
using System.Diagnostics;
using System.IO;

namespace Sceneshare
{
    public enum ReceiverState
    {
        /// <summary>Not started.</summary>
        Off,
        /// <summary>Connecting, or waiting to try again. What was received stays in the scene.</summary>
        Connecting,
        Live,
        /// <summary>Refused for a reason that only the user can change.</summary>
        Failed,
    }

    /// <summary>Follows a space onto a stage. Use it from one thread, and call Pump once a frame.</summary>
    internal sealed class Receiver : IDisposable
    {
        const int FirstRetryMs = 100, LongestRetryMs = 3000;

        readonly ReceiverOptions options;
        readonly Uri address;
        readonly DiskCache cache;
        readonly AssetLedger assets;
        readonly Presenter presenter;
        readonly Stopwatch clock = Stopwatch.StartNew();
        readonly Random jitter = new Random();
        Link link;
        IEnumerator applying;
        string warning;
        ulong taken, acknowledged;
        long retryAtMs, retryMs = FirstRetryMs;

        public Receiver(ReceiverOptions options, IStage stage)
        {
            this.options = options;
            cache = new DiskCache(options.CacheFolder, options.CacheBytes);
            assets = new AssetLedger(cache, hash => link?.Send(Requests.Drop(hash)));
            Scene = new SceneState(assets);
            presenter = new Presenter(Scene, assets, stage, error => Warn(error.Message));
            Review = new Review(Scene, presenter, options.Layers);
            address = options.Socket();
            if (address == null) Fail($"\"{options.Address}\" is not an address such as http://127.0.0.1:7420", false);
        }

        public SceneState Scene { get; }

        public Review Review { get; }

        public ReceiverState State { get; private set; } = ReceiverState.Connecting;

        /// <summary>Why it is not live, or empty.</summary>
        public string Error { get; private set; } = "";

        public int Errors { get; private set; }

        /// <summary>The latest trouble that did not end the connection, or empty.</summary>
        public string Warning => warning ?? cache.Trouble ?? "";

        /// <summary>How many things have yet to arrive, or to be shown.</summary>
        public int Pending => Scene.Pending + assets.Pending + (applying == null ? 0 : 1);

        /// <summary>The point of the drawing that stands at the stage's origin.</summary>
        public Double3 Origin
        {
            get { return presenter.Origin; }
            set { presenter.Origin = value; }
        }

        /// <summary>Does a frame's work. It overruns the budget by at most a few single objects or assets.</summary>
        public void Pump(double budgetMs)
        {
            long start = Stopwatch.GetTimestamp(), budget = (long)(budgetMs * Stopwatch.Frequency / 1000);
            if (link == null && State == ReceiverState.Connecting && cache.IsReady && clock.ElapsedMilliseconds >= retryAtMs)
            {
                taken = acknowledged = 0;
                link = new Link(address, Requests.Hello(options, Review.Layers, Scene.Position, assets.Greet()), cache);
            }
            try
            {
                while (link != null && TakeNext() && Stopwatch.GetTimestamp() < start + budget / 2) { }
            }
            catch (InvalidDataException error)
            {
                Fail($"bad message from {address}: {error.Message}", true);
            }
            presenter.Present(start + budget, applying != null);

            if (link == null || applying != null) return;
            if (taken > acknowledged && !assets.IsBacklogged) link.Send(Requests.Ack(acknowledged = taken));
            if (link.IsSilent && link.Waiting == 0) Fail($"{address} has gone silent", true);
        }

        public void Warn(string message) => warning = message;

        public void Dispose()
        {
            Disconnect();
            State = ReceiverState.Off;
        }

        bool TakeNext()
        {
            if (applying != null)
            {
                if (applying.MoveNext()) return true;
                applying = null;
                if (State != ReceiverState.Live) Review.Connected(link);
                State = ReceiverState.Live;
                Error = "";
                retryMs = FirstRetryMs;
                return true;
            }
            object item;
            if (!link.TryTake(out item)) return false;
            taken++;
            if (item is Step) applying = Scene.Apply((Step)item);
            else if (item is Asset) assets.Receive((Asset)item);
            else if (item is Reply) Review.Answer((Reply)item);
            else if (item is Welcome) Review.CanWrite = ((Welcome)item).CanWrite;
            else if (item is Failure) Fail(((Failure)item).Message, ((Failure)item).Retry);
            return true;
        }

        void Fail(string reason, bool retry)
        {
            Disconnect();
            State = retry ? ReceiverState.Connecting : ReceiverState.Failed;
            Error = reason;
            Errors++;
            retryAtMs = clock.ElapsedMilliseconds + jitter.Next((int)retryMs / 2, (int)retryMs);
            retryMs = Math.Min(retryMs * 2, LongestRetryMs);
        }

        void Disconnect()
        {
            link?.Dispose();
            link = null;
            applying = null;
            Review.Disconnected();
        }
    }
}
