using System.Collections.Generic;

namespace Sceneshare
{
    internal enum VesselKind { Plain = 1, Highlight, Override, Marker }

    internal enum VesselOwner { Space = 1, Snapper, Animation }

    /// <summary>Marks an entry as an overlay.</summary>
    internal sealed class VesselMark
    {
        public readonly string Key = "", Source = "", ObjectId = "";
        public readonly VesselKind Kind = VesselKind.Plain;
        public readonly VesselOwner Owner = VesselOwner.Space;
        public readonly List<string> Tags = new List<string>();

        public VesselMark(WireReader wire)
        {
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: Key = wire.String(); break;
                    case 2: Kind = (VesselKind)wire.UInt32(); break;
                    case 3: Tags.Add(wire.String()); break;
                    case 4: Owner = (VesselOwner)wire.UInt32(); break;
                    case 5: Source = wire.String(); break;
                    case 6: ObjectId = wire.String(); break;
                }
            }
        }
    }
}
