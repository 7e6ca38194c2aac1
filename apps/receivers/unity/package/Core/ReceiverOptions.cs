using System;
using System.Text.RegularExpressions;

namespace Sceneshare
{
    internal sealed class ReceiverOptions
    {
        public string Address = "", Space = "", Token = "", Layers = "", Client = "Unity";
        /// <summary>Empty for no disk cache.</summary>
        public string CacheFolder = "";
        public long CacheBytes = 4L << 30;

        /// <summary>
        /// The socket of the address, or null if it is none. It may be host:port, the service's or the viewer's
        /// address, the socket's own, or a path behind a proxy.
        /// </summary>
        public Uri Socket()
        {
            string text = (Address ?? "").Trim();
            text = text.Contains("://") ? Regex.Replace(text, "^[Hh][Tt][Tt][Pp]", "ws") : "ws://" + text;
            Uri uri;
            if (!Uri.TryCreate(text, UriKind.Absolute, out uri) || (uri.Scheme != "ws" && uri.Scheme != "wss") || uri.Host == "") return null;
            return new Uri($"{uri.Scheme}://{uri.Authority}{Regex.Replace(uri.AbsolutePath, "/(v1/live/?)?$", "")}/v1/live");
        }
    }
}
