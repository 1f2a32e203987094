namespace SentinelBridge
{
    /// <summary>The error codes. They are the same in every language that sentinel-bridge serves.</summary>
    public enum SentinelErrorCode
    {
        /// <summary>The dongle is still on an earlier request.</summary>
        Busy = 0x01,
        /// <summary>The dongle got a request in the wrong state.</summary>
        BadState = 0x10,
        /// <summary>The ids do not fit the dongle's buffer.</summary>
        PayloadTooLarge = 0x11,
        /// <summary>The dongle has had too many requests.</summary>
        RateLimit = 0x30,
        /// <summary>The dongle's secure element failed to sign.</summary>
        AteccFail = 0x40,
        /// <summary>The dongle is not provisioned for this publisher.</summary>
        ProvisionDenied = 0xE0,
        /// <summary>The device does not know the signing command.</summary>
        UnknownCmd = 0xFF,
        /// <summary>No dongle is plugged in, or not the chosen one.</summary>
        NoDevice = 0x100,
        /// <summary>The user may not open the dongle.</summary>
        PermissionDenied = 0x101,
        /// <summary>Another program is using the dongle.</summary>
        DeviceInUse = 0x102,
        /// <summary>The dongle was unplugged during the check.</summary>
        Disconnected = 0x103,
        /// <summary>The dongle did not answer in time.</summary>
        Timeout = 0x104,
        /// <summary>The check was cancelled.</summary>
        Cancelled = 0x105,
        /// <summary>A reply was damaged.</summary>
        ProtocolError = 0x106,
        /// <summary>The dongle failed in a way that has no code of its own.</summary>
        DeviceError = 0x107,
        /// <summary>An id or a setting is not usable.</summary>
        InvalidArgument = 0x108,
        /// <summary>Too many requests are waiting.</summary>
        QueueFull = 0x109,
        /// <summary>USB access lacks a system library.</summary>
        HidUnavailable = 0x10A,
        /// <summary>The helper process is missing or has failed, or this platform has none.</summary>
        SidecarUnavailable = 0x10B,
        /// <summary>The helper process is from another release.</summary>
        VersionMismatch = 0x10C,
    }
}
