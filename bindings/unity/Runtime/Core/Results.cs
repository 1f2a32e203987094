namespace SentinelBridge
{
    /// <summary>A signed check. It is good once: never cache or resend it.</summary>
    public sealed class SentinelCheck
    {
        private readonly string json;

        internal SentinelCheck(NativeCheck native)
        {
            DeviceId = Utf8.Read(native.DeviceId);
            PayloadBase64 = Utf8.Read(native.PayloadBase64);
            SignatureBase64 = Utf8.Read(native.SignatureBase64);
            Algorithm = Utf8.Read(native.Algorithm);
            PublisherId = Utf8.Read(native.PublisherId);
            GameId = Utf8.Read(native.GameId);
            json = Utf8.Read(native.Json);
        }

        public string DeviceId { get; }
        public string PayloadBase64 { get; }
        public string SignatureBase64 { get; }
        public string Algorithm { get; }
        public string PublisherId { get; }
        public string GameId { get; }

        /// <summary>The body to post to your server.</summary>
        public string ToJson() => json;
    }

    /// <summary>A dongle that is plugged in.</summary>
    public sealed class SentinelDevice
    {
        internal SentinelDevice(NativeDevice native)
        {
            Path = Utf8.Read(native.Path);
            SerialNumber = Utf8.Read(native.SerialNumber);
            Product = Utf8.Read(native.Product);
            VendorId = native.VendorId;
            ProductId = native.ProductId;
        }

        public string Path { get; }
        public string SerialNumber { get; }
        public string Product { get; }
        public ushort VendorId { get; }
        public ushort ProductId { get; }
    }

    /// <summary>One thing that a diagnosis noticed.</summary>
    public sealed class SentinelFinding
    {
        internal SentinelFinding(NativeFinding native)
        {
            Kind = Utf8.Read(native.Kind);
            Message = Utf8.Read(native.Message);
            Fix = Utf8.Read(native.Fix);
        }

        /// <summary>"ready" when a check can run, else "no_dongle", "no_permission", "in_use" and so on.</summary>
        public string Kind { get; }
        public string Message { get; }
        public string Fix { get; }
    }
}
