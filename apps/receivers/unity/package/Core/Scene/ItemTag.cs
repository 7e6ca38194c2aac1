using System.Collections.Generic;

namespace Sceneshare
{
    /// <summary>A label, posed in its entry's frame.</summary>
    internal sealed class ItemTag
    {
        public readonly string Key = "", Text = "";
        public readonly Double3 Pos;
        public readonly Rotation Rot = Rotation.Identity;
        public readonly Double3? Leader;
        public readonly List<string> Layers = new List<string>();

        public ItemTag(WireReader wire)
        {
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: Key = wire.String(); break;
                    case 2: Text = wire.String(); break;
                    case 3: Pos = wire.Double3(); break;
                    case 4: Rot = wire.Rotation(); break;
                    case 5: Leader = wire.Double3(); break;
                    case 6: Layers.Add(wire.String()); break;
                }
            }
        }
    }
}
