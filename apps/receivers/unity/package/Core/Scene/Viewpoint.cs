namespace Sceneshare
{
    internal enum Projection { Perspective = 1, Orthographic }

    /// <summary>The Camera of appearance.proto, by a name that the engine does not use.</summary>
    internal sealed class Viewpoint
    {
        public readonly Projection Type = Projection.Perspective;
        public readonly double Yfov = 0.8, Height = 10, Near = 0.1;
        public readonly double? Aspect, Far;
        public readonly Double3 Forward = new Double3(0, 0, -1), Up = new Double3(0, 1, 0);

        public Viewpoint(WireReader wire)
        {
            while (wire.Next())
            {
                switch (wire.Field)
                {
                    case 1: Type = (Projection)wire.UInt32(); break;
                    case 2: Yfov = wire.Double(); break;
                    case 3: Height = wire.Double(); break;
                    case 4: Aspect = wire.Double(); break;
                    case 5: Near = wire.Double(); break;
                    case 6: Far = wire.Double(); break;
                    case 7: Forward = wire.Double3(); break;
                    case 8: Up = wire.Double3(); break;
                }
            }
        }
    }
}
