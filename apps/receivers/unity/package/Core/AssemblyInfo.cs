using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Sceneshare.Runtime")]
[assembly: InternalsVisibleTo("Sceneshare.Editor")]
