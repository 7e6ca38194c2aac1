using System;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Text;

namespace Sceneshare.Conformance
{
    /// <summary>The core as a driver of the conformance kit. With the argument "bench", it times moves instead.</summary>
    internal sealed class Driver
    {
        /// <summary>Short enough for the kit's larger steps to span several frames.</summary>
        const double BudgetMs = 4;

        Receiver receiver;
        RecordingStage stage;

        static void Main(string[] arguments)
        {
            if (arguments.Length > 0 && arguments[0] == "bench")
            {
                Console.WriteLine(Json.Write(new Json { ["applyMovesMs"] = Benchmark.ApplyMovesMs() }));
                return;
            }
            var driver = new Driver();
            var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8);
            for (string line; (line = input.ReadLine()) != null;)
            {
                Console.WriteLine("@sceneshare " + Json.Write(driver.Answer(line.Split('\t'))));
            }
        }

        Json Answer(string[] fields)
        {
            switch (fields[0])
            {
                case "hello":
                    return new Json { ["name"] = "Sceneshare for Unity (core)", ["supports"] = new[] { "props", "tags", "vessels", "layers", "edits" } };
                case "open":
                    Open(fields);
                    return new Json();
                case "status":
                    receiver.Pump(fields.Length > 1 ? Number(fields[1]) : BudgetMs);
                    return Status();
                case "dump":
                    var dump = stage.AddTo(Status());
                    dump["props"] = receiver.Scene.Props.Values;
                    return dump;
                case "layers":
                    receiver.Review.SetLayers(fields[1]);
                    return new Json();
                case "select":
                    receiver.Review.Select(Enumerable.Range(0, fields.Length / 2).Select(i => Find(fields, 1 + 2 * i)));
                    return new Json();
                case "move":
                case "drag":
                    Drag(fields);
                    if (fields[0] == "move") receiver.Review.EndDrag(true);
                    return new Json();
                case "cancel":
                    receiver.Review.EndDrag(false);
                    return new Json();
                case "copy-space-prop":
                    receiver.Review.SetProp(Find(fields, 1), fields[3], receiver.Scene.Props.Values[fields[3]]);
                    return new Json();
                case "close":
                    receiver.Dispose();
                    return new Json();
                case "socket":
                    return CoreChecks.Socket(fields[1]);
                case "mask":
                    var surface = new Surface { Metallic = Number(fields[3]), Roughness = Number(fields[4]), OcclusionStrength = Number(fields[5]) };
                    return CoreChecks.Mask(fields[1], fields[2], surface);
                case "fuzz":
                    return CoreChecks.Fuzz(Convert.FromBase64String(fields[1]), int.Parse(fields[2]));
                default:
                    return new Json { ["refused"] = $"unknown command {fields[0]}" };
            }
        }

        void Open(string[] fields)
        {
            var options = new ReceiverOptions { Address = fields[1], Space = fields[2], Token = fields[3], CacheFolder = fields[4] };
            string limit = Environment.GetEnvironmentVariable("CACHE_BYTES");
            if (limit != null) options.CacheBytes = long.Parse(limit);
            receiver = new Receiver(options, stage = new RecordingStage()) { Origin = Point(fields, 5) };
        }

        Node Find(string[] fields, int first) =>
            receiver.Scene.Nodes.Values.First(node => node.Entry.Source == fields[first] && node.Entry.ObjectId == fields[first + 1]);

        void Drag(string[] fields)
        {
            var rot = new Rotation(Number(fields[6]), Number(fields[7]), Number(fields[8]), Number(fields[9]));
            var placement = new Placement { Node = Find(fields, 1), Position = Point(fields, 3), Rot = rot };
            stage.Put(placement.Node, placement.Position, rot);
            receiver.Review.Drag(new[] { placement });
        }

        Json Status() => new Json
        {
            ["state"] = receiver.State,
            ["error"] = receiver.Error,
            ["errors"] = receiver.Errors,
            ["refusal"] = receiver.Review.Refusal,
            ["warning"] = receiver.Warning,
            ["revision"] = receiver.Scene.Revision,
            ["pending"] = receiver.Pending,
        };

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

        static Double3 Point(string[] fields, int first) =>
            new Double3(Number(fields[first]), Number(fields[first + 1]), Number(fields[first + 2]));
    }
}
