using System;
using System.Text;

namespace SentinelBridge
{
    /// <summary>Text to and from the library. The runtime's own marshalling would use a code page on Windows.</summary>
    internal static unsafe class Utf8
    {
        /// <summary>A NUL would cut the text short, so it becomes U+FFFD, which the sidecar refuses in an id.</summary>
        public static byte[] Write(string text) => Encoding.UTF8.GetBytes((text ?? "").Replace('\0', '\uFFFD') + "\0");

        public static string Read(IntPtr text)
        {
            var bytes = (byte*)text;
            int length = 0;
            while (bytes[length] != 0) length++;
            return Encoding.UTF8.GetString(bytes, length);
        }
    }
}
