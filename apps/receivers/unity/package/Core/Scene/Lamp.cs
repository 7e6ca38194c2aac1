using System;

namespace Sceneshare
{
    internal enum LampType { Point = 1, Spot, Directional }

    /// <summary>The Light of appearance.proto, by a name that the engine does not use.</summary>
    internal sealed class Lamp
    {
        public readonly LampType Type = LampType.Point;
        public readonly double[] Color = { 1, 1, 1 };
        public readonly double Intensity = 1, InnerConeAngle, OuterConeAngle = Math.PI / 4;
        public readonly double? Range;
        public readonly Double3 Direction = new Double3(0, -1, 0);

        public Lamp(WireReader wire)
        {
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: Type = (LampType)wire.UInt32(); break;
                    case 2: Color = wire.Doubles(3); break;
                    case 3: Intensity = wire.Double(); break;
                    case 4: Range = wire.Double(); break;
                    case 5: InnerConeAngle = wire.Double(); break;
                    case 6: OuterConeAngle = wire.Double(); break;
                    case 7: Direction = wire.Double3(); break;
                }
            }
        }
    }
}
