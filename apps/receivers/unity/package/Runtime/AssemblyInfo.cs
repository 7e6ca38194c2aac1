using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Sceneshare.Editor")]
