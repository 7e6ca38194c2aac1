using System;
using System.Linq;

namespace Sceneshare.Conformance
{
    /// <summary>Commands for the parts of the core that no scenario of the kit reaches.</summary>
    internal static class CoreChecks
    {
        public static Json Socket(string address) => new Json { ["socket"] = new ReceiverOptions { Address = address }.Socket()?.AbsoluteUri };

        /// <summary>Each image is one row, as RGBA in base64, or empty.</summary>
        public static Json Mask(string metallicRoughness, string occlusion, Surface surface) =>
            new Json { ["rgba"] = MaskMap.Pack(Row(metallicRoughness), Row(occlusion), surface).Rgba };

        /// <summary>Decodes damaged copies of a message. Anything but a refusal ends the process.</summary>
        public static Json Fuzz(byte[] message, int rounds)
        {
            var random = new Random(1);
            int refused = 0;
            for (int round = 0; round < rounds; round++)
            {
                byte[] bytes = message.ToArray();
                for (int flips = random.Next(1, 4); flips > 0; flips--) bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
                try
                {
                    var step = new MessageDecoder().Decode(new ArraySegment<byte>(bytes)) as Step;
                    if (step == null) continue;
                    var work = new SceneState(new AssetLedger(new DiskCache("", 0), hash => { })).Apply(step);
                    while (work.MoveNext()) { }
                }
                catch (System.IO.InvalidDataException)
                {
                    refused++;
                }
            }
            return new Json { ["errors"] = refused };
        }

        static Pixels Row(string base64)
        {
            byte[] rgba = Convert.FromBase64String(base64);
            if (rgba.Length == 0) return null;
            var row = new Pixels(rgba.Length / 4, 1);
            rgba.CopyTo(row.Rgba, 0);
            return row;
        }
    }
}
