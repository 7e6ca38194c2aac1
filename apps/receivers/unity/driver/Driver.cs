using System;
using System.Globalization;
using System.IO;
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
                    return new Json { ["name"] = "Sceneshare for Unity (core)", ["supports"] = new string[0] };
                case "open":
                    Open(fields);
                    return new Json();
                case "status":
                    receiver.Pump(fields.Length > 1 ? Number(fields[1]) : BudgetMs);
                    return Status();
                case "dump":
                    return stage.AddTo(Status());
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

        Json Status() => new Json
        {
            ["state"] = receiver.State,
            ["error"] = receiver.Error,
            ["errors"] = receiver.Errors,
            ["warning"] = receiver.Warning,
            ["revision"] = receiver.Scene.Revision,
            ["pending"] = receiver.Pending,
        };

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

        static Double3 Point(string[] fields, int first) =>
            new Double3(Number(fields[first]), Number(fields[first + 1]), Number(fields[first + 2]));
    }
}
