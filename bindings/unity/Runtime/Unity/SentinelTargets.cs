using System;

namespace SentinelBridge
{
    /// <summary>The builds that the package does something for, and that Project Settings can switch off.</summary>
    [Flags]
    public enum SentinelTargets
    {
        None = 0,
        WindowsX64 = 1,
        /// <summary>There is no sidecar for it, so its build fails unless it is switched off.</summary>
        Windows32Bit = 2,
        /// <summary>There is no sidecar for it, so its build fails unless it is switched off.</summary>
        WindowsArm64 = 4,
        Linux = 8,
        MacOS = 16,
        Android = 32,
    }
}
