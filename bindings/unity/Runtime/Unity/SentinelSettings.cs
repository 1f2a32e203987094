using System.Runtime.InteropServices;
using UnityEngine;

namespace SentinelBridge
{
    /// <summary>What Project Settings saves. It is an asset in a Resources folder, so that players have it.</summary>
    public sealed class SentinelSettings : ScriptableObject
    {
        internal const string ResourceName = "SentinelBridgeSettings";

        public SentinelOptions Options = new SentinelOptions();

        /// <summary>Builds for these get no library and no sidecar, and their requests fail.</summary>
        public SentinelTargets SwitchedOff;

        /// <summary>A copy of the project's settings, or the defaults if it has none.</summary>
        public static SentinelOptions Load()
        {
            SentinelSettings asset = Asset();
            return asset != null ? asset.Options.Copy() : new SentinelOptions();
        }

        internal static SentinelSettings Asset() => Resources.Load<SentinelSettings>(ResourceName);

        internal static bool IsSwitchedOff(SentinelTargets target)
        {
            SentinelSettings asset = Asset();
            return asset != null && (asset.SwitchedOff & target) != 0;
        }

        /// <summary>Never true in the editor.</summary>
        internal static bool IsThisPlayerSwitchedOff() => IsSwitchedOff(ThisPlayer());

        private static SentinelTargets ThisPlayer()
        {
            Architecture processor = RuntimeInformation.ProcessArchitecture;
            switch (Application.platform)
            {
                case RuntimePlatform.WindowsPlayer:
                    return processor == Architecture.X64 ? SentinelTargets.WindowsX64
                        : processor == Architecture.X86 ? SentinelTargets.Windows32Bit
                        : SentinelTargets.WindowsArm64;
                case RuntimePlatform.LinuxPlayer:
                    return SentinelTargets.Linux;
                case RuntimePlatform.OSXPlayer:
                    return SentinelTargets.MacOS;
                case RuntimePlatform.Android:
                    return SentinelTargets.Android;
                default:
                    return SentinelTargets.None;
            }
        }
    }
}
